using System.Globalization;
using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Ir;
using Weir.Tests.Tracing;

namespace Weir.Tests;

/// <summary>
/// Random C# against the runtime. Reading a variable would keep it alive, so the facts at statements are found in one build and
/// checked in a second, which shows its variables before and after each simple statement.
/// </summary>
public partial class RandomCSharpTests
{
    private const int Count = 20;

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(2, true, false)]
    [InlineData(3, false, true)]
    [InlineData(4, true, true)]
    public void BothFormsVerifyAndNoRunBreaksAClaim(int seed, bool optimize, bool overPaths)
    {
        using var program = new ProbedProgram(new RandomCSharp(seed).Methods(Count), optimize);
        using var watched = new ProbedProgram(string.Join('\n', program.Lines.Select(Watched)), optimize);
        int methods = 0, claims = 0;
        foreach (var method in program.Methods())
        {
            methods++;
            List<string> broken = [.. Verifier.Verify(program.Workspace.Body), .. Verifier.Verify(program.Workspace.Ssa.Body)];
            broken.AddRange(program.BrokenClaims(method));
            var constants = new FactsByLine(program.Workspace, Catalog.Constants, overPaths);
            var ranges = new FactsByLine(program.Workspace, Catalog.Ranges, overPaths);
            var demands = new FactsByLine(program.Workspace, Catalog.DemandedBits, overPaths);
            var random = new Random(seed);
            if (!watched.Run(method.Name, Check).SequenceEqual(watched.Run(method.Name, Flip)))
                broken.Add("Undemanded bits changed a run.");
            if (broken.Count > 0)
                Assert.Fail($"{broken[0]}\n{program.SourceOf(method)}");
            Assert.False(program.Workspace.IsDegraded);

            int Check(int line, bool isAfter, string name, int value)
            {
                Fact? constant = constants.Of(line, isAfter, name), range = ranges.Of(line, isAfter, name);
                claims += range is null ? 0 : 1;
                if ((constant is not null && Number(constant.Value!) != value) || (range is not null && !Contains(range, value)))
                    broken.Add($"Line {line}, after: {isAfter}. {name} is {value}, not {constant?.Value ?? range?.Value}");
                return value;
            }

            int Flip(int line, bool isAfter, string name, int value) =>
                demands.Of(line, isAfter, name) is { } fact
                    ? value ^ random.Next(int.MinValue, int.MaxValue) & ~Bits(fact.Value!)
                    : value;
        }

        Assert.Equal(Count, methods);
        Assert.InRange(claims, 100 * Count, int.MaxValue);
    }

    private static bool Contains(Fact range, int value) => range.Fields is [var min, var max, var zeros, var ones]
        && Number(min.Value) <= value && value <= Number(max.Value)
        && (value & Bits(zeros.Value) | ~value & Bits(ones.Value)) == 0;

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static int Bits(string text) => Convert.ToInt32(text, 16);

    private static string Watched(string line, int index) => SimpleStatement().IsMatch(line)
        ? $"W({index + 1}, false, ref a, ref b, ref c, ref n); {line} W({index + 1}, true, ref a, ref b, ref c, ref n);"
        : line;

    [GeneratedRegex(@"^\w( = | \+= |\+\+|--|\()")]
    private static partial Regex SimpleStatement();

    private sealed class FactsByLine(Workspace workspace, Analysis analysis, bool overPaths)
    {
        private readonly Solution _solution = overPaths ? Paths.OrFixpoint(workspace, analysis) : workspace.Solve(analysis);
        private readonly Dictionary<(int, bool), IReadOnlyList<Fact>> _facts = [];

        /// <summary>
        /// A statement that the compiler has dropped has no facts. One that has run must not be called unreachable.
        /// </summary>
        public Fact? Of(int line, bool isAfter, string variable)
        {
            if (!_facts.TryGetValue((line, isAfter), out var facts))
            {
                facts =
                    workspace.Statements.All.SingleOrDefault(candidate => candidate.Span?.Line == line) is not { } statement ? []
                    : isAfter ? _solution.After(statement)
                    : _solution.Before(statement);
                _facts[(line, isAfter)] =
                    facts ?? throw new InvalidOperationException($"{analysis} calls line {line} unreachable.");
            }

            return facts.FirstOrDefault(fact => fact.Subject == variable);
        }
    }
}
