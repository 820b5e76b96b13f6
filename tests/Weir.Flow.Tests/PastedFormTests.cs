namespace Weir.Flow.Tests;

public class PastedFormTests
{
    [Theory]
    [InlineData("y ← 1; while x ≥ 1 { y ← y × x; x ← x − 1 } print y")]
    [InlineData("y <- 1\nwhile x <> 0 do\n y<-y*x\n x<-x – 1\nend\nprint(y)")]
    [InlineData("IN x; LOC y\r\ny := 1\r\nWHILE NOT x == 0 DO y := y * x; x := x - 1 END;\r\nPrint y")]
    [InlineData("1. y := 1\n2. if x ≤ 0 goto 6\n3. y := y * x\n4. x := x - 1\n5. goto 2\n6. print y\n7. end")]
    [InlineData("(1) y = 1\n(2) ifFalse x ≠ 0 goto (6)\n(3) y = y * x\n(4) x = x - 1\n(5) goto (2)\n(6) write y")]
    [InlineData("01) y = 1\n02) if x = 0 then goto 6\n03) y *= x\n04) x--\n05) go to 2\n06) print y\n07) halt")]
    [InlineData("10 y = 1\n20 if x > 0 goto 30 else goto 60\n30 y = y * x\n40 x -= 1\n50 goto 20\n60 print y")]
    [InlineData("y := 1\ntop:\n if x = 0 goto done\n y := y * x\n x := x - 1\n goto top\ndone:\n print y\nend:")]
    [InlineData("[y:=1]¹; while [x>1]² do ([y:=y*x]³; [x:=x-1]^4); [print y]5")]
    [InlineData("int_y = 1; /* C\n style */ while (x > 0 && !(x == 1)) { int_y *= x; x--; } print(int_y); // end")]
    [InlineData("var y; in x\nbegin\n y := 1;\n while x > 0 do begin y := y * x; x := x - 1 end;\n write(y)\nend.")]
    [InlineData("y := 1\nwhile true do\n if x = 0 then break fi\n y := y · x; x := x - 1\nod\nprint y")]
    [InlineData("y := 1\nwhile true do\n if x = 0 then break\n y := y * x\n x := x - 1\nend while\nprint y")]
    [InlineData("\uFEFFgro\u0308ße\u00A0:=\u200B 1 # ü\n• while x > 0 { größe := größe * x\vx := x - 1 }\rprint größe\u001A")]
    [InlineData("end := 1; out := x; while out > 0 do end := end * out; out := out - 1 end\nmod := end\nprint mod")]
    [InlineData("procedure f(n) { out r\n r := 1; if (n < 2) return\n call f(n - 1; r); r *= n }\nf(x, α₁'); print α₁'")]
    [InlineData("proc write { in n; print n * 24 }\nwrite(x)")]
    [InlineData("print x² * 4 + 45 mod x² + 1 div 2")]
    [InlineData("malloc p; p->next = null; p→n ← 24; print (p.n) *\n x\n + 0")]
    public void AFactorialRunsHoweverItIsWritten(string text) => Assert.Equal("120", Programs.Run(text, "x=5"));

    [Theory]
    [InlineData("if x < 0 { y := 1; } else if x = 0 { y := 2; } else { y := 3; }")]
    [InlineData("if x < 0 {\n y := 1\n}\nelse if x = 0\n{\n y := 2\n}\nelse\n{\n y := 3\n}")]
    [InlineData("if x < 0 then y := 1 else if x = 0 then y := 2 else y := 3 end")]
    [InlineData("if x < 0 then y := 1 else if x = 0 then y := 2 else y := 3 end end")]
    [InlineData("if x < 0 then y := 1 else if x = 0 then y := 2 else y := 3")]
    [InlineData("if x < 0 then\n y := 1\nelse\n if x = 0 then\n  y := 2\n else\n  y := 3\n end\nend")]
    [InlineData("if x < 0 then\n y := 1\nelsif x = 0 then\n y := 2\nelse\n y := 3\nend if;")]
    [InlineData("if (x < 0) y = 1;\nelse if (x == 0) y = 2;\nelse y = 3;")]
    [InlineData("if x < 0 then (y := 1) else (if x = 0 then [y := 2]^3 else [y := 3]^4)")]
    [InlineData("if x < 0 then y := 1 else y := 2; if x > 0 then y := 3 end end")]
    [InlineData("y := 2 + (x > 0); if x >= 0 then skip else if x > 0 goto 1; y := 1 end; 1: skip")]
    [InlineData("y := 2\nif x >= 0 then\n if x = 0 goto 1\nelse\n y := 0\nend\ny := y + 1\n1:")]
    [InlineData("y := 2 + (x > 0)\nwhile x < 0 do if x = 5 then skip else if x < 0 then y := 1 end end; x := 0 end")]
    public void AThreeWayChoiceRunsHoweverItIsWritten(string text)
    {
        string[] outputs = [.. Enumerable.Range(-1, 3).Select(x => Programs.Run(text + "\nprint y", $"x={x}"))];
        Assert.Equal(["1", "2", "3"], outputs);
    }

    [Theory]
    [InlineData("y := x<-1; print y", "x=-2", "1")]
    [InlineData("y<--x; print y", "x=2", "-2")]
    [InlineData("print x--1", "x=2", "3")]
    [InlineData("read(a); read b, c; print(a, b - c)", "", "7 -1")]
    [InlineData("print !x == 1; print not x == 1", "x=2", "0 1")]
    [InlineData("if x > 0 { y := 1; return y }\ny := 2\nreturn y", "x=0", "y=2")]
    [InlineData("y := nil; while x ≠ nil { t := x.cdr; x.cdr := y; y := x; x := t } print y", "x=[1,2]", "[2, 1]")]
    [InlineData("# nothing\n", "", "")]
    public void LookAlikesAreToldApart(string text, string inputs, string expected) =>
        Assert.Equal(expected, Programs.Run(text, inputs, "7 8,9"));

    [Theory]
    [InlineData("y := b + a; a := 1", "b a")]
    [InlineData("if c { y := 1 } print y", "c y")]
    [InlineData("goto 2; 1: print y; goto end; 2: y := 1; goto 1", "")]
    [InlineData("goto end; print never", "")]
    [InlineData("proc f { in a; out r; r := a } f(x, y); print y; p.next := 1", "x p")]
    public void WithoutDeclarationsWhatIsReadFirstIsAnInput(string text, string inputs) =>
        Assert.Equal(inputs, string.Join(' ', Programs.Parse(text).Inputs));

    [Fact]
    public void AChainedComparisonGetsAWarning() =>
        Assert.StartsWith("p.flow:1:14: this compares the 0 or 1", Assert.Single(Programs.Parse("print 0 <= i < n").Warnings));
}
