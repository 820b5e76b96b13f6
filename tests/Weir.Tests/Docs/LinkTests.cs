using System.Text.RegularExpressions;
using Weir.Testing;

namespace Weir.Tests;

public sealed partial class LinkTests
{
    [Fact]
    public void EveryLinkLeadsToAFileAndTheReadmeListsEveryPage()
    {
        string readme = Repository.PathOf("README.md");
        string[] pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md");

        Assert.Empty(pages.Append(readme).SelectMany(Targets).Where(target => !Path.Exists(target)).Distinct());
        Assert.Empty(pages.Except(Targets(readme)));
    }

    private static IEnumerable<string> Targets(string page) =>
        Links().Matches(File.ReadAllText(page))
            .Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!));

    [GeneratedRegex(@"\]\(([\w./-]+)(#[\w-]*)?\)")]
    private static partial Regex Links();
}
