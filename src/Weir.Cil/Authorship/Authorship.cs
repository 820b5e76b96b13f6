using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Tells the tests that a person wrote from those that a compiler added. The IL gives the candidates, and its idioms mark
/// some as suspect. Where the source is at hand, a test is the person's if it pairs with one in the text of its statement.
/// Without the source no suspect counts, so a test that compiles to the same IL as a compiler's own is missed.
/// </summary>
internal static class Authorship
{
    public static IReadOnlyList<WrittenTest> TestsIn(CilModule module, MethodDefinitionHandle handle, CilSourceMap source,
        Body body) => Reading(() => TestsIn(new CompiledMethod(module, handle, source, body)));

    public static IReadOnlyList<WrittenAssignment> AssignmentsAmong(CilModule module, MethodDefinitionHandle handle,
        CilSourceMap source, Body body, IReadOnlyList<ValueId> deadStores) =>
        Reading(() => WrittenAssignments.Among(new CompiledMethod(module, handle, source, body), deadStores));

    private static T Reading<T>(Func<T> query)
    {
        try
        {
            return query();
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            throw new InvalidBodyException($"The metadata is corrupt. {e.Message}", e);
        }
    }

    private static List<WrittenTest> TestsIn(CompiledMethod method)
    {
        List<WrittenTest> written = [];
        var idioms = new CompilerIdioms(method);
        foreach (IGrouping<int,
            CompiledTest> group in CompiledTest.AllIn(method).GroupBy(test => method.Statements.At(test.Offset)))
        {
            SourceSpan? statement = method.Statements.SpanOf(group.Key);
            if (statement is { } named ? SourceDocument.HasGeneratedName(named.File) : method.Source.HasSource)
                continue;
            CompiledTest[] tests =
                [.. group.OrderBy(test => test.Offset).Select(test => test with { IsSuspect = idioms.MayHaveAdded(test) })];
            IEnumerable<WrittenTest> found;
            if (statement is { } span && SourceDocument.Of(method.Module, span.File) is { } document)
                found = document.IsGenerated ? [] : new TestAlignment(method, document, span).Pair(tests);
            else if (method.Language == Language.FSharp)
                continue; // Its core library is inlined everywhere, and leaves no idiom to know it by.
            else
                found = tests.Where(test => !test.IsSuspect).Select(test => new Decompiler(method, test).Describe());
            written.AddRange(found.Select(test => test with { IsAsserted = idioms.IsAsserted(test.Origin) }));
        }

        return written;
    }
}
