using Weir.Ir;
using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

public sealed class InputResolverTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void WrongInputsAreNamedWithTheirCause()
    {
        string flow = folder.Write("p.flow", "");
        string assembly = folder.Write("A.dll", Managed("A"));

        Assert.Contains("No input", Refusal());
        Assert.Contains("empty", Refusal(""));
        Assert.Contains("B.dll: no such file", Refusal(assembly, folder.PathOf("B.dll")));
        Assert.Contains("notes.txt: unknown kind", Refusal(folder.Write("notes.txt", "")));
        Assert.Contains("A.pdb: a PDB holds no code", Refusal(folder.Write("A.pdb", "")));
        Assert.Contains("p.flow: a .flow file is a whole program", Refusal(assembly, flow));
        Assert.Contains(
            "Gone.dll: this reference", Refusal(new InputOptions { References = [folder.PathOf("Gone.dll")] }, assembly));
    }

    [Fact]
    public void ARuntimeWithoutAnSdkCannotBuild()
    {
        folder.Write("dotnet", "");
        folder.Write("dotnet.exe", "");

        Assert.StartsWith(
            "a.cs: building it needs the .NET SDK",
            Assert.Throws<InputException>(() => DotnetSdk.Find("a.cs", [folder.Root])).Message);

        folder.Write("sdk/9.0.300/Roslyn/bincore/csc.dll", "");
        folder.Write("sdk/10.0.100-rc.1/Roslyn/bincore/csc.dll", "");
        string newest = folder.Write("sdk/10.0.100/Roslyn/bincore/csc.dll", "");
        Assert.Equal(Path.GetFullPath(newest), DotnetSdk.Find("a.cs", [folder.Root]).Compiler);
    }

    [Theory]
    [InlineData(
        "/a/B.cs(3,1): error CS1002: ; expected [/a/A.csproj::TargetFramework=net10.0]",
        "/a/B.cs(3,1): error CS1002: ; expected")]
    [InlineData(@"C:\a\A.csproj : error NU1101: No package X. [C:\a\A.sln]", @"C:\a\A.csproj : error NU1101: No package X")]
    [InlineData("/a/A.csproj(9,5): error : Stop. [/a/A.csproj]", "/a/A.csproj(9,5): error : Stop")]
    [InlineData("error CS5001: No Main", "error CS5001: No Main")]
    public void AFailedBuildShowsItsFirstError(string line, string shown)
    {
        var output = new ProcessOutput(
            1, ["/a/B.cs(1,1): warning CS0168: 'error' is unused", line, line, "x.cs(1,1): error CS1: Later"]);

        Assert.Equal($"A: the build failed: {shown} (and 1 more). Fix it.", BuildErrors.Describe("A", output, "Fix it.").Message);
    }
}
