using Weir.Ir;

namespace Weir.Checks;

/// <summary>A place in a method.</summary>
/// <param name="Span">Its place in the source, if that is known.</param>
/// <param name="Label">Its instruction in the input format's own terms, such as <c>IL_002a</c>.</param>
public readonly record struct Place(SourceSpan? Span, string Label)
{
    internal static Place Of(ISourceMap source, int origin) => new(source.SpanOf(origin), source.LabelOf(origin));

    internal static Place Of(ISourceMap source, WrittenTest test) =>
        new(test.Span ?? source.SpanOf(test.Origin), source.LabelOf(test.Origin));
}

/// <summary>One step of the reason for a finding.</summary>
/// <param name="Place">Where it happens.</param>
/// <param name="Message">What happens there.</param>
public sealed record TraceStep(Place Place, string Message);

/// <summary>A defect, with its evidence.</summary>
/// <param name="Rule">The rule that reports it.</param>
/// <param name="Method">The name of the method that it is in.</param>
/// <param name="Place">Where it is.</param>
/// <param name="Message">One sentence, in the person's names.</param>
/// <param name="Trace">The steps that show why, in the order in which they run.</param>
public sealed record Finding(Rule Rule, string Method, Place Place, string Message, IReadOnlyList<TraceStep> Trace);
