using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A statement or condition as the person wrote it. Its ops may lie in several blocks, so it may end in several places.
/// </summary>
public sealed class Statement
{
    internal Statement(SourceSpan? span, int origin) => (Span, Origin) = (span, origin);

    /// <summary>Its place in the source; null in a method without source, where its origin names it.</summary>
    public SourceSpan? Span { get; }

    /// <summary>The origin of its first op.</summary>
    public int Origin { get; }

    /// <summary>Its place in <see cref="StatementMap.All"/>.</summary>
    public int Index { get; internal set; }

    /// <summary>The points at which it starts.</summary>
    public IReadOnlyList<ProgramPoint> Entries => EntryList;

    /// <summary>The points at which it ends, exceptions of its ops aside.</summary>
    public IReadOnlyList<ProgramPoint> Exits => ExitList;

    internal List<ProgramPoint> EntryList { get; } = [];

    internal List<ProgramPoint> ExitList { get; } = [];

    /// <summary>The slots that it assigns.</summary>
    internal List<SlotId> Assigned { get; } = [];
}
