using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// What takes the place of a jump that <c>if</c>, <c>while</c>, <c>break</c> and <c>continue</c> cannot express.
/// </summary>
public enum StructuringMethod
{
    /// <summary>Variables that say where to go on. No statement is repeated.</summary>
    Flags,

    /// <summary>Copies of statements, up to <see cref="GotoElimination.MaxGrowth"/>; flags where copies cannot help.</summary>
    Copying,
}

/// <summary>A program without <c>goto</c>.</summary>
/// <param name="Text">Its text.</param>
/// <param name="Rewritten">The number of procedures, the main program included, that had a <c>goto</c>.</param>
/// <param name="StatementsBefore">The statements of the original.</param>
/// <param name="StatementsAfter">The statements of the text.</param>
public sealed record StructuredProgram(string Text, int Rewritten, int StatementsBefore, int StatementsAfter);

/// <summary>Rewrites any program, irreducible or not, with <c>if</c> and <c>while</c> alone.</summary>
public static class GotoElimination
{
    /// <summary>Copying makes a procedure at most this many times as long, not counting jumps and flags.</summary>
    public const int MaxGrowth = 4;

    /// <summary>Structures each procedure that has a <c>goto</c>, and leaves the others as they are written.</summary>
    /// <exception cref="InputException">The result would pass the language's limit on nesting.</exception>
    public static StructuredProgram Structure(FlowProgram program, StructuringMethod method = StructuringMethod.Flags)
    {
        ArgumentNullException.ThrowIfNull(program);
        SyntaxTree tree = program.Tree;
        JumpRemedy remedy = method == StructuringMethod.Copying ? JumpRemedy.Copying : JumpRemedy.Flags;
        try
        {
            List<ProcedureText?> texts = tree.Procedures.ConvertAll(procedure => procedure.HasGoto
                ? ProcedureText.Write(tree, procedure, new SyntaxTranslation(procedure).Translate(), remedy)
                : null);
            return new StructuredProgram(
                ProgramText.Write(tree, texts),
                texts.Count(text => text is not null),
                tree.Procedures.Sum(procedure => procedure.Statements.Count),
                tree.Procedures.Sum(procedure => texts[procedure.Index]?.Statements ?? procedure.Statements.Count));
        }
        catch (Exception e) when (e is UnwritableBodyException or InputException)
        {
            throw new InputException($"{tree.Source.Path}: this cannot be structured: {e.Message.Split('\n')[0]}", e);
        }
    }
}
