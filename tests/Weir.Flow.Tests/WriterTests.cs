using System.Text;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public sealed class WriterTests
{
    [Theory]
    [InlineData("x := a - (b - c) - a * (b + c) / -2;")]
    [InlineData("x := (-2) ** (a & 3) + -a ** 2 + (a ** 2) ** 3 + a ** b ** 2 - -(-b) + ~(a | b);")]
    [InlineData("x := (a < b) = (b < c);")]
    [InlineData("x := a and b or not c;")]
    [InlineData("x := a and (b and c) or (a or c);")]
    [InlineData("x := a / b + (b > 0 and c / b > 1) * (not a);")]
    [InlineData("if not (a and b) { x := 1; } else if a or (b or c) and a > 0 { x := 2; } else { x := 3; }")]
    [InlineData("x := 0; if a { if b { x := 1; } }")]
    [InlineData("x := 0; while a and x < 9 { x := x + 1; if b { print x; break; } print 0; }")]
    [InlineData("x := 0; while not x { if a { if b { x := 2; continue; } print 1; } x := 1; }")]
    [InlineData("x := 0; while true { x := x + 1; if x > a { break; } while b > x { b := b - 1; } }")]
    [InlineData("malloc x; malloc x.next; read x.next.key; read a; x.key := x.next.key + a;")]
    [InlineData("x := 0; if a goto inner; while x < b { print x; inner: x := x + 1; }")]
    public void AProgramComesBackAsItWasWritten(string statements)
    {
        string text = $"in a, b, c; out x; {statements}";
        Assert.Equal(text, OneLine(Rewrite(text)));
    }

    [Fact]
    public void CallsShapesAndNamesThatAreKeywordsStay()
    {
        const string Text = "proc f { in end; out read, mod; read := end; mod := read % 2; } "
            + "in l: list(next), t: tree(left, right); out x, y; f(l.next = t.left, x, y); f(x, y, y);";
        Assert.Equal(Text, OneLine(Rewrite(Text)));
    }

    [Fact]
    public void AProgramWithoutDeclarationsKeepsItsInputs() =>
        Assert.Equal("in b, a; out y; y := b;", OneLine(Rewrite("y := b; if false { y := a; } return y;")));

    [Fact]
    public void AProcedureThatIsNotReplacedStaysAsItIsWritten() => Assert.Equal(
        "# first\nproc f(a) begin print(a) end # rest\nin n;\nf(n + 1);\n",
        Rewrite("# first\nproc f(a) begin print(a) end # rest\nf(n+1)", only: 1));

    [Theory]
    [InlineData("in a; out x; if a { x := 1; }")]
    [InlineData("in a; loc x; while a { print x; x := 1; }")]
    public void AMethodThatMayReadAnUnassignedVariableIsRefused(string text) =>
        Assert.Contains("'x'", Assert.Throws<UnwritableBodyException>(() => Rewrite(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void AValueKeepsItsPlaceWhenItsVariableChanges()
    {
        // The old a is still needed after a is assigned, and the quotient must be computed before the print.
        string text = Rewrite("in a, t1; out x; loc q; q := 1 / t1; print 7; a := 5; x := a + q;", (body, editor) =>
        {
            ValueId[] Ops(Opcode code) =>
                [.. Enumerable.Range(0, body.OpCount).Select(op => new ValueId(op)).Where(op => body[op].Code == code)];
            editor.Replace(Ops(Opcode.LoadSlot)[1], editor.Load(new ValueId(0), new SlotId(0)));
            editor.Replace(Ops(Opcode.LoadSlot)[2], Ops(Opcode.Divide)[0]);
            editor.Remove(Ops(Opcode.StoreSlot)[0]);
        });
        Assert.Equal("in a, t1; out x; loc t2, t3; t2 := a; t3 := 1 / t1; print 7; a := 5; x := t2 + t3;", OneLine(text));
    }

    [Theory]
    [InlineData("out p; if false { p := nil; p.b := 1; } malloc p; p.a := 1; p.b := 2;", "")]
    [InlineData("in l: list(next); out l; if false { print l.key + l.weight; }", "l=[{key:1,weight:2}]")]
    [InlineData("if false { print l.next.key; } print l;", "l=[1,2]")]
    public void CellsStayTheSameWhenSelectorsAreNoLongerMentioned(string text, string inputs) =>
        Assert.Equal(Programs.Run(text, inputs), Programs.Run(Rewrite(text), inputs));

    [Fact]
    public void LongChainsAndSequencesNeedNoGoto()
    {
        static string Repeat(Func<int, string> part) => string.Concat(Enumerable.Range(0, 600).Select(part));
        string text = $"in a; out x; x := a{Repeat(i => $" + {i} * a")}; if a{Repeat(i => $" and a != {i + 5}")} {{ print 1; }}"
            + $"{Repeat(i => $"if a = {i} {{ print {i}; }} else ")} {{ print -1; }} "
            + Repeat(i => $"if a > {i} {{ x := x + 1; }}");
        string copy = Rewrite(text);
        Assert.DoesNotContain("goto", copy, StringComparison.Ordinal);
        foreach (string input in (string[])["a=0", "a=3", "a=500", "a=9000"])
            Assert.Equal(Programs.Run(text, input), Programs.Run(copy, input));
    }

    [Fact]
    public void RandomProgramsExecuteNoMoreOperationsAndNeedNoFlag()
    {
        const FlowFeatures WithoutGotos = FlowFeatures.All & ~FlowFeatures.Gotos;
        for (int seed = 0; seed < 200; seed++)
        {
            string text = RandomFlowPrograms.Generate(seed, seed % 2 == 0 ? FlowFeatures.All : WithoutGotos);
            string copy = Rewrite(text);
            Assert.DoesNotContain("flag", copy, StringComparison.Ordinal);
            Assert.True(Operations(copy) <= Operations(text), $"{text}\nbecame\n{copy}");

            long Operations(string program) => new Interpreter(Programs.Parse(program)) { Input = RandomFlowPrograms.Reads(seed) }
                .Run(RandomFlowPrograms.Inputs(seed)).Operations.Sum(count => count.Value);
        }
    }

    private static string OneLine(string text) =>
        string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));

    private static string Rewrite(string text, Action<Body, BodyEditor>? edit = null, int? only = null)
    {
        FlowProgram program = Programs.Parse(text);
        using IProgramWriter writer = program.CreateWriter();
        foreach (var (method, body) in Programs.Lower(program).Index().Where(each => each.Index == (only ?? each.Index)))
        {
            var editor = new BodyEditor();
            editor.Reset(body);
            edit?.Invoke(body, editor);
            if (editor.HasEdits)
                editor.Apply();
            writer.Replace(new MethodId(method), body);
        }

        WrittenFile written = writer.Finish(0, "");
        Assert.Null(written.Refusal);
        return Encoding.UTF8.GetString(written.Code!);
    }
}
