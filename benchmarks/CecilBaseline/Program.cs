// Decodes every method body of the assemblies in a folder, one module at a time, and prints the counts as Weir does.
// Given a second folder, it also saves each module there.
using Mono.Cecil;

long methods = 0, instructions = 0;
using var resolver = new DefaultAssemblyResolver();
resolver.AddSearchDirectory(args[0]);
foreach (string path in Directory.GetFiles(args[0], "*.dll"))
{
    using var module = ReadIfManaged(path, resolver);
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

    if (module is not null && args is [_, var output])
    {
        (module.Attributes, module.Architecture) = (ModuleAttributes.ILOnly, TargetArchitecture.I386);
        module.Write(Path.Combine(Directory.CreateDirectory(output).FullName, Path.GetFileName(path)));
    }
}

Console.WriteLine(
    $$$"""{"stats": {"methods": {{{methods}}}, "instructions": {{{instructions}}}, "skipped": 0, "degraded": 0}}""");

static ModuleDefinition? ReadIfManaged(string path, IAssemblyResolver resolver)
{
    try
    {
        return ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver });
    }
    catch (BadImageFormatException)
    {
        // On Windows the runtime's native libraries are .dll files too.
        return null;
    }
}
