using System.Text;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public sealed class TextFileTests : IDisposable
{
    private const string Text = "größe := 5 – 1 # “€”\r\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("windows-1252", false)]
    public void EachEncodingGivesTheSameText(string name, bool withMark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        Assert.Equal(Text,
            TextFile.Read(_folder.Write("p.flow", [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)])));
    }

    [Fact]
    public void TheLimitIsExact()
    {
        Assert.Equal("", TextFile.Read(_folder.Write("empty", "")));
        Assert.Equal("four", TextFile.Read(_folder.Write("p", "four"), maxBytes: 4));
        Assert.Contains("larger than the limit of 3 bytes",
            Assert.Throws<InputException>(() => TextFile.Read(_folder.PathOf("p"), maxBytes: 3)).Message);
    }

    [Fact]
    public void WhatIsNoTextFileIsRefusedByName()
    {
        static void Refuses(string path, string cause) =>
            Assert.StartsWith($"{path}: {cause}", Assert.Throws<InputException>(() => TextFile.Read(path)).Message);
        Refuses(_folder.PathOf("missing.flow"), "there is no such file");
        Refuses(_folder.Root, "this is a folder");
        Refuses(typeof(TextFileTests).Assembly.Location, "this is a binary file");
        Refuses(_folder.Write("zeros", new byte[64]), "this is a binary file");
    }
}
