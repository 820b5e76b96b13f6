using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

public sealed class FolderInputTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void OnlyAssembliesWithCodeAreTaken()
    {
        folder.Write("App.dll", Managed("App"));
        folder.Write("App.exe", Native());
        folder.Write("Tool.EXE", Managed("Tool"));
        folder.Write("Contract.dll", Managed("Contract", isReference: true));
        folder.Write("de/App.resources.dll", Managed("App.resources"));
        folder.Write("runtimes/win-x64/native/sqlite.dll", Native());
        folder.Write("plug-ins, é; 1/Extra.dll", Managed("Extra"));
        folder.Write("obj/Old.dll", Managed("Old"));
        folder.Write(".vs/Older.dll", Managed("Older"));

        using var resolved = Resolve(folder.Root);

        Assert.Equal(["App.dll", "Tool.EXE", "plug-ins, é; 1/Extra.dll"], Relative(folder.Root, resolved.Assemblies));
        Assert.Equal([folder.Root], resolved.OutputFolders);
        Assert.Empty(resolved.Warnings);
    }

    [Fact]
    public void OfNamesakesTheNearestAndNewestIsTaken()
    {
        foreach (string place in new[] { "net48", "net9.0", "net10.0", "net10.0-windows", "netstandard2.1", "net10.0/publish" })
            folder.Write($"{place}/Lib.dll", Managed("Lib"));

        using var resolved = Resolve(folder.Root);

        Assert.Equal(["net10.0/Lib.dll"], Relative(folder.Root, resolved.Assemblies));
        Assert.Contains("likewise 4 more", Assert.Single(resolved.Warnings));
    }

    [Fact]
    public void IdenticalCopiesCountOnce()
    {
        byte[] image = Managed("Lib");
        string first = folder.Write("a/Lib.dll", [.. image, .. new byte[9000], 1]);
        folder.Write("a/publish/Lib.dll", File.ReadAllBytes(first));
        folder.Write("b/Lib - Copy.dll", File.ReadAllBytes(first));
        folder.Write("b/Patched.dll", [.. image, .. new byte[9000], 2]);

        using var resolved = Resolve(first, folder.PathOf("a"), folder.PathOf("b"));

        Assert.Equal(["a/Lib.dll", "b/Patched.dll"], Relative(folder.Root, resolved.Assemblies));
        Assert.Empty(resolved.Warnings);
    }

    [Fact]
    public void ADamagedAssemblyIsNamedAndTheRestAreRead()
    {
        folder.Write("Cut.dll", Managed("Cut")[..600]);
        Assert.Contains("Cut.dll", Refusal(folder.Root));

        folder.Write("Whole.dll", Managed("Whole"));
        using var resolved = Resolve(folder.Root);

        Assert.Equal(["Whole.dll"], Relative(folder.Root, resolved.Assemblies));
        Assert.Contains("Cut.dll", Assert.Single(resolved.Warnings));
    }

    [Theory]
    [InlineData("My.App.exe")]
    [InlineData("My.App")]
    public void ALauncherStandsForItsAssembly(string launcher)
    {
        string assembly = folder.Write("My.App.dll", Managed("My.App"));

        using var resolved = Resolve(folder.Write(launcher, Native()));

        Assert.Equal([assembly], resolved.Assemblies);
        Assert.Contains("launcher", Assert.Single(resolved.Warnings));
    }

    [Fact]
    public void AManagedExeIsNoLauncher()
    {
        folder.Write("App.dll", Managed("Library"));
        string exe = folder.Write("App.exe", Managed("App"));

        using var resolved = Resolve(exe);

        Assert.Equal([exe], resolved.Assemblies);
    }

    [Fact]
    public void AFolderWithoutCodeSaysWhatToGive()
    {
        Assert.Contains("such as bin/Debug", Refusal(folder.Root));

        folder.Write("src/A.csproj", "");
        Assert.Contains("A.csproj", Refusal(folder.Root));

        folder.Write("src/B.fsproj", "");
        Assert.Contains("A.csproj and B.fsproj", Refusal(folder.PathOf("src")));
    }
}
