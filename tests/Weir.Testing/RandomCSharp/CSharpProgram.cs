using System.Text;

namespace Weir.Testing;

/// <summary>
/// The members of a class that the <see cref="Prelude"/> can run: <c>static void Test(int a, int b, long c, uint d, double
/// e)</c>, and <c>const string Inputs</c>, which has five numbers for each run and a semicolon after them.
/// </summary>
public sealed class CSharpProgram
{
    /// <summary>A program that is given as text, such as a shrunk failure.</summary>
    public CSharpProgram(string members)
        : this(Node.Fragment($"{members}"))
    {
    }

    internal CSharpProgram(Node tree) => Tree = tree;

    public int StatementCount => Tree.Descendants.Count(node => node.Kind == NodeKind.Statement);

    internal Node Tree { get; }

    /// <summary>A program whose only method is <c>Test</c>.</summary>
    public static CSharpProgram OfBody(string body, string inputs) =>
        new($"const string Inputs = \"{inputs}\";\n{Signature.Test}\n{{\n{body}\n}}");

    /// <summary>The same program, but each statement first logs its own number as <c>#7</c>.</summary>
    public CSharpProgram WithProbes()
    {
        int count = 0;
        return new(Tree.Replace(Probe));

        Node? Probe(Node node) => node.Kind != NodeKind.Statement ? null
            : Node.Fragment($"Log(\"#{count++}\");\n{node.Replace(inner => inner == node ? null : Probe(inner))}");
    }

    /// <summary>The text, indented.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        int depth = 0;
        foreach (string line in Tree.ToString().Split('\n', StringSplitOptions.TrimEntries).Where(line => line.Length > 0))
        {
            depth -= line[0] == '}' ? 1 : 0;
            text.Append(' ', 4 * depth).Append(line).Append('\n');
            depth += line[^1] == '{' ? 1 : 0;
        }

        return text.ToString();
    }
}
