using Weir.Ir;

namespace Weir;

/// <summary>A front end's program, with the warnings and the temporary files of its inputs.</summary>
internal sealed class LoadedProgram(IProgram program, ResolvedInputs inputs) : IProgram
{
    public int MethodCount => program.MethodCount;

    public IReadOnlyList<string> Warnings => [.. program.Warnings.Union(inputs.Warnings).Order(StringComparer.Ordinal)];

    public bool HasBody(MethodId method) => program.HasBody(method);

    public string NameOf(MethodId method) => program.NameOf(method);

    public MethodTraits TraitsOf(MethodId method) => program.TraitsOf(method);

    public IBodyReader CreateReader() => program.CreateReader();

    public IProgramWriter CreateWriter() => program.CreateWriter();

    public ISourceMap SourceMapOf(MethodId method) => program.SourceMapOf(method);

    public string? ReadSource(string file) => program.ReadSource(file);

    public string? Describe(in Op op) => program.Describe(op);

    public string? MemberReadBy(in Op op) => program.MemberReadBy(op);

    public string TextOf(Symbol literal) => program.TextOf(literal);

    public void Dispose()
    {
        // Windows cannot delete a file while the front end has it open.
        program.Dispose();
        inputs.Dispose();
    }
}
