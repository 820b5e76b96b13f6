using System.Text;
using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Puts new procedures into a program's text. The order in which a cell prints its selectors, and the way that list and tree
/// inputs are built, follow from the whole text; where they would change, code that never runs holds them in place.
/// </summary>
internal static class ProgramText
{
    /// <param name="tree">The program.</param>
    /// <param name="replacements">The new text of each procedure; null for one that stays as it is written.</param>
    /// <exception cref="UnwritableBodyException">The new text would not read as it should.</exception>
    public static string Write(SyntaxTree tree, IReadOnlyList<ProcedureText?> replacements)
    {
        string text = Splice(tree, replacements);
        if (replacements.All(replacement => replacement is null) || HasSameCells(tree, Read(tree, text)))
            return text;
        text = SelectorUses(tree) + text + InputUses(tree);
        return HasSameCells(tree, Read(tree, text))
            ? text
            : throw new UnwritableBodyException("its list or tree inputs would be built differently; declare their shapes");
    }

    private static string Splice(SyntaxTree tree, IReadOnlyList<ProcedureText?> replacements)
    {
        string source = tree.Source.Text;
        ProcedureText? main = replacements[^1];
        var text = new StringBuilder();
        int done = 0;
        foreach (Procedure procedure in tree.Procedures.SkipLast(1))
        {
            var (start, end) = procedure.Range;
            text.Append(Kept(source[done..start])).Append(replacements[procedure.Index]?.Text ?? source[start..end]);
            done = end;
        }

        text.Append(Kept(source[done..]));
        if (main is not null && text.ToString().TrimEnd(' ', '\t') is var before)
            return before + (before.Length == 0 || before.EndsWith('\n') ? "" : "\n") + main.Text;
        return text.ToString();

        // What lies between procedures is the main program. If that is replaced, only the comments before it stay.
        string Kept(string between) =>
            main is not null && Lexer.Tokenize(between) is [var first, _, ..] ? between[..first.Start] : between;
    }

    private static SyntaxTree Read(SyntaxTree original, string text)
    {
        try
        {
            return FlowProgram.Parse(text, original.Source.Path).Tree;
        }
        catch (InputException e)
        {
            throw new UnwritableBodyException($"the new text cannot be read again ({e.Message.Split('\n')[0]})");
        }
    }

    private static bool HasSameCells(SyntaxTree original, SyntaxTree copy)
    {
        if (!original.Main.Inputs.Exists(input => input.Shape is not null))
        {
            string[] before = [.. original.Selectors.Select(each => each.Name)];
            string[] after = [.. copy.Selectors.Select(each => each.Name)];
            return before.Intersect(after).SequenceEqual(after.Intersect(before));
        }

        return original.Selectors.Select(Describe).SequenceEqual(copy.Selectors.Select(Describe))
            && original.Main.Inputs.Zip(copy.Main.Inputs).All(pair => pair.First.Shape is not { } shape
                || (pair.Second.Shape is { } other && shape.Links.Select(Describe).SequenceEqual(other.Links.Select(Describe))));

        static (string, bool) Describe(Selector selector) => (selector.Name, selector.IsData);
    }

    private static string SelectorUses(SyntaxTree tree)
    {
        string name = new FreshNames(tree.Procedures.Select(procedure => procedure.Name.Text)).Next("selectors");
        IEnumerable<string> uses = tree.Selectors.Where(selector => selector.Range != default).Select(selector =>
            selector.IsUsedAsPointer
                ? $"  print cell.{selector.Name} = nil;\n"
                : $"  cell.{selector.Name} := {(selector.IsData ? "0" : "nil")};\n");
        return "# Never called: it keeps the selectors in their order and roles.\n"
            + $"proc {name} {{\n  in cell;\n{string.Concat(uses)}}}\n";
    }

    private static string InputUses(SyntaxTree tree) => string.Concat(tree.Main.Inputs
        .Where(input => input.Shape is { IsDeclared: false })
        .Select(input => $"\nif false {{ print {input.Name} = nil; }} # It can be given as a list or tree.\n"));
}
