using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Ir;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests.Classic;

/// <summary>
/// A comment states the set before its line: <c>// analysis: members</c>, with <c>;</c> between analyses. A place <c>@-2</c> is
/// two lines up. Variables are parameters or stand in loops, so that an optimised build keeps them.
/// </summary>
public sealed partial class CSharpSetTests
{
    private const string Source = """
        using System;
        static class C
        {
            static void Use(long value) { }
            static void Mark() { }
            static void Set(out int value) => value = 1;

            static void Straight(int a, int b, byte small, long wide)
            {
                Use(a + b);           // busy-expressions: a + b, small + 1, (byte)(small + 1), wide * 2
                a = a + b;            // available-expressions: a + b
                small += 1;           // available-expressions: ; reaching-definitions: a@-1, b@0, small@0, wide@0
                wide = wide * 2;      // live-variables: wide; needed-variables:
            }

            static void Casts(int a, int b, uint u, long wide)
            {
                Use(a + wide);
                Use((long)a * b);
                Use((int)u >> 1);
                Use(a >>> 1);
                Use(u / 3);
                Mark();               // available-expressions: a + wide, (long)a * b, (int)u >> 1, (uint)a >> 1, u / 3
            }

            static bool Bits(uint u, int n)
            {
                Use(1 << n);
                Use(u ^ 0xEDB88320);
                return u == uint.MaxValue; // busy-expressions: u == 4294967295; available-expressions: n & 31, 1 << n, u ^ 3988292384
            }

            static void Stale(int a, int b)
            {
                b = a + (a = 2);
                Mark();               // partially-available-expressions:
                a = b;
                Mark();               // copies: a = b
                b = 0;
                Mark();               // copies:
            }

            static void Conditions(int a, int b, double x, string s)
            {
                if (a <= b) Mark();
                if (a == 3) Mark();
                if ((uint)a < (uint)b) Mark();
                if (x >= 2) Mark();
                Mark();               // available-expressions: a <= b, a == 3, (uint)a < (uint)b, x >= 2
            }

            static void Finally(int x, int y)
            {
                Mark();               // live-variables: y
                try
                {
                    Mark();
                    x = y + 1;
                }
                finally
                {
                    Mark();           // reaching-definitions: x@0, x@-4, y@0; live-variables: x; available-expressions:
                }

                Use(x);               // reaching-definitions: x@-7, y@0; must-reach-definitions: x@-7, y@0; available-expressions: y + 1
            }

            static void FinallyAssigns(int x, int y)
            {
                try
                {
                    x = y + 1;
                }
                finally
                {
                    y = 2;            // live-variables: x; needed-variables: x
                }

                Use(x + y);           // use-def: x@-7, y@-3; partially-available-expressions:
            }

            static int NestedFinally(int x, int y, int z)
            {
                try
                {
                    x = 1;            // live-variables: y
                }
                finally
                {
                    try { Mark(); }
                    finally
                    {
                        Mark();       // live-variables: x, y; busy-expressions:
                    }

                    z = y;
                }

                return x * z;         // copies: z = y; use-def: x@-13, z@-3
            }

            static int Catch(int a, int b, int x)
            {
                x = a / b;
                try
                {
                    b = 0;
                    x = a / b;
                    Mark();           // available-expressions: a / b
                    x = 3;            // def-use:
                }
                catch (Exception)
                {
                    return x;         // use-def: x@-10, x@-6; available-expressions:
                }

                return 0;
            }

            static void Out(int x, int y)
            {
                y = x + 1;
                Set(out x);           // available-expressions: x + 1; copies:
                y = x;                // available-expressions: ; reaching-definitions: x@0, x@-1, x@?, y@-2; must-reach-definitions: y@-2
                x = y;                // copies: y = x
                Mark();               // reaching-definitions: x@-1, y@-2; live-variables: x
                Mark();               // copies: ; must-reach-definitions: y@-3
            }

            static int Alias(int x, int y, bool first, scoped ref int r)
            {
                r = ref first ? ref x : ref y;
                x = y + 1;
                r = 5;                // available-expressions: y + 1; def-use:
                y = r;                // available-expressions: ; live-variables: r, x, y; must-reach-definitions: first@0, r@-3
                return r;             // needed-variables: r, x, y
            }

            static int Fields((int A, int B) pair)
            {
                pair.A = 1;
                Mark();               // live-variables: pair
                return pair.B;        // use-def: pair@0, pair@-2
            }

            static void Shadowed(int n)
            {
                for (int i = 0; i < n; i += 2)
                    n--;              // reaching-definitions: i@-1, n@0, n@+0; available-expressions: i < n
                for (int i = 9; i > n; i--)
                    Use(i);           // reaching-definitions: i@-1, n@0, n@-2; live-variables: i, n; use-def: i@-1
                Mark();               // reaching-definitions: n@0, n@-3; available-expressions:
            }

            static int Spilled(int a, int b, int unused)
            {
                unused = a > 0 ? b : 1; // needed-variables: a
                return 0;             // live-variables:
            }
        }
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SetsAreAsTheCommentsSay(bool optimize)
    {
        using var folder = new TemporaryFolder();
        using IProgram program = ProgramLoader.Open(new CSharpCompiler { Optimize = optimize }.Compile(folder.Root, Source));
        var actual = new Dictionary<(int, string), string?>();
        new Analyzer(program).Analyze(SetAnalyses.All, method =>
        {
            foreach (AnalysisFacts facts in method.Analyses)
            {
                foreach (LineFacts line in facts.Lines.Where(line => line.Place.Span is not null))
                    actual[(line.Place.Span!.Value.Line, facts.Analysis.Name)] = Listing.Spell(line.Before);
            }
        });

        var wrong = new List<string>();
        foreach (var (index, text) in Source.Split('\n').Index()
            .Where(line => line.Item.Contains("//", StringComparison.Ordinal)))
        {
            foreach (string[] claim in text.Split("//")[1].Split(';')
                .Select(claim => claim.Split(':', StringSplitOptions.TrimEntries)))
            {
                string expected =
                    RelativePlace().Replace(claim[1], place => $"@{index + 1 + int.Parse(place.ValueSpan[1..], provider: null)}");
                if (actual.GetValueOrDefault((index + 1, claim[0]), "no statement") is var found && found != expected)
                    wrong.Add(
                        $"{index + 1}: {text.Split("//")[0].Trim()} {claim[0]}: expected {{{expected}}}, found {{{found}}}");
            }
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    [Fact]
    public void WithoutAPdbPlacesAreInstructions()
    {
        using var folder = new TemporaryFolder();
        using IProgram program = ProgramLoader.Open(
            new CSharpCompiler { Pdb = PdbKind.None }.Compile(
                folder.Root, "class C { static void M(int a) { int b = a + 1; } }"));
        Workspace method = Listing.Load(program, "C.M");
        Assert.Equal(
            "V_0@IL_0004, a@0", Listing.Spell(method.Solve(Catalog.ReachingDefinitions).Before(method.Statements.All[^1])));
    }

    [GeneratedRegex(@"@[-+]\d+")]
    private static partial Regex RelativePlace();
}
