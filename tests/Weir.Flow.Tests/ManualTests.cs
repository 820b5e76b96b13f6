using System.Text.RegularExpressions;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public class ManualTests
{
    [Fact]
    public void EveryExampleGivesTheOutputShown()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/flow.md")).ReplaceLineEndings("\n");
        MatchCollection examples =
            Regex.Matches(manual, @"```flow\n([^`]*)```\s*```console\n\$ weir run p.flow(.*)\n([^`]*)\n```");
        Assert.Equal(Regex.Count(manual, "```flow"), examples.Count);
        Assert.NotEmpty(examples);
        foreach (Match example in examples)
            Assert.Equal(example.Groups[3].Value, Run(example.Groups[1].Value, example.Groups[2].Value));
    }

    private static string Run(string text, string arguments)
    {
        try
        {
            RunResult result = new Interpreter(
                Programs.Parse(text)).Run(arguments.Replace("\"", "").Split(' ', StringSplitOptions.RemoveEmptyEntries));
            return string.Join('\n', result.Printed.Concat(result.Outputs.Select(output => $"{output.Key} = {output.Value}")));
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
