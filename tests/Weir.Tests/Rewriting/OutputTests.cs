using Weir.Testing;

namespace Weir.Tests;

/// <summary>Where <c>optimize</c> puts its copy, and what it refuses to touch.</summary>
public sealed class OutputTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public OutputTests()
    {
        new CSharpCompiler { Executable = true }.Compile(_folder.PathOf("in"), "System.Console.WriteLine(args.Length);");
        _folder.Write("in/settings.json", "{}");
    }

    [Fact]
    public void AFileGivesAFileWithItsPdbAndSaysWhatIsLeftBehind()
    {
        Tool run = Optimize("in/Sample.dll", "new/folder/Other.dll");

        Assert.Equal(["folder/Other.dll", "folder/Other.pdb"], Files("new"));
        Assert.Contains("Sample.runtimeconfig.json (as Other.runtimeconfig.json)", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain(
            "PDB", Tool.Run("ir", _folder.PathOf("new/folder/Other.dll")).Error, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void AFolderGivesACompleteCopy()
    {
        _folder.Write("in/data/.hidden", "");
        _folder.Write("in/native.dll", InputFixtures.Native());
        File.Copy(_folder.PathOf("in/Sample.dll"), _folder.PathOf("in/plugins/Sample.dll"));
        File.Copy(_folder.PathOf("in/Sample.pdb"), _folder.PathOf("in/plugins/Sample.pdb"));
        Directory.CreateDirectory(_folder.PathOf("in/empty"));
        Assert.Equal((0, ""), Result(Optimize("in", "out")));

        Assert.Equal(Files("in"), Files("out"));
        Assert.True(Directory.Exists(_folder.PathOf("out/empty")));
        Assert.Equal(
            ["Sample.dll", "Sample.pdb", "plugins/Sample.dll", "plugins/Sample.pdb"],
            Files("in").Where(name => !IdenticalFiles.AreSame(_folder.PathOf($"in/{name}"), _folder.PathOf($"out/{name}"))));
    }

    [Fact]
    public void PermissionsAndLinksAreCopiedAndNoLinkLeadsTheCopyIntoTheInput()
    {
        if (OperatingSystem.IsWindows())
            return;
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserExecute;
        File.SetUnixFileMode(_folder.Write("in/tools/run", "#!/bin/sh"), Private);
        File.SetUnixFileMode(_folder.PathOf("in/Sample.dll"), Private);
        Directory.CreateSymbolicLink(_folder.PathOf("in/self"), _folder.PathOf("in"));
        File.CreateSymbolicLink(_folder.PathOf("in/dangling"), "nowhere");
        Assert.Equal((0, ""), Result(Optimize("in", "out")));

        Assert.Equal((Private, Private),
            (File.GetUnixFileMode(_folder.PathOf("out/tools/run")), File.GetUnixFileMode(_folder.PathOf("out/Sample.dll"))));
        Assert.Equal((".", "nowhere"),
            (new FileInfo(_folder.PathOf("out/self")).LinkTarget, new FileInfo(_folder.PathOf("out/dangling")).LinkTarget));

        Directory.CreateSymbolicLink(_folder.PathOf("linked/tools"), _folder.PathOf("in/tools"));
        Assert.Contains("leads into the input", Optimize("in", "linked").Error, StringComparison.Ordinal);
        Assert.Contains("within the input", Optimize("in", "linked/tools/below").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEarlierCopyIsRenewedAndTheUsersFilesInItStay()
    {
        Optimize("in", "out");
        _folder.Write("out/notes.txt", "mine");
        File.SetLastWriteTimeUtc(_folder.Write("in/settings.json", "rebuilt"), DateTime.UtcNow.AddHours(1));
        Assert.Equal((0, ""), Result(Optimize("in", "out")));
        Assert.Equal(("mine", "rebuilt"),
            (File.ReadAllText(_folder.PathOf("out/notes.txt")), File.ReadAllText(_folder.PathOf("out/settings.json"))));

        File.SetLastWriteTimeUtc(_folder.Write("out/settings.json", "edited"), DateTime.UtcNow.AddHours(2));
        Assert.Equal(2, Optimize("in", "out").ExitCode);
        Assert.Equal("edited", File.ReadAllText(_folder.PathOf("out/settings.json")));
    }

    [Theory]
    [InlineData("in", "in", "within the input")]
    [InlineData("in", "in/out", "within the input")]
    [InlineData("in", "mine", "not from the input")]
    [InlineData("in", "mine/settings.json", "is a file")]
    [InlineData("in", "out.dll", "is a folder, not one file")]
    [InlineData("in/Sample.dll", "in/Sample.dll", "this is an input")]
    [InlineData("in/Sample.dll", "in", "this is an input")]
    [InlineData("in/Sample.dll", "in/Sample.exe", "Sample.pdb: this is an input")]
    [InlineData("in/Sample.dll", "out.pdb", "two of its files")]
    [InlineData("in/Sample.dll", "mine/settings.json/below/a.dll", "cannot be written")]
    public void ARefusalChangesNothing(string input, string output, string message)
    {
        File.SetLastWriteTimeUtc(_folder.Write("mine/settings.json", "mine"), DateTime.UtcNow.AddDays(-1));
        string[] before = Contents();
        Tool run = Optimize(input, output);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.Equal(before, Contents());

        string[] Contents() => [.. Files("").Select(name => name + Convert.ToHexString(File.ReadAllBytes(_folder.PathOf(name))))];
    }

    [Fact]
    public void SeveralFoldersGiveASubfolderEach()
    {
        _folder.Write("other/Library.dll", InputFixtures.Managed("Library"));
        Assert.Equal(
            0, Tool.Run("optimize", _folder.PathOf("in"), _folder.PathOf("other"), "-o", _folder.PathOf("out")).ExitCode);
        Assert.Equal(["Library/Library.dll", .. Files("in").Select(name => $"Sample/{name}")], Files("out"));
    }

    [Fact]
    public void APackageGivesTheFolderOfItsNewestFramework()
    {
        _folder.Write("Library.nupkg", InputFixtures.Zip(
            ("lib/net8.0/Library.dll", InputFixtures.Managed("Library")), ("lib/net462/Old.dll", InputFixtures.Managed("Old"))));

        Assert.Contains("not a package", Optimize("Library.nupkg", "out").Error, StringComparison.Ordinal);
        Assert.Equal(["Library.dll"], Files("out"));
        Assert.Equal(2, Optimize("Library.nupkg", "New.nupkg").ExitCode);
    }

    public void Dispose() => _folder.Dispose();

    private static (int, string) Result(Tool run) => (run.ExitCode, run.Error);

    private Tool Optimize(string input, string output) =>
        Tool.Run("optimize", Path.Join(_folder.Root, input), "-o", Path.Join(_folder.Root, output));

    private string[] Files(string folder)
    {
        string root = Path.Join(_folder.Root, folder);
        return [.. InputFixtures.Relative(root, Directory.GetFiles(root, "*", SearchOption.AllDirectories))
            .Order(StringComparer.Ordinal)];
    }
}
