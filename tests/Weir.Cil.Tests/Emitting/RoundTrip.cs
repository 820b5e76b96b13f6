using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>Rewrites every method of an assembly, with the original as the oracle for what the copy must do.</summary>
internal static class RoundTrip
{
    /// <summary>
    /// Every way into the emitter: slot form as it was lifted, SSA form as it was built, and scrambled SSA form.
    /// </summary>
    private static readonly Func<Body, Body>[] Routes =
    [
        body => body,
        ThroughSsa,
        .. Enumerable.Range(0, 8).Select(seed => (Func<Body, Body>)(body =>
            new SsaDestruction().Run(SsaScrambler.Scramble(new SsaForm().Build(body), seed)))),
    ];

    public static Body ThroughSsa(Body body) => new SsaDestruction().Run(new SsaForm().Build(body));

    /// <summary>The image of the copy. A method that cannot be written fails the test.</summary>
    public static byte[] Rewrite(string assembly, Func<Body, Body> route)
    {
        using var program = CilProgram.Open([assembly], []);
        using IProgramWriter writer = program.CreateWriter();
        foreach (MethodId method in Sample.MethodsOf(program).Where(program.HasBody))
        {
            Body body = route(Sample.Lift(program, method));
            Assert.Empty(Verifier.Verify(body));
            writer.Replace(method, body);
        }

        WrittenFile written = writer.Finish(0, "Copy.pdb");
        Assert.Null(written.Refusal);
        return written.Code!;
    }

    /// <summary>Asserts that every copy is well typed and shows what the original shows, which is returned.</summary>
    public static string AssertSame(string assembly, Func<Assembly, string> observe)
    {
        string expected = Observe(File.ReadAllBytes(assembly), observe);
        using var folder = new TemporaryFolder();
        string copy = Path.Combine(folder.Root, Path.GetFileName(assembly));
        Assert.All(Routes, route =>
        {
            File.WriteAllBytes(copy, Rewrite(assembly, route));
            Assert.Empty(IlCheck.Types(copy).Rejected);
            Assert.Equal(expected, Observe(File.ReadAllBytes(copy), observe));
        });
        return expected;
    }

    public static Mono.Cecil.Cil.MethodBody BodyOf(byte[] image, string method = "M") =>
        ModuleDefinition.ReadModule(new MemoryStream(image)).GetTypes()
            .SelectMany(type => type.Methods).Single(m => m.Name == method).Body;

    public static string Listing(this Mono.Cecil.Cil.MethodBody body) =>
        string.Join("; ", body.Instructions.Select(i => i.OpCode.Name));

    private static string Observe(byte[] image, Func<Assembly, string> observe)
    {
        var context = new AssemblyLoadContext(null, isCollectible: true);
        try
        {
            return observe(context.LoadFromStream(new MemoryStream(image)));
        }
        finally
        {
            context.Unload();
        }
    }
}
