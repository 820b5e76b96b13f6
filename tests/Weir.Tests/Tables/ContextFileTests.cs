using System.Text;
using Weir.Core;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

public class ContextFileTests
{
    private const string Animals = "swims|flies / duck XX / fish X. / stone ..";

    [Fact]
    public void ThePlanetsGiveTheTextbooksLattice()
    {
        FormalContext planets = ContextFile.Read(Repository.PathOf("examples/textbook/planets.csv"));
        ConceptLattice lattice = ConceptLattice.Of(planets);
        Assert.Equal((12, 18), (lattice.Concepts.Count, lattice.Diagram.EdgeCount));
        Assert.Equal(
            ["Mercury", "Venus"],
            lattice.Concepts.Single(concept => concept.OwnAttributes.Contains("no moon")).OwnObjects);
        Assert.Contains("{no moon} → {small, near}", CanonicalBasis.Of(planets).Select(implication => implication.ToString()));
    }

    [Theory]
    [InlineData("name,swims,flies\nduck,x,x\nfish,x,\nstone,,\n")]
    [InlineData(",swims,flies\r\nduck,X,X\rfish,X\nstone")]
    [InlineData("name;swims;flies\nduck;1;1,0\nfish;1;0\nstone;0;0\n")]
    [InlineData("\tswims\tflies\nduck\tyes\tYes\nfish\tYES\tno\nstone\t\t-\n")]
    [InlineData(",swims,flies\nduck,✓,✔\uFE0F\nfish,✅,✗\nstone,❌,\n")]
    [InlineData(",swims,flies\nduck,✗,✗\nfish,✗,\nstone,,\n")]
    [InlineData(",swims,flies\nduck,x,✓\nfish,yes,\nstone,,\n")]
    [InlineData(";swims;flies\nduck;WAHR;WAHR\nfish;WAHR;FALSCH\nstone;FALSCH;FALSCH\n;FALSCH;FALSCH\n")]
    [InlineData("Animals, plants, stones, and more\n\nname;swims;flies\nduck;x;x\nfish;x;\nstone;;\n")]
    [InlineData("Animals,,\n,,\nname,swims,flies\n,,\nduck,x,x\n\n   \nfish,x,\nstone,,\n,,\n\n")]
    [InlineData("Exported,2016-04-14\n,Abilities,\nname,swims,flies\nduck,x,x\nfish,x,\nstone,,\n")]
    [InlineData("Version,1\nname,swims,flies\nduck,x,x\nfish,x,\nstone,,\n")]
    [InlineData("sep=|\nname|swims|flies\nduck|x|x\nfish|x|\nstone||\n")]
    [InlineData("```csv\nname,swims,flies\nduck,x,x\nfish,x,\nstone,,\n```\n")]
    [InlineData("\"name\", \"swims\" , flies\u00A0,\n\"duck\", \"x\", x,\n fish ,x,\"\",\nstone, , ,\n")]
    [InlineData("Title\n,name,swims,,flies\n,duck,x,,x\n,fish,x,,\n,stone,,,\n")]
    [InlineData("swims,flies,name\nx,x,duck\nx,,fish\n,,stone\n")]
    [InlineData("B\n\n3\n2\n\nduck\nfish\nstone\nswims\nflies\nXX\nX.\n..\n")]
    [InlineData("B\r\nAnimals\r\n3\r\n2\r\nduck\r\nfish\r\nstone\r\nswims\r\nflies\r\nxx \r\nx.\r\n..")]
    [InlineData("B\n2024\n3\n2\n\nduck\nfish\nstone\nswims\nflies\nXX\nX.\n..\n\n")]
    public void EachWayOfSavingGivesTheSameTable(string text) => Assert.Equal(Animals, Show(ContextFile.Parse(text, "t.txt")));

    [Theory]
    [InlineData("point,x,y\np,x,\nq,,x\n", "x|y / p X. / q .X")]
    [InlineData("Title\n,1,2\n0,1,0\n1,0,1\n", "1|2 / 0 X. / 1 .X")]
    [InlineData("name,a\nnone\nsome,x\n", "a / none . / some X")]
    [InlineData("name,a,b\n", "a|b")]
    [InlineData("name;a, b;c\nDoe, Jo;x;\nRoe, Al;;x\n", "a, b|c / Doe, Jo X. / Roe, Al .X")]
    [InlineData(
        "name,\"two\r\nlines\"\n5\" disk,x\n\"a \"\"b\"\", c\",\n#1,x\ne\u0301,x",
        "two\nlines / 5\" disk X / a \"b\", c . / #1 X / é X")]
    [InlineData("B\n\n2\n1\n\n1\n2\n3\nX\n.\n", "3 / 1 X / 2 .")]
    public void NamesStayNames(string text, string expected) => Assert.Equal(expected, Show(ContextFile.Parse(text, "t.txt")));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("windows-1252")]
    public void DecodesWhatSpreadsheetsWrite(string name)
    {
        using var folder = new TemporaryFolder();
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        string path = folder.Write("t.CSV", [.. encoding.Preamble, .. encoding.GetBytes(";größer;€\r\nMöwe;×;\r\n")]);
        Assert.Equal("größer|€ / Möwe X.", Show(ContextFile.Read(path)));
    }

    [Theory]
    [InlineData("\n,,\n", "t.csv: the table is empty.")]
    [InlineData("just\nsome words\n", "t.csv: row 1, cell B1: no attribute is named.")]
    [InlineData("Title\n\n,a,b\np,x,maybe\nq,x,\n", "t.csv: row 4, cell C4: \"maybe\" under \"b\" is not a mark.")]
    [InlineData(",a,b\np,x,\nq,2,\n", "t.csv: row 3, cell B3: \"2\" under \"a\" is not a mark.")]
    [InlineData(",a\np,\"\u001b[31m\nred\"\n", "t.csv: row 2, cell B2: \" [31m red\" under \"a\" is not a mark.")]
    [InlineData("name,a,\np,1,0\nq,0,1\n", "t.csv: row 2, cell C2: \"0\" is in a column that has no name.")]
    [InlineData("name,a,a\np,x,\n", "t.csv: row 1, cell C1: two attributes are called \"a\". Give")]
    [InlineData("p,x,x\nq,x,\n", "t.csv: row 1, cell C1: two attributes are called \"x\". The header seems to be missing.")]
    [InlineData("p,x,,\nq,,x,x\n", "t.csv: row 2, cell C2: \"x\" is in a column that has no name.")]
    [InlineData("name,a\np,x\n,x\n", "t.csv: row 3, cell A3: this row has marks but no name.")]
    [InlineData("a,b\n1,0\n0,1\n1,1\n", "t.csv: row 2, cell A2: this column does not name the objects.")]
    [InlineData(",a,b\np,✓,x\nq,x,✓\n", "t.csv: row 2, cell C2: among ticks, \"x\" may mean yes or no.")]
    [InlineData("name,a\n\"p,x\nq,x\n", "t.csv: row 2: a quotation mark is not closed.")]
    [InlineData("name,a\n\"p,x\n\"q,x\nr,x\n", "t.csv: row 2: a quotation mark is not closed.")]
    [InlineData("name,a\np,x\n", "t.cxt: line 1: a .cxt file starts with the line B.")]
    [InlineData("B\n", "t.cxt: line 1: the numbers of objects and of attributes are missing.")]
    [InlineData(
        "B\n\n2000000000\n1\n\np\n", "t.cxt: line 3: 2000000000 objects and 1 attributes take 4000000001 lines, but 1 follow.")]
    [InlineData("B\n\n1\n2\n\np\na\nb\nX?\n", "t.cxt: line 9, cell 2: \"?\" is not a mark.")]
    [InlineData("B\n\n1\n2\n\np\na\nb\nX\n", "t.cxt: line 9: the row has 1 marks for 2 attributes.")]
    public void ErrorsNameThePlaceAndTheCause(string text, string start) =>
        Assert.StartsWith(
            start,
            Assert.Throws<InputException>(() => ContextFile.Parse(text, start[..5])).Message,
            StringComparison.Ordinal);

    [Fact]
    public void DamagedTablesAreReadOrRefusedInOneLine()
    {
        string[] originals = ["T\nname,a,\"b\"\np,x,\nq,,1\n", "sep=;\n;a\np;x\n", "B\n\n2\n2\n\np\nq\na\nb\nX.\n.X\n"];
        var random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 3000; i++)
        {
            string text = originals[i % 3];
            for (int edit = 0; edit < 2; edit++)
            {
                int at = random.Next(text.Length);
                text = text.Remove(at, random.Next(2))
                    .Insert(at, new string(random.GetItems(",;\t\"\n x0B".AsSpan(), random.Next(3))));
            }

            if (Record.Exception(() => ContextFile.Parse(text, i % 3 == 2 ? "t.cxt" : "t.csv")) is { } exception)
            {
                Assert.DoesNotContain('\n', Assert.IsType<InputException>(exception).Message);
                refused++;
            }
        }

        Assert.InRange(refused, 300, 2700);
    }

    private static string Show(FormalContext context) => string.Join(" / ", context.Objects
        .Select((name, row) =>
            $"{name} {string.Concat(context.Attributes.Select((_, column) => context.Has(row, column) ? 'X' : '.'))}")
        .Prepend(string.Join('|', context.Attributes)));
}
