using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using Weir.Ir;

namespace Weir.Cil.Tests;

/// <summary>Writes copies of an assembly, into the subfolder <c>copy</c> beside it.</summary>
internal static class Copies
{
    /// <summary>Each method goes into SSA form and back.</summary>
    public static Copy ThroughSsa(string assembly)
    {
        using var program = CilProgram.Open([assembly], []);
        using IProgramWriter writer = program.CreateWriter();
        foreach (MethodId method in Sample.MethodsOf(program).Where(program.HasBody))
            writer.Replace(method, new SsaDestruction().Run(new SsaForm().Build(Sample.Lift(program, method))));
        return Save(assembly, writer.Finish(0, "Sample.pdb"), writer.Warnings);
    }

    /// <summary>
    /// The same instructions in their long forms, and the locals in reverse: nearly every offset and index changes.
    /// </summary>
    public static Copy Stretched(string assembly)
    {
        using var program = CilProgram.Open([assembly], []);
        var warnings = new WriterWarnings();
        var rewrite = new AssemblyRewrite(program.Modules[0], warnings);
        foreach (MethodId method in Sample.MethodsOf(program).Where(program.HasBody))
            rewrite.Replace(program.Locate(method).Handle, definition => Stretch(definition.Body));
        return Save(assembly, rewrite.Finish("Sample.pdb"), warnings.ToLines());
    }

    private static EmittedMethod Stretch(MethodBody body)
    {
        var emitted =
            new EmittedMethod(body, [.. body.Instructions.Select(instruction => instruction.Offset)], [.. body.Variables]);
        body.SimplifyMacros();
        var stretched = new MethodBody(body.Method) { InitLocals = body.InitLocals };
        foreach (VariableDefinition? local in emitted.Locals.Reverse())
            stretched.Variables.Add(local);
        foreach (Mono.Cecil.Cil.Instruction instruction in body.Instructions.ToArray())
            stretched.Instructions.Add(instruction);
        foreach (ExceptionHandler handler in body.ExceptionHandlers)
            stretched.ExceptionHandlers.Add(handler);
        return emitted with { Body = stretched };
    }

    private static Copy Save(string assembly, WrittenFile written, IReadOnlyList<string> warnings)
    {
        string path = Path.Join(
            Directory.CreateDirectory(Path.Join(Path.GetDirectoryName(assembly), "copy")).FullName, Path.GetFileName(assembly));
        if (written.Code is not null)
            File.WriteAllBytes(path, written.Code);
        if (written.Debug is not null)
            File.WriteAllBytes(Path.Join(Path.GetDirectoryName(path), "Sample.pdb"), written.Debug);
        return new Copy(path, written, warnings);
    }

    public sealed record Copy(string Path, WrittenFile Written, IReadOnlyList<string> Warnings);
}
