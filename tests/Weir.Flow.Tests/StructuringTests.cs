using Weir.Testing;

namespace Weir.Flow.Tests;

public sealed class StructuringTests
{
    public static TheoryData<StructuringMethod> Methods => [StructuringMethod.Flags, StructuringMethod.Copying];

    [Theory]
    [MemberData(nameof(Methods))]
    public void AStructuredProgramStaysAsItIs(StructuringMethod method)
    {
        const string Text = "# Counts down.\r\nWHILE x ≥ 2 DO\r\n  x ← x − 1\r\nEND";
        Assert.Equal(Text, GotoElimination.Structure(Programs.Parse(Text), method).Text);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void JumpsThatFormALoopAndAChoiceNeedNeitherFlagNorCopy(StructuringMethod method) => Assert.Equal(
        "in x, y;\nwhile x != 0 {\n  if x >= 5 and y >= 0 {\n    print 1;\n  } else {\n    print 2;\n  }\n  x := x - 1;\n}\n",
        Structure("1: if x = 0 goto 9\n2: if x < 5 goto 6\n3: if y < 0 goto 6\n4: print 1\n5: goto 7\n6: print 2\n7: x--\n8: goto 1",
            method));

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnUnassignedVariableStillStopsTheRun(StructuringMethod method)
    {
        var program = Programs.Parse(Structure("in a; out x; if a goto end; x := 1;", method));
        Assert.Equal(FailureKind.UnassignedVariable, new Interpreter(program).Run("a=1").Failure?.Kind);
    }

    /// <summary>Every statement jumps anywhere, so large graphs reach the limits on growth, rounds and nesting.</summary>
    [Theory]
    [InlineData(6, 300)]
    [InlineData(15, 150)]
    [InlineData(60, 20)]
    [InlineData(1500, 1)]
    public void TangledJumpsKeepTheirMeaningWithinTheGrowthLimit(int size, int count)
    {
        for (int seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            int reach = seed % 2 == 0 ? size : 5;
            string text = "in x; out x; loc fuel; fuel := 40;\n" + string.Concat(Enumerable.Range(0, size).Select(line =>
            {
                int target = Math.Clamp(line + random.Next(-reach, reach + 1), 0, size);
                return $"{line}: x := x * 31 + {line}; " + (target > line
                    ? $"if x % 7 > 1 goto {target};\n" : $"fuel := fuel - 1; if fuel > 0 and x & 8 goto {target};\n");
            }));
            foreach (StructuringMethod method in Enum.GetValues<StructuringMethod>())
            {
                string copy = Check(text, method, "x=1", "x=-5", "x=77");
                int growth = method == StructuringMethod.Flags ? 1 : GotoElimination.MaxGrowth;
                Assert.InRange(Own(copy), Own(text), growth * Own(text));
            }
        }

        // The statements and tests that are no flag's.
        static int Own(string text) =>
            Count(text, "x * 31") + Count(text, "x % 7") + Count(text, "x & 8") + Count(text, "fuel :=");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void DeepLoopsAndLongRowsOfExitsStayWithinTheNestingLimit(StructuringMethod method)
    {
        static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));
        Check(Repeat(600, i => $"print {i}; if x = {i} goto end;\n"), method, "x=0", "x=400", "x=-1");
        Check(Repeat(600, i => $"L{i}: x++; while x % 3 {{ x++; if x = 700 goto end; }}\n") + "print x", method, "x=0", "x=1000");
        foreach (int depth in (int[])[99, 600])
            Check(Repeat(depth, i => $"L{i}: x++;\n") + Repeat(depth, i =>
                $"print x; if x % 1009 = {i} goto L{depth - 1 - i};\n"), method, "x=0", "x=20");
    }

    [Fact]
    public void TheTextbookProgramNeedsNoFlagWhenCopied()
    {
        string text = File.ReadAllText(Repository.PathOf("examples/textbook/irreducible.flow"));
        Assert.StartsWith("in n, c; out s;\n", Check(text, StructuringMethod.Copying, "n=3 c=0", "n=3 c=1"),
            StringComparison.Ordinal);
        Assert.Equal(1, Count(Check(text, StructuringMethod.Flags, "n=3 c=0", "n=3 c=1"), "s * 2"));
    }

    private static string Structure(string text, StructuringMethod method) =>
        GotoElimination.Structure(Programs.Parse(text), method).Text;

    private static string Check(string text, StructuringMethod method, params string[] inputs)
    {
        string copy = Structure(text, method);
        Assert.DoesNotContain("goto", copy, StringComparison.Ordinal);
        var (before, after) = (new Interpreter(Programs.Parse(text)), new Interpreter(Programs.Parse(copy)));
        foreach (string[] input in inputs.Select(each => each.Split(' ')))
            Assert.Equal(Programs.Show(before.Run(input)), Programs.Show(after.Run(input)));
        return copy;
    }

    private static int Count(string text, string part) => text.AsSpan().Count(part);
}
