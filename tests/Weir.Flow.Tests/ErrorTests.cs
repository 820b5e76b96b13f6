namespace Weir.Flow.Tests;

public class ErrorTests
{
    [Theory]
    [InlineData("x := 1 + ;", "1:10: expected an expression, but found ';'.")]
    [InlineData("x := 1 +\ny := 2", "1:9: expected an expression, but found the end of the line.")]
    [InlineData("1: x := \n2: y := 2", "1:8: expected an expression")]
    [InlineData("1. x := 1 +\n2. y := 2", "1:12: expected an expression")]
    [InlineData("x := 1 +\nprint x", "1:9: expected an expression")]
    [InlineData("x := (1 + 2\ny := 2", "1:12: expected ')'")]
    [InlineData("x := 1 y := 2", "1:8: expected ';' or a new line, but found 'y'.")]
    [InlineData("x := 1.5", "1:7: expected ';' or a new line, but found '.'. Numbers are integers.")]
    [InlineData("x := 1 @ 2", "1:8: expected ';' or a new line, but found '@'.")]
    [InlineData("x := \u001B", "1:6: expected an expression, but found the character U+001B.")]
    [InlineData("x := a[i]", "1:7: expected ';' or a new line, but found '['. There are no arrays")]
    [InlineData("x := f(1)", "1:7: expected ';' or a new line, but found '('. A call is a statement")]
    [InlineData("x := 9223372036854775808", "1:6: expected an integer that fits in 64 bits")]
    [InlineData("whiel x > 0 { }", "1:7: expected ':=' after 'whiel', but found 'x'. Did you mean 'while'?")]
    [InlineData("for i := 1 to 5", "1:5: expected ':=' after 'for', but found 'i'. Loops are written with 'while'")]
    [InlineData("if x > 0 y := 1", "1:10: expected '{', 'then' or 'goto', but found 'y'.")]
    [InlineData("while x > 0 {\n x := 0\n", "2:8: expected '}' to close the '{' of line 1, but found the end of the file.")]
    [InlineData("while x > 0 do\n x := 0\nprint x", "3:8: expected 'end' to close the 'while' of line 1")]
    [InlineData("while x > 0 do x := 0; print x", "1:31: expected 'end' to close the 'while' of line 1")]
    [InlineData("while (x > 0) x--\n  print x", "2:3: is this statement part of the 'while' before it?")]
    [InlineData("if (a)\n{ if (b) skip;\n  if (c) skip;\nelse skip; }", "3:3: is this statement part of the 'if' before it?")]
    [InlineData("if a {\n  if (b) skip;\nelse skip; }", "3:1: which 'if' does this belong to?")]
    [InlineData("x := 1\n}", "2:1: expected a statement, but found '}', and no block is open here.")]
    [InlineData("in x: lst(next);", "1:7: expected 'list' or 'tree'")]
    [InlineData("loc do;", "1:5: expected a variable's name, but found 'do'. That word is reserved.")]
    [InlineData("proc f { skip\nproc g { }", "2:1: a procedure cannot be inside a block.")]
    [InlineData("/* x := 1", "1:1: expected a statement, but found '/*'. This comment has no '*/'.")]
    [InlineData("again: goto agian", "1:13: there is no label 'agian' in 'main'. Did you mean 'again'?")]
    [InlineData("1: goto 3", "1:9: there is no label '3' in 'main'.")]
    [InlineData("proc f { goto a } a: skip", "1:15: there is no label 'a' in 'f'.")]
    [InlineData("a: skip\na: skip", "2:1: the label 'a' is already on line 1.")]
    [InlineData("if 1 { break }", "1:8: 'break' is outside any 'while' loop.")]
    [InlineData("continue", "1:1: 'continue' is outside any 'while' loop.")]
    [InlineData("in Count; print count", "1:17: 'count' is not declared. Did you mean 'Count'?")]
    [InlineData("in x; y := x", "1:7: 'y' is not declared. Add it to 'loc' or 'in'")]
    [InlineData("in x; out x; loc x;", "1:18: 'x' is already declared.")]
    [InlineData("in x, x;", "1:7: 'x' is already declared.")]
    [InlineData("proc fib { } fob()", "1:14: there is no procedure 'fob'. Did you mean 'fib'?")]
    [InlineData("proc f { } proc f { }", "1:17: there is already a procedure 'f'.")]
    [InlineData("proc f { in a; out r; } f(1)", "1:25: 'f' takes 1 value and then 1 result variable, as in f(a, r), but this call has 1 argument.")]
    [InlineData("proc f { in a; out r; } f(1, 2)", "1:30: expected a variable to take the result 'r' of 'f'.")]
    [InlineData("in x; return x", "1:14: 'x' is returned, but is not an output.")]
    [InlineData("return x\nreturn y", "2:8: an earlier 'return' names another variable")]
    public void AnErrorPointsAtItsCause(string text, string expected) =>
        Assert.StartsWith("p.flow:" + expected, Programs.ErrorOf(text));

    [Fact]
    public void TheCaretFollowsTabs() =>
        Assert.EndsWith("\n  \tx := * 2\n  \t     ^", Programs.ErrorOf("skip\r\n\tx := * 2\r\nskip"));

    [Fact]
    public void ALongLineIsCutAroundTheCaret()
    {
        string padding = string.Concat(Enumerable.Repeat("x := 1; ", 1000));
        string[] lines = Programs.ErrorOf(padding + "?" + padding).Split('\n');
        Assert.InRange(lines[1].Length, 100, 220);
        Assert.Equal('?', lines[1][lines[2].Length - 1]);
    }
}
