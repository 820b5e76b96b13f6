using System.Text;
using Weir.Ir;
using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

public sealed class PackageInputTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("lib/net10.0", "lib/net8.0", "lib/net48", "lib/netstandard2.1", "lib/net10.0-windows7.0", "tools/net11.0/any")]
    [InlineData("lib/netstandard2.0", "lib/net481", "lib/netstandard1.6", "lib/portable-net45%2Bwin8")]
    [InlineData("Lib/net462", "Lib/net40", "Lib/net40-client", "Lib")]
    [InlineData("lib/portable-net45%2Bwin8", "ref/net10.0")]
    [InlineData("lib", "tools")]
    [InlineData("tools/net10.0/any", "tools/net8.0/any", "analyzers/dotnet/cs")]
    [InlineData("analyzers/dotnet/cs", "build")]
    public void TheBestFolderIsTaken(string best, params string[] others)
    {
        var entries =
            others.Select(other => ($"{other}/A.dll", Managed("A", "Other"))).Append(($"{best}/A.dll", Managed("A", "Best")));

        using var resolved = Resolve(folder.Write("a.nupkg", Zip([.. entries, ("lib/net11.0/_._", [])])));

        Assert.Contains("Best", MethodsOf(Assert.Single(resolved.Assemblies)));
    }

    [Fact]
    public void SymbolsLieBesideTheirAssembliesUntilDisposal()
    {
        string package = folder.Write(
            "é, a;b.nupkg",
            Zip(("lib/net8.0/My%20A.dll", Managed("A")), ("lib/net8.0/My%20A.pdb", [1]), (@"lib\net8.0\B.dll", Managed("B"))));
        folder.Write("é, a;b.snupkg", Zip(("lib/net8.0/B.pdb", [2]), ("lib/net6.0/B.pdb", [3])));

        var resolved = Resolve(package);
        string unpacked = Assert.Single(resolved.OutputFolders);

        Assert.Equal(["B.dll", "My A.dll"], Relative(unpacked, resolved.Assemblies));
        Assert.Equal(
            [[2], [1]], resolved.Assemblies.Select(assembly => File.ReadAllBytes(Path.ChangeExtension(assembly, ".pdb"))));
        resolved.Dispose();
        Assert.False(Directory.Exists(Path.GetDirectoryName(unpacked)));
    }

    [Theory]
    [InlineData("lib/net8.0/../A.dll")]
    [InlineData("lib/net8.0/%2E%2E/A.dll")]
    [InlineData(@"lib\net8.0\..\A.dll")]
    public void NoEntryLeavesItsFolder(string name) =>
        Assert.Contains("leads out of the package", Refusal(folder.Write("a.nupkg", Zip((name, Managed("A"))))));

    [Fact]
    public void TheSizeLimitHoldsForWhatIsUnpacked()
    {
        string package = folder.Write(
            "a.nupkg", Zip(("lib/A.dll", Managed("A")), ("lib/A.xml", new byte[50_000]), ("big", new byte[500_000])));
        using var resolved = new ResolvedInputs();

        Assert.Contains(
            "unpacks to more than", Assert.Throws<InputException>(() => PackageInput.Add(package, resolved, 50_000)).Message);
        PackageInput.Add(package, resolved, 100_000);
        Assert.Single(resolved.Assemblies);
    }

    [Fact]
    public void UnusablePackagesSayWhy()
    {
        Assert.Contains("damaged", Refusal(folder.Write("cut.nupkg", Zip(("lib/A.dll", Managed("A")))[..200])));
        Assert.Contains("damaged", Refusal(folder.Write("empty.nupkg", "")));
        Assert.Contains("no assembly with code", Refusal(folder.Write("native.nupkg", Zip(("lib/net8.0/A.dll", Native())))));
    }

    [Fact]
    public void DependenciesComeFromTheLocalFolder()
    {
        static string Manifest(string dependencies) =>
            $"""
            <package xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd">
              <metadata><dependencies>{dependencies}</dependencies></metadata>
            </package>
            """;

        string[] libraries =
        [
            "b/1.0.0/lib/net6.0", "b/2.1.0/lib/net6.0", "b/2.1.0/lib/net9.0", "b/10.0.0/lib/net6.0",
            "c/1.0.0/lib/netstandard2.0", "old/1.0.0/lib/net6.0",
        ];
        foreach (string library in libraries)
            folder.Write($"{library}/X.dll", "");
        folder.Write("b/2.1.0/b.nuspec", Manifest("""<dependency id="C" /><dependency id="B" version="1.0" />"""));
        string root = Manifest("""
            <group targetFramework=".NETStandard2.0"><dependency id="Old" version="1.0.0" /></group>
            <group targetFramework="net8.0"><dependency id="B" version="2.0.0" /><dependency id="Absent" /></group>
            """);

        var found = PackageDependencies.Find(new MemoryStream(Encoding.UTF8.GetBytes(root)), "net8.0", folder.Root);

        Assert.Equal(["b/2.1.0/lib/net6.0/X.dll", "c/1.0.0/lib/netstandard2.0/X.dll"], Relative(folder.Root, found));
    }
}
