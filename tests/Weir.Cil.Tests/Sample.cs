using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>
/// An assembly made for one test, opened as a program. Every body that it hands out has passed the verifier in both forms.
/// </summary>
internal sealed class Sample : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    /// <param name="build">Writes files into a folder, and returns the path of the assembly.</param>
    public Sample(Func<string, string> build) => Program = CilProgram.Open([build(_folder.Root)], []);

    public CilProgram Program { get; }

    public static Sample Compile(string source, CSharpCompiler? compiler = null) =>
        new(folder => (compiler ?? new()).Compile(folder, source));

    public static IEnumerable<MethodId> MethodsOf(IProgram program) =>
        Enumerable.Range(0, program.MethodCount).Select(i => new MethodId(i));

    public static Body Verified(Body body)
    {
        Assert.Empty(Verifier.Verify(body));
        Assert.Empty(Verifier.Verify(new SsaForm().Build(body).Body));
        return body;
    }

    public static Body Lift(IProgram program, MethodId method)
    {
        var builder = new BodyBuilder();
        program.CreateReader().Read(method, View.Compiled, builder);
        return Verified(builder.Body);
    }

    public MethodId Find(string name) =>
        MethodsOf(Program).Single(method => Program.NameOf(method).EndsWith("." + name, StringComparison.Ordinal));

    public Body Lift(string name = "M") => Lift(Program, Find(name));

    public void Dispose()
    {
        Program.Dispose();
        _folder.Dispose();
    }
}

internal static class BodyQueries
{
    public static Op[] All(this Body body, Opcode code) => [.. body.Ops.ToArray().Where(op => op.Code == code)];

    public static Op Only(this Body body, Opcode code) => Assert.Single(body.All(code));

    public static int[] SuccessorsOf(this Body body, Op op) => body.Flow.Graph.Successors(op.Block.Index).ToArray();
}
