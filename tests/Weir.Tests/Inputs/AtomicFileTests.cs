using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

public sealed class AtomicFileTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("what was there before")]
    public void AFileChangesOnlyWhenAllOfItIsWritten(string old)
    {
        string path = folder.Write("résumé, 1.txt", old);

        Assert.Throws<TimeoutException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new TimeoutException();
        }));
        Assert.Equal(old, File.ReadAllText(path));

        AtomicFile.WriteText(path, writer => writer.Write("é"));
        Assert.Equal("é"u8.ToArray(), File.ReadAllBytes(path));
        Assert.Equal([path], Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void WrongTargetsAreRefused()
    {
        string input = folder.Write("in.flow", "kept");
        string locked = folder.Write("locked.txt", "kept");
        File.SetAttributes(locked, FileAttributes.ReadOnly);

        Assert.Contains("does not exist", Refusal(Path.Combine(folder.Root, "missing", "out.txt")));
        Assert.Contains("names a folder", Refusal(folder.Root));
        Assert.Contains("this is an input", Refusal(Path.Combine(folder.Root, ".", "in.flow"), input));
        Assert.Equal("kept", File.ReadAllText(input));
        if (!Environment.IsPrivilegedProcess)
            Assert.Contains("read-only", Refusal(locked));
        File.SetAttributes(locked, FileAttributes.Normal);
    }

    [Fact]
    public void LinksAreFollowedAndPermissionsKept()
    {
        // Windows lets only administrators make links.
        if (OperatingSystem.IsWindows())
            return;

        string real = folder.Write("real/out.txt", "old");
        File.SetUnixFileMode(real, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Directory.CreateSymbolicLink(folder.PathOf("alias"), "real");
        var link = File.CreateSymbolicLink(folder.PathOf("link.txt"), "alias/out.txt");

        Assert.Contains("this is an input", Refusal(link.FullName, real));
        AtomicFile.WriteText(link.FullName, writer => writer.Write("new"));

        Assert.Equal("new", File.ReadAllText(real));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(real));
    }

    [Fact]
    public void TheNullDeviceIsWrittenDirectly()
    {
        string device = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";

        // The assertion fails before a temporary file could take the device's place.
        AtomicFile.Write(device, stream => Assert.Equal(Path.GetFullPath(device), Assert.IsType<FileStream>(stream).Name));
    }

    private static string Refusal(string path, params string[] inputs) =>
        Assert.Throws<InputException>(() => AtomicFile.WriteText(path, writer => writer.Write("x"), inputs)).Message;
}
