using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Core;
using Weir.Flow;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests.Classic;

public sealed class RandomProgramSetTests
{
    private readonly Dictionary<string, string> _trees = [];

    public static TheoryData<string> Analyses => [.. SetAnalyses.All.Select(analysis => analysis.Name)];

    [Theory]
    [MemberData(nameof(Analyses))]
    public void EveryStrategyAgreesWithTheDefinition(string name)
    {
        Analysis analysis = SetAnalyses.All.Single(known => known.Name == name);
        long facts = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            // The first two have more than one word of members.
            FlowFeatures features = seed % 2 == 0 ? FlowFeatures.Gotos | FlowFeatures.Loops : FlowFeatures.All;
            string text = RandomFlowPrograms.Generate(seed, features, size: seed < 2 ? 70 : 16);
            if (analysis == Catalog.Copies)
                text = Regex.Replace(text, @"(?<=\b[abcxyz] := )[^;]*\b([abcxyz])\b[^;]*", "$1");
            var program = FlowProgram.Parse(text, "p.flow");
            var workspace = new Workspace(program);
            foreach (Procedure procedure in program.Tree.Procedures)
            {
                var naive = new NaiveSets(program.Tree, procedure);
                List<NaiveSets.Member> members = naive.MembersOf(name);
                string[] expected = [.. procedure.Statements.Select(
                    statement => !naive.IsReachable(statement) ? Row(naive.LineOf(statement), null, null) : Row(
                    naive.LineOf(statement),
                    members.Where(member => member.Before(statement)).Select(member => member.Name),
                    members.Where(member => member.After(statement)).Select(member => member.Name)))];
                foreach (Strategy strategy in Enum.GetValues<Strategy>())
                {
                    workspace.Solver.Strategy = strategy;
                    Solution solution = workspace.Load(new MethodId(procedure.Index)).Solve(analysis);
                    facts += strategy == default ? solution.CountFound() : 0;
                    var actual = workspace.Statements.All.Select(statement =>
                        Row(statement.Span!.Value.Line, Canonical(name, solution.Before(statement)),
                            Canonical(name, solution.After(statement))));
                    Assert.Equal(expected.Length, workspace.Statements.All.Count);
                    if (expected.Zip(actual).FirstOrDefault(rows => rows.First != rows.Second) is ({ } wanted, { } found))
                        Assert.Fail($"seed {seed}, {strategy}\nexpected {wanted}\nbut was  {found}\n{text}");
                }
            }
        }

        Assert.True(facts > 100, $"Only {facts} facts were compared.");
    }

    [Fact]
    public void GenAndKillDescribeEveryRunOfOps()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 10; seed++)
        {
            Workspace method = Listing.Load(RandomFlowPrograms.Generate(seed, FlowFeatures.All, size: 60));
            foreach (SetProblem problem in SetAnalyses.All.Select(analysis => method.Solve(analysis).Problem).OfType<SetProblem>()
                .Where(problem => problem.IsGenKill))
            {
                for (int block = 0; block < method.Body.Flow.BlockCount; block++)
                {
                    var (start, end) = method.Body[new BlockId(block)];
                    var ops = new OpRange(start = random.Next(start, end), random.Next(start, end + 1));
                    BitSet set = default, gen = default, kill = default;
                    foreach (int member in Enumerable.Range(0, problem.Universe.Count).Where(_ => random.Next(2) == 0))
                        set.Add(member);
                    problem.GenAndKill(ops, ref gen, ref kill);
                    int[] expected = [.. set.Except(kill).Union(gen).Order()];
                    problem.Transfer(ops, ref set);
                    Assert.Equal(expected, set);
                }
            }
        }
    }

    private static string Row(int line, IEnumerable<string>? before, IEnumerable<string>? after) =>
        $"{line}: {string.Join(", ", before?.Distinct().Order(StringComparer.Ordinal) ?? (IEnumerable<string>)["no path"])} / "
        + string.Join(", ", after?.Distinct().Order(StringComparer.Ordinal) ?? (IEnumerable<string>)["no path"]);

    /// <summary>An expression is parsed again, which also shows that its parentheses are enough.</summary>
    private IEnumerable<string>? Canonical(string analysis, IReadOnlyList<Fact>? facts) => facts?.Select(fact =>
        !analysis.EndsWith("expressions", StringComparison.Ordinal) ? fact.Subject
        : _trees.TryGetValue(fact.Subject, out string? tree) ? tree
        : _trees[fact.Subject] =
        NaiveSets.TextOf(((Print)FlowProgram.Parse($"print {fact.Subject};", "e.flow").Tree.Main.Body[0]).Value));
}
