namespace Weir.Ir;

/// <summary>A stretch of a source file. Lines and columns count from 1, and the end column is just past the text.</summary>
/// <param name="File">The file's path.</param>
/// <param name="Line">The first line.</param>
/// <param name="Column">The first column.</param>
/// <param name="EndLine">The last line.</param>
/// <param name="EndColumn">The column just past the end.</param>
public readonly record struct SourceSpan(string File, int Line, int Column, int EndLine, int EndColumn);

/// <summary>Relates one method's IR to what the person wrote.</summary>
public interface ISourceMap
{
    /// <summary>
    /// Whether the method has places in source files. Without them, <see cref="LabelOf"/> names its instructions.
    /// </summary>
    bool HasSource { get; }

    /// <summary>The statement that an <see cref="Op.Origin"/> is part of; null for code that belongs to none.</summary>
    SourceSpan? StatementOf(int origin);

    /// <summary>The narrowest span known for an origin: its expression, or else its statement.</summary>
    SourceSpan? SpanOf(int origin);

    /// <summary>An origin in the input format's own terms, such as <c>IL_002a</c>.</summary>
    string LabelOf(int origin);

    /// <summary>The labels that a person gave the statement that an origin is part of, where the format keeps them.</summary>
    IEnumerable<string> StatementLabels(int origin) => [];

    /// <summary>A slot's name at an origin; null if it is out of scope there, or the compiler made it.</summary>
    string? NameOf(SlotId slot, int origin);

    /// <summary>
    /// The tests that a person wrote, given the method's slot form. Those that a compiler or tool may have added are left out,
    /// and so are conditions made of literals, such as that of <c>while (true)</c>.
    /// </summary>
    IReadOnlyList<WrittenTest> TestsIn(Body body);

    /// <summary>
    /// Of all the dead stores of the method's slot form, those that a person wrote to be read. Those that a compiler or tool may
    /// have added are left out, and so are those that the language demands or that are its idiom.
    /// </summary>
    IReadOnlyList<WrittenAssignment> AssignmentsAmong(Body body, IReadOnlyList<ValueId> deadStores);
}
