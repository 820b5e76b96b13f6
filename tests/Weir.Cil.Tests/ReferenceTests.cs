using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class ReferenceTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly string _library;
    private readonly string _application;

    public ReferenceTests()
    {
        _library = Compile("lib", "Library", "public class Outer { public enum Small : sbyte { A } }");
        _application =
            Compile("app", "App", "static class C { static bool M(Outer.Small s) => s + 1 > Outer.Small.A; }", _library);
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("bool", "p", "u8:32")]
    [InlineData("char", "p", "u16:32")]
    [InlineData("int", "new List<int>()[0]", "i32")]
    [InlineData("short", "new Dictionary<int[,], short>()[null]", "i16:32")]
    [InlineData("ulong", "Activator.CreateInstance<ulong>()", "u64")]
    [InlineData("DayOfWeek", "new List<DayOfWeek>()[0]", "i32")]
    [InlineData("Environment.SpecialFolder", "new Tuple<string, Environment.SpecialFolder>(null, 0).Item2", "i32")]
    [InlineData("byte", "ValueTuple.Create(default(T), p).Item2", "u8:32")]
    [InlineData("T", "new List<T>()[0]", "opaque")]
    [InlineData("Guid", "Guid.NewGuid()", "opaque")]
    [InlineData("int?", "new int?(1)", "opaque")]
    [InlineData("nint", "new IntPtr(1L)", "nint")]
    [InlineData("int", "\"\".Trim().Length", "u31:32")]
    [InlineData("int", "\"\".AsSpan().Length", "u31:32")]
    [InlineData("int", "((Array)new int[1, 1]).Length", "u31:32")]
    [InlineData("int", "new System.Text.StringBuilder().Length", "i32")]
    public void ValuesHaveTheirRealTypes(string type, string expression, string expected)
    {
        using var sample = Sample.Compile(
            $"using System; using System.Collections.Generic; class C<T> {{ static {type} M({type} p) => {expression}; }}");
        Body body = sample.Lift();
        Assert.Equal(expected, body[body.Operand(body.Only(Opcode.Return), 0)].Type.ToString());
        Assert.Empty(sample.Program.Warnings);
    }

    [Fact]
    public void OnlyTheBoxOfAPlainValueIsNeverNull()
    {
        using var sample = Sample.Compile("struct C { object[] M<T>(C c, int? n, T t, System.DayOfWeek d) => [c, n, t, d]; }");
        Body body = sample.Lift();
        Assert.Equal([true, false, false, true], body.All(Opcode.Box).Select(box => box.Has(OpFlags.NotNull)));
        Assert.Equal(new Slot(IrType.Address, SlotFlags.Parameter | SlotFlags.Receiver), body.Slots[0]);
    }

    [Fact]
    public void AMissingReferenceIsOneWarningAndAnOpaqueType()
    {
        using var program = CilProgram.Open([_application], []);
        Assert.Contains("Library was not found", Assert.Single(program.Warnings));
        Assert.Equal(IrType.Opaque, Sample.Lift(program, default).Slots[0].Type);
        Assert.Single(program.Warnings);
    }

    [Fact]
    public void AReferenceIsFoundWhereItIsGivenOrBeside()
    {
        AssertResolves(_library);
        AssertResolves(Path.GetDirectoryName(_library)!);
        _folder.Write("app/Library.dll", "not an assembly");
        AssertResolves(_library);
        File.Copy(_library, _folder.PathOf("app/Library.dll"), overwrite: true);
        AssertResolves();
    }

    [Fact]
    public void ForwardersAreFollowed()
    {
        string home = Compile("app", "Home", "public class Outer { public enum Small : sbyte { A } }");
        Compile("app", "Library", "[assembly: System.Runtime.CompilerServices.TypeForwardedTo(typeof(Outer))]", home);
        AssertResolves();
    }

    [Fact]
    public void PackagesAreFoundThroughTheDependencyManifest()
    {
        File.Copy(_library, _folder.PathOf("packages/library/1.0.0/lib/net8.0/Library.dll"));
        _folder.Write("app/App.deps.json", """
            { "targets": { "net": { "App/1.0.0": {}, "Library/1.0.0": { "runtime": { "lib/net8.0/Library.dll": {} } } } },
              "libraries": { "Library/1.0.0": { "type": "package", "path": "library/1.0.0" } } }
            """);
        string? before = Environment.GetEnvironmentVariable("NUGET_PACKAGES");
        Environment.SetEnvironmentVariable("NUGET_PACKAGES", _folder.PathOf("packages"));
        try
        {
            AssertResolves();
        }
        finally
        {
            Environment.SetEnvironmentVariable("NUGET_PACKAGES", before);
        }
    }

    [Fact]
    public void ABrokenManifestIsAWarning()
    {
        _folder.Write("app/App.deps.json", "[1");
        using var program = CilProgram.Open([_application], []);
        Assert.Single(program.Warnings, warning => warning.Contains("App.deps.json cannot be read"));
    }

    private string Compile(string folder, string name, string source, params string[] references) =>
        new CSharpCompiler { Name = name, References = references }.Compile(_folder.PathOf(folder), source);

    private void AssertResolves(params string[] references)
    {
        using var program = CilProgram.Open([_application], references);
        Assert.Equal("i8:32", Sample.Lift(program, default).Slots[0].Type.ToString());
        Assert.Empty(program.Warnings);
    }
}
