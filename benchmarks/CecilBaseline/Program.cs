// Decodes every method body of the assemblies in a folder, one module at a time, and prints the counts as Weir does.
using Mono.Cecil;

long methods = 0, instructions = 0;
foreach (string path in Directory.GetFiles(args[0], "*.dll"))
{
    using var module = ReadIfManaged(path);
    foreach (var type in module?.GetTypes() ?? [])
    {
        foreach (var method in type.Methods)
        {
            if (!method.HasBody || method.RVA == 0)
                continue;

            methods++;
            instructions += method.Body.Instructions.Count;
        }
    }
}

Console.WriteLine(
    $$$"""{"stats": {"methods": {{{methods}}}, "instructions": {{{instructions}}}, "skipped": 0, "degraded": 0}}""");

static ModuleDefinition? ReadIfManaged(string path)
{
    try
    {
        return ModuleDefinition.ReadModule(path);
    }
    catch (BadImageFormatException)
    {
        // On Windows the runtime's native libraries are .dll files too.
        return null;
    }
}
