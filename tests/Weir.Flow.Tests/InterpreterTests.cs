using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public class InterpreterTests
{
    [Theory]
    [InlineData("factorial", "x=3", "y=6")]
    [InlineData("factorial", "x=5", "y=120")]
    [InlineData("fibonacci", "n=10", "r=55")]
    [InlineData("folding", "", "42")]
    [InlineData("paths", "c=1", "z=5")]
    [InlineData("range", "", "y=0")]
    [InlineData("callers", "t=1", "p=3 q=6 s=5")]
    [InlineData("dag", "x=2 y=3", "u=10 v=40")]
    [InlineData("polynomial", "x=2 a=1 b=2 c=3 d=4 e=5 f=6", "g=66128")]
    [InlineData("invariant", "a=6 b=7 n=3 d=0", "s=126 k=1")]
    [InlineData("invariant", "a=6 b=7 n=3 d=2", "s=135 k=2")]
    [InlineData("invariant", "a=6 b=7 n=0 d=2", "s=0 k=1")]
    [InlineData("induction", "", "s=3176")]
    [InlineData("irreducible", "n=3 c=0", "s=14")]
    [InlineData("scale", "rounds=2", "43 200 7 303")]
    [InlineData("reverse", "x=[1,2,3]", "y=[3, 2, 1]")]
    [InlineData("reverse", "x=[]", "y=nil")]
    public void TheTextbookProgramsGiveTheirValues(string name, string inputs, string expected) =>
        Assert.Equal(expected, Programs.Run(FlowProgram.Open(Repository.Textbook(name)), inputs, "2 43\r\n3 7"));

    [Theory]
    [InlineData("1 + 2 * 3, 10 - 3 - 2, 1 << 2 + 1, 1 | 6 ^ 3 & 2, 5 & 3 = 1, 1 or 0 and 0, not 0 and 0", "7 5 8 5 1 1 0")]
    [InlineData("-2 ** 2, (-2) ** 2, 2 ** 3 ** 2, 0 ** 0, 2 ** 64, 2 ** 3 * 2, 2 ** - -3 * 2, ~1 ** 2", "-4 4 512 1 0 16 16 -2")]
    [InlineData("-7 / 2, -7 % 2, 7 % -2, 1 << 65, -8 >> 1, 1 << -1", "-3 -1 1 2 -4 -9223372036854775808")]
    [InlineData("-9223372036854775808 / -1, -9223372036854775808 % -1, 9223372036854775807 + 1 < 0", "-9223372036854775808 0 1")]
    [InlineData("0xFFFFFFFFFFFFFFFF, 0b101, true + true, 2 and 3, 0 and 1 / 0, 2 or 1 / 0, nil = 0, not nil", "-1 5 2 1 0 1 0 1")]
    public void OperatorsMeanWhatTheManualSays(string expressions, string expected) =>
        Assert.Equal(expected, Programs.Run("print " + expressions));

    [Theory]
    [InlineData("i := 0; while i < 5 { i++; if i = 2 { continue } while true { break } if i = 4 { break } print i } print 9", "1 3 9")]
    [InlineData("i := 5; goto inside; while i < 7 { print 0; inside: i++; print i }", "6 0 7")]
    [InlineData("proc swap { in a, b; out b, a; } x := 1; y := 2; swap(x, y, x, y); print x, y", "2 1")]
    [InlineData("proc f { in x; x := 9; goto end; print x } x := 1; f(x); print x", "1")]
    [InlineData("malloc p; malloc q; p.l := q; p.r := q; print p, p = q, p.l = q", "{l: #1={}, r: #1} 0 1")]
    public void ControlAndCellsBehave(string text, string expected) => Assert.Equal(expected, Programs.Run(text));

    [Theory]
    [InlineData("print 1\nprint 2 + 1 % 0", FailureKind.DivisionByZero, 2, 11)]
    [InlineData("print 2 ** -1", FailureKind.NegativeExponent, 1, 7)]
    [InlineData("malloc p\np.next.next := p", FailureKind.NilDereference, 2, 1)]
    [InlineData("loc x\nprint x", FailureKind.UnassignedVariable, 2, 7)]
    [InlineData("proc f {\nout r }\nf(x)", FailureKind.UnassignedVariable, 2, 5)]
    [InlineData("proc f { in n; loc t; if n { t := 1 } print t }\nf(1); f(0)", FailureKind.UnassignedVariable, 1, 45)]
    [InlineData("print nil < 1", FailureKind.WrongKind, 1, 7)]
    [InlineData("x := 1; print x.next", FailureKind.WrongKind, 1, 15)]
    [InlineData("read x\nread x", FailureKind.BadRead, 2, 1)]
    [InlineData("skip\n1: goto 1", FailureKind.StepLimit, 2, 4)]
    [InlineData("proc f {\nloc a, b, c, d, e, g, h, i, j, k, l, m, n, o, p; f() } f()", FailureKind.MemoryLimit, 2, 50)]
    public void AFailureHasItsPlace(string text, FailureKind kind, int line, int column)
    {
        RunFailure? failure =
            new Interpreter(Programs.Parse(text)) { StepLimit = 1_000_000, Input = new StringReader("1 one") }.Run().Failure;
        Assert.Equal((kind, line, column), (failure?.Kind, failure?.Span.Line, failure?.Span.Column));
    }

    [Theory]
    [InlineData("", "no value is given for 'count', 'x'. Add, for example: count=5 x=[1,2,3]")]
    [InlineData("cuont=1", "there is no input 'cuont'. Did you mean 'count'?")]
    [InlineData("z=1", "there is no input 'z'. The program's inputs are: count, x.")]
    [InlineData("count=1 count=2", "the input 'count' is given twice.")]
    [InlineData("5", "'5' is not an input.")]
    [InlineData("count=1.5", "in the input 'count', expected nothing more, but found '.5'.")]
    [InlineData("count=99999999999999999999", "in the input 'count', expected a 64-bit integer")]
    [InlineData("count=[1]", "in the input 'count', expected a 64-bit integer, but found '[1]'. To pass a list, declare")]
    [InlineData("x=3", "in the input 'x', expected '['")]
    [InlineData("x=[1,2", "in the input 'x', expected ',' or ']', but found its end.")]
    [InlineData("x=[{next:1}]", "in the input 'x', expected a selector that holds numbers (value)")]
    public void ABadInputIsExplained(string inputs, string expected) =>
        Assert.StartsWith("p.flow: " + expected,
            Assert.Throws<InputException>(() => Programs.Run("in count, x: list(next);", inputs)).Message);

    [Theory]
    [InlineData("in x: list(n); print x.key, x.n.weight", "x=[{key:1,weight:2},{weight:-3}]", "1 -3")]
    [InlineData("in t: tree(l, r); print t", "t=[2,[],[3,4]]", "{r: {l: {value: 4}, value: 3}, value: 2}")]
    [InlineData("in x: list(n); x.n.back := x; print x", "x=[1,2]", "#1={n: {back: #1, value: 2}, value: 1}")]
    public void HeapInputsFillTheDataSelectors(string text, string inputs, string expected) =>
        Assert.Equal(expected, Programs.Run(text, inputs));

    [Fact]
    public void OperationsAndStepsAreCounted()
    {
        FlowProgram program = FlowProgram.Open(Repository.Textbook("factorial"));
        RunResult result = new Interpreter(program) { StepLimit = 23 }.Run("x=5");
        Assert.Equal([new("=", 6), new("+", 5), new("*", 5)], result.Operations);
        Assert.Equal((23, null), (result.Steps, result.Failure));
        Assert.Equal(FailureKind.StepLimit, new Interpreter(program) { StepLimit = 22 }.Run("x=5").Failure?.Kind);
    }

    [Fact]
    public void PrintsGoToTheWriterUpToAFailure()
    {
        using var output = new StringWriter { NewLine = "\n" };
        RunResult result = new Interpreter(Programs.Parse("print 1; print 1 / 0")) { Output = output }.Run();
        Assert.Equal(("1\n", "p.flow:1:16: division by zero."), (output.ToString(), result.Failure?.ToString()));
    }

    [Fact]
    public void TheObserverSeesEachCallsOwnVariables()
    {
        var log = new Log();
        FlowProgram program = Programs.Parse("proc f { in a; out r;\nr := a + 1 }\nin x; loc y;\nf(x, y)\nif y < 0 { }");
        new Interpreter(program) { Observer = log }.Run("x=1");
        Assert.Equal(
            ["> m1 4 d0 x=1 y=unassigned", "> m0 2 d1 a=1 r=unassigned",
                "< m0 2 d1 a=1 r=2", "< m1 4 d0 x=1 y=2", "> m1 5 d0 x=1 y=2", "<False m1 5 d0 x=1 y=2"],
            log);
    }

    private sealed class Log : List<string>, IRunObserver
    {
        public void Before(RunState state) => Add(">", state);

        public void After(RunState state) => Add("<", state);

        private void Add(string mark, RunState state) =>
            Add($"{mark}{state.Outcome} m{state.Method.Index} {state.Statement.Line} d{state.Depth} "
                + $"{state.NameOf(0)}={state.Values[0]} {state.NameOf(1)}={state.Values[1]}");
    }
}
