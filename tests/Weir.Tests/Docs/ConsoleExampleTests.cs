using System.Text.RegularExpressions;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>
/// Runs each <c>$ weir ...</c> of a <c>console</c> block in the README and the docs, from the repository's root, and compares its
/// output with the lines that follow. A line of <c>...</c> stands for any lines. <c>p.flow</c> is the page's latest <c>flow</c>
/// block, and <c>out/</c> an empty folder; a picture written there must equal the one in <c>docs/pictures</c>.
/// </summary>
public sealed partial class ConsoleExampleTests
{
    public static TheoryData<string> Pages =>
    [
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Append(Repository.PathOf("README.md"))
            .Where(page => File.ReadAllText(page).Contains("$ weir ", StringComparison.Ordinal))
            .Select(page => Path.GetRelativePath(Repository.Root, page)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandPrintsWhatThePageShows(string page)
    {
        using var folder = new TemporaryFolder();
        int commands = 0;
        foreach (Match block in Blocks().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            if (block.Groups["language"].Value == "flow")
                folder.Write("p.flow", block.Groups["text"].Value);
            foreach (Match example in block.Groups["language"].Value == "console"
                ? Examples().Matches(block.Groups["text"].Value).ToArray()
                : [])
            {
                string[] arguments =
                    [.. Words().Matches(example.Groups["arguments"].Value).Select(word => word.Value.Trim('"', '\''))
                    .Select(word => word == "p.flow" || word.StartsWith("out/", StringComparison.Ordinal)
                        ? folder.PathOf(word)
                        : word)];
                var run = Tool.RunWithInput(example.Groups["input"].Value, arguments);
                string actual = (run.Output + run.Error).Replace(folder.Root + Path.DirectorySeparatorChar, "");
                Assert.True(
                    Matches(example.Groups["output"].Value, actual), $"{page} shows:\n{example.Value}\nbut it prints:\n{actual}");
                commands++;
            }
        }

        foreach (string picture in Directory.Exists(folder.PathOf("out"))
            ? Directory.GetFiles(folder.PathOf("out"), "*.svg")
            : [])
            Assert.Equal(
                File.ReadAllText(Repository.PathOf($"docs/pictures/{Path.GetFileName(picture)}")), File.ReadAllText(picture));
        Assert.True(commands > 0, $"{page} shows a command outside a console block.");
    }

    [Theory]
    [InlineData("a\n...\nd\n", "a\nb\nc\nd\n", true)]
    [InlineData("a\n...\n", "a\n", true)]
    [InlineData("a\n", "a\nb\n", false)]
    [InlineData("a\n...\nd\n", "a\nb\nxd\n", false)]
    public void OnlyDotsStandForOtherLines(string shown, string printed, bool matches) =>
        Assert.Equal(matches, Matches(shown, printed));

    private static bool Matches(string shown, string printed)
    {
        var lines = Lines(shown).Select(line => line.Trim() == "..." ? @"(.*\n)*?" : Regex.Escape(line) + @"\n");
        return Regex.IsMatch(string.Concat(Lines(printed).Select(line => line + "\n")), $@"\A{string.Concat(lines)}\z");
    }

    private static IEnumerable<string> Lines(string text) =>
        text.Replace('\\', '/').TrimEnd().Split('\n').Select(line => line.TrimEnd());

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<text>(.*\n)*?)```", RegexOptions.Multiline)]
    private static partial Regex Blocks();

    [GeneratedRegex(@"^\$ (echo (?<input>[^|\n]*) \| )?weir (?<arguments>.*)\n(?<output>((?!\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Examples();

    [GeneratedRegex("\"[^\"]*\"|'[^']*'|\\S+")]
    private static partial Regex Words();
}
