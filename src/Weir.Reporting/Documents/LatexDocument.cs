using System.Globalization;
using System.Text;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>A whole LaTeX document, in ASCII, that needs only the packages of the smallest distributions.</summary>
internal sealed class LatexDocument(TextReport text) : Document
{
    private const string Preamble = """
        \documentclass{article}
        \usepackage[a4paper,landscape,margin=15mm,includefoot]{geometry}
        \usepackage{amssymb,array,color,longtable}
        \newcommand{\code}[1]{{\ttfamily\footnotesize #1}}
        \newcommand{\marked}[1]{\leavevmode\llap{$\ast$}\textcolor{blue}{\code{#1}}}
        % A character that the standard fonts lack is shown by its number.
        \newcommand{\codepoint}[1]{\ensuremath{\langle}U+#1\ensuremath{\rangle}}
        \newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1}}
        \setlength{\parindent}{0pt}
        \setlength{\parskip}{1ex}
        \setlength{\LTleft}{0pt}
        \begin{document}
        """;

    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÑÒÓÔÕÖÙÚÛÜÝàáâãäåçèéêëñòóôõöùúûüýÿÌÍÎÏìíîï";
    private const string Accents = "`'^~\"rc`'^\"~`'^~\"`'^\"'`'^~\"rc`'^\"~`'^~\"`'^\"'\"`'^\"`'^\"";
    private const string Letters = "AAAAAACEEEENOOOOOUUUUYaaaaaaceeeenooooouuuuyyIIIIiiii";

    /// <summary>The width of a character of <c>\code</c>, and of the space between two columns, in points.</summary>
    private const double CharacterWidth = 4.3, ColumnGap = 12;

    private bool _hasBegun;

    public override string ChangesLook => "A value with *";

    public override void Title(string title) => Write($@"\section*{{{Escape(title)}}}");

    public override void Heading(string heading) => Write($@"\subsection*{{{Escape(heading)}}}");

    public override void Paragraph(string paragraph) => Write(Escape(paragraph)).WriteLine();

    public override void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
            Write($@"{{\raggedright\code{{{Escape(line)}}}\par}}");
    }

    public override void Table(string[] heading, IReadOnlyList<Cell[]> rows)
    {
        int[] widths = WidthsOf(heading, rows);
        IEnumerable<string> columns = Fit(widths).Select((width, column) =>
            width == widths[column]
                ? "l"
                : string.Create(CultureInfo.InvariantCulture, $"P{{{width * CharacterWidth - ColumnGap:F0}pt}}"));
        Write($@"\begin{{longtable}}{{{string.Concat(columns)}}}");
        if (heading.Length > 0)
            Write($@"{string.Join(" & ", heading.Select(Escape))} \\ \hline \endhead");
        foreach (Cell[] row in rows)
            Write($@"{string.Join(" & ", row.Select(Code))} \\");
        Write(@"\end{longtable}").WriteLine();
    }

    public override void Finish(Statistics statistics)
    {
        Write("").WriteStatistics(statistics);
        Write(@"\end{document}");
    }

    private static string Code(Cell cell) => $@"\{(cell.IsMarked ? "marked" : "code")}{{{Escape(cell.Text)}}}";

    private static string Escape(string source)
    {
        var escaped = new StringBuilder();
        foreach (Rune rune in Literals.Printable(source).EnumerateRunes())
            escaped.Append(rune.IsBmp ? Escape((char)rune.Value) : CodePoint(rune.Value));
        return escaped.ToString();
    }

    private static string Escape(char c) => c switch
    {
        '{' or '}' or '#' or '%' or '&' or '_' => $@"\{c}",
        '$' => @"\texttt{\symbol{36}}",
        '\\' or '^' or '~' or '"' or '<' or '>' or '|' or '`' => $@"\texttt{{\symbol{{{(int)c}}}}}",
        '-' or '!' or '?' or '\'' => $"{c}{{}}",
        <= '~' => $"{c}",
        '…' => @"\ldots{}",
        'ß' => @"\ss{}",
        _ when MathCommand(c) is { } command => $@"\ensuremath{{{command}}}",
        _ when Accented.IndexOf(c, StringComparison.Ordinal) is var at and >= 0 => $@"\{Accents[at]}{{{Letters[at]}}}",
        _ => CodePoint(c),
    };

    private static string? MathCommand(char c) => c switch
    {
        '∪' => @"\cup",
        '∩' => @"\cap",
        '∈' => @"\in",
        '⊔' => @"\sqcup",
        '⊥' => @"\bot",
        '⊤' => @"\top",
        '∅' => @"\emptyset",
        '∇' => @"\nabla",
        'Δ' => @"\Delta",
        '↦' => @"\mapsto",
        '−' => "-",
        '←' => @"\leftarrow",
        '≠' => @"\neq",
        '≤' => @"\leq",
        '≥' => @"\geq",
        _ => null,
    };

    private static string CodePoint(int value) => string.Create(CultureInfo.InvariantCulture, $@"\codepoint{{{value:X4}}}");

    /// <summary>The preamble waits for the first line, so that an early error leaves no output.</summary>
    private TextReport Write(string line)
    {
        if (!_hasBegun)
            text.WriteLines(Preamble.ReplaceLineEndings("\n"));
        _hasBegun = true;
        return text.WriteLine(line);
    }
}
