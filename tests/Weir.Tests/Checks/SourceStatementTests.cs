using Weir.Cil;

namespace Weir.Tests;

public sealed class SourceStatementTests
{
    [Theory]
    [InlineData("a.cs", "if (a < b == c && F<int>(d) >= e[0] + 1)", "a < b", "a < b == c", "F<int>(d) >= e[0] + 1")]
    [InlineData("a.cs", "y = (int?)a.b?.c ?? (!d ? 1 : 2);", "a.b?.", "(int?)a.b?.c ??", "!d")]
    [InlineData("a.cs", "return a switch { 1 => b > 2, _ => c } || d is 1 or 2 or 3;")]
    [InlineData("a.vb", "If Not ok OrElse s IsNot Nothing AndAlso t = \"a \"\" = b\" Then ' x = 1", "Not ok", "s IsNot Nothing",
        "t = \"a \"\" = b\"")]
    [InlineData("a.vb", "Case Is > 7, a = b")]
    [InlineData("a.vb", "Return If(s, t)", "If(s,")]
    [InlineData("a.fs", "if x &&& 1 <> 0 (* a = b *) && f<'T> y = 'c' then", "x &&& 1 <> 0", "f<'T> y = 'c'")]
    public void FindsTheTestsOfEachLanguage(string file, string text, params string[] expected) =>
        Assert.Equal(expected, TestsIn(file, text));

    [Fact]
    public void TakesAnyText()
    {
        string[] pieces =
            [.. "( ) [ ] { } \" \"\"\" $ @ ' \\ ? : ?. ?? , ; ! < > == && is not or switch if x 1 /* // (* \n".Split(' '), " "];
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(24)));
            Assert.All(((string[])["a.cs", "a.vb", "a.fs"]).SelectMany(file => TestsIn(file, text)), test =>
                Assert.NotEqual("", test));
        }
    }

    private static string[] TestsIn(string file, string text)
    {
        var statement = new SourceStatement(new Tokenizer(text, new SourceDocument(file, text).Language).Read(0, text.Length));
        return [.. statement.Tests().Select(test => statement.OffsetsOf(test.Whole))
            .Select(range => text[range.Start..range.End])];
    }
}
