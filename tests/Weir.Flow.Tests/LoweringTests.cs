using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public class LoweringTests
{
    public static TheoryData<string> Textbook =>
        [.. Directory.GetFiles(Repository.PathOf("examples/textbook"),
            "*.flow").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Textbook))]
    public void OnlyTheExitOfATextbookProgramAndAnEmptyEntryHaveNoStatement(string name)
    {
        FlowProgram program = FlowProgram.Open(Repository.Textbook(name));
        for (int method = 0; method < program.MethodCount; method++)
        {
            string[] blocks = Blocks(program, method);
            Assert.Equal(">", blocks[^1]);
            Assert.All(blocks.Skip(1).SkipLast(1), block => Assert.False(block.StartsWith('>')));
        }
    }

    /// <summary>Each block is shown as the lines of its statements, and its successors.</summary>
    [Theory]
    [InlineData("", ">1 >")]
    [InlineData("1: skip\n2: skip\n3: if x goto 7\n4: skip\n5: skip\n6: goto 3", "1,2>1 3>3,2 4,5,6>1 >")]
    [InlineData("while x {\nx := 0\n}\nskip", ">1 1>2,3 2>1 4>4 >")]
    [InlineData("if x {\nskip\n} else if y {\nskip\n}\nskip", "1>1,2 2>4 3>3,4 4>4 6>5 >")]
    [InlineData("skip\nunused: skip\ngoto end\nskip\nskip", "1,2,3>2 4,5>2 >")]
    [InlineData("skip\nwhile x { }", "1>1 2>1,2 >")]
    [InlineData("if not (a or b) and c {\nskip\n}", "1>4,1 1>4,2 1>3,4 2>4 >")]
    [InlineData("skip\nwhile x {\nif y {\nbreak\n}\ncontinue\n}", "1>1 2>2,5 3>3,4 4>5 6>1 >")]
    public void BlocksAreMaximalAndInSourceOrder(string text, string expected) =>
        Assert.Equal(expected, string.Join(' ', Blocks(Programs.Parse(text), 0)));

    [Fact]
    public void EachOpKnowsItsExpressionAndItsStatement()
    {
        const string Text = "in a; out y; 7: while (a + 1) * -2 - a < 0 { y := -a; }";
        FlowProgram program = Programs.Parse(Text);
        ISourceMap map = program.SourceMapOf(program.Main);
        static string TextOf(SourceSpan? span) => span is { } s ? Text[(s.Column - 1)..(s.EndColumn - 1)] : "_";
        Op[] ops = Programs.Lower(program)[0].Ops.ToArray();

        Assert.Equal(
            "_|a|1|a + 1|-2|(a + 1) * -2|a|(a + 1) * -2 - a|0|(a + 1) * -2 - a < 0|(a + 1) * -2 - a < 0|a|-a|y := -a|_|y|_",
            string.Join('|', ops.Select(op => TextOf(map.SpanOf(op.Origin)))));
        Assert.Equal(["_", "while (a + 1) * -2 - a < 0", "y := -a"],
            ops.Select(op => TextOf(map.StatementOf(op.Origin))).Distinct());
    }

    [Theory]
    [InlineData("out y; in b, a; y := a < b", "b:i64 a:i64 y:i64")]
    [InlineData("in x: list(next); loc p, n, m; p := x.next; n := p.key + 1; m := p.key", "x:ref p:ref n:i64 m:opaque")]
    [InlineData("loc a, b; b := a; a := 1; a := nil", "a:opaque b:opaque")]
    [InlineData("proc id { in v; out v; } loc a, b; id(1, a); id(nil, b)", "a:opaque b:opaque")]
    [InlineData("loc p, q; malloc p; q := p.never", "p:ref q:ref")]
    [InlineData("in p; print p.next", "p:opaque")]
    [InlineData("in a; print not a", "a:i64 :u1:64")]
    public void SlotsHaveTheTypeOfAllThatCanReachThem(string text, string expected)
    {
        FlowProgram program = Programs.Parse(text);
        ISourceMap map = program.SourceMapOf(program.Main);
        Assert.Equal(expected, string.Join(' ',
            Programs.Lower(program)[^1].Slots.ToArray().Select((slot, i) => $"{map.NameOf(new SlotId(i), 0)}:{slot.Type}")));
    }

    [Fact]
    public void MethodsAndSymbolsHaveNames()
    {
        FlowProgram program = Programs.Parse("proc main { in p; p.next := p } proc g { } malloc q; main(q); print q.key");
        Assert.Equal(["main", "g", "<main>"],
            Enumerable.Range(0, program.MethodCount).Select(method => program.NameOf(new MethodId(method))));
        Assert.Equal(["next", "cell", "main", "key"],
            Programs.Lower(program).SelectMany(body => body.Ops.ToArray()).Select(op => program.Describe(op)).OfType<string>());
    }

    private static string[] Blocks(FlowProgram program, int method)
    {
        Body body = Programs.Lower(program)[method];
        ISourceMap map = program.SourceMapOf(new MethodId(method));
        return [.. body.Ops.ToArray().GroupBy(op => op.Block.Index).OrderBy(block => block.Key).Select(block =>
            string.Join(',', block.Select(op => map.StatementOf(op.Origin)?.Line).OfType<int>().Distinct())
            + ">" + string.Join(',', body.Flow.Graph.Successors(block.Key).ToArray()))];
    }
}
