using System.Text;
using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Writes bodies back as <c>.flow</c> text, in the person's names. A procedure gets a <c>goto</c> only if it had a jump.
/// </summary>
internal sealed class FlowWriter(SyntaxTree tree) : IProgramWriter
{
    private readonly ProcedureText?[] _replacements = new ProcedureText?[tree.Procedures.Count];

    public IReadOnlyList<ProgramFile> Files => [new(Path.GetFullPath(tree.Source.Path), tree.Procedures.Count, null)];

    public bool HasJit => false;

    public IReadOnlyList<string> Warnings => [];

    public Symbol Import(string library, string method) =>
        throw new ArgumentException("A .flow program calls only its own procedures.", nameof(method));

    public int Replace(MethodId method, Body body)
    {
        // Such a read stops the run, whereas the IR takes it to give any value.
        if (InputInference.ReadUnassigned(tree.Procedures[method.Index], trustsLiterals: true) is [var variable, ..])
            throw new UnwritableBodyException($"it may read '{variable.Name}' before any assignment to it");
        return (_replacements[method.Index] = Write(method, body)).Statements;
    }

    public string Print(MethodId method, Body body) => Write(method, body).Text.TrimEnd('\n') + "\n";

    public WrittenFile Finish(int file, string debugName)
    {
        try
        {
            return new WrittenFile(Encoding.UTF8.GetBytes(ProgramText.Write(tree, _replacements)));
        }
        catch (UnwritableBodyException e)
        {
            return new WrittenFile(null, Refusal: e.Message);
        }
    }

    public void Dispose()
    {
    }

    private ProcedureText Write(MethodId method, Body body)
    {
        Procedure procedure = tree.Procedures[method.Index];
        bool hasJumps = procedure.HasGoto || procedure.Statements.Exists(statement => statement is Return);
        try
        {
            CodeGraph graph = new BodyTranslation(tree, procedure, body).Translate();
            return ProcedureText.Write(tree, procedure, graph, hasJumps ? JumpRemedy.Goto : JumpRemedy.Flags);
        }
        catch (InputException e)
        {
            throw new UnwritableBodyException($"its new text cannot be read again ({e.Message.Split('\n')[0]})");
        }
    }
}
