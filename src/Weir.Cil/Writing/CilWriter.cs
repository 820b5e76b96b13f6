using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Writes the assemblies of a <see cref="CilProgram"/> back. Mono.Cecil is first loaded when one of these is made.
/// </summary>
internal sealed class CilWriter : IProgramWriter
{
    private readonly CilProgram _program;
    private readonly Dictionary<CilModule, AssemblyRewrite> _rewrites = [];
    private readonly ThreadLocal<MethodEmitter> _emitters;
    private readonly ImportedMethods _imports = new();
    private readonly WriterWarnings _warnings = new();

    public CilWriter(CilProgram program)
    {
        _program = program;
        _emitters = new(() => new MethodEmitter());
        foreach (CilModule module in program.Modules)
            _rewrites[module] = new AssemblyRewrite(module, _warnings);
        Files = [.. program.Modules.Select(module =>
            new ProgramFile(
                module.Image.Path, module.FirstMethod + module.Metadata.MethodDefinitions.Count, module.Pdb.FilePath))];
    }

    public IReadOnlyList<ProgramFile> Files { get; }

    public IReadOnlyList<string> Warnings => _warnings.ToLines();

    public Symbol Import(string library, string method) => _imports.Add(library, method);

    public int Replace(MethodId method, Body body)
    {
        (CilModule module, MethodDefinitionHandle handle) = _program.Locate(method);
        return _rewrites[module].Replace(handle, definition => Emit(body, module, definition));
    }

    public WrittenFile Finish(int file, string debugName) => _rewrites[_program.Modules[file]].Finish(debugName);

    public void Dispose()
    {
        _emitters.Dispose();
        _imports.Dispose();
    }

    private EmittedMethod Emit(Body body, CilModule module, Mono.Cecil.MethodDefinition method) =>
        _emitters.Value!.Emit(body, module, method, symbol => _imports.ReferTo(symbol, method.Module));
}
