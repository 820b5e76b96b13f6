using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Tells the assignments that a person wrote to be read from the other stores. Only a variable that the PDB names counts. With
/// the source, its statement must spell the assignment out; without it, the statement must look like nothing else.
/// </summary>
internal static class WrittenAssignments
{
    public static List<WrittenAssignment> Among(CompiledMethod method, IReadOnlyList<ValueId> dead)
    {
        List<WrittenAssignment> written = [];
        Dictionary<string, AssignmentText> texts = [];
        var idioms = new AssignmentIdioms(method, dead);
        foreach (ValueId id in dead)
        {
            Op store = method.Body[id];
            if (method.Statements.SpanOf(method.Statements.At(store.Origin)) is not { } statement
                || SourceDocument.HasGeneratedName(statement.File) || method.NameOf(store.Slot, store.Origin) is not { } name
                || idioms.IsDeliberate(store, name) || idioms.IsPartOfMore(store))
                continue;
            SourceSpan? place = SourceDocument.Of(method.Module, statement.File) switch
            {
                null => method.Language == Language.FSharp || method.Source.StatementOf(store.Origin) is null
                    || idioms.MayBeBinding(store) || idioms.MayBeAsserted(store) ? null : statement,
                { IsGenerated: true } => null,
                var document => TextOf(document, statement.File) is var text && text.HasUncompiledUse(name)
                    ? null
                    : text.TargetIn(statement, name),
            };
            if (place is { } span)
                written.Add(new WrittenAssignment(id, name, span));
        }

        return written;

        AssignmentText TextOf(SourceDocument document, string file) =>
            texts.GetValueOrDefault(file) ?? (texts[file] = new(document,
                from statement in Enumerable.Range(0, method.Source.Offsets.Count)
                let span = method.Statements.SpanOf(statement)
                where span?.File == file
                select (span.GetValueOrDefault(), idioms.NamesIn(statement))));
    }
}
