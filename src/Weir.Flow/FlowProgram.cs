using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// A program in the <c>.flow</c> language. Its methods are its procedures in source order, and then the main program, which
/// is named <c>main</c>, or <c>&lt;main&gt;</c> if a procedure has that name. Both views of a method are the same.
/// </summary>
public sealed class FlowProgram : IProgram
{
    private const int MaxBytes = 64 << 20;

    private FlowProgram(SyntaxTree tree) => Tree = tree;

    /// <inheritdoc/>
    public int MethodCount => Tree.Procedures.Count;

    /// <inheritdoc/>
    public Notation Notation { get; } = new(Equal: "=", Null: "nil", ComparesLast: true, IsCompiled: false);

    /// <inheritdoc/>
    public bool ForbidsUnassignedReads => true;

    /// <summary>The main program.</summary>
    public MethodId Main => new(Tree.Main.Index);

    /// <summary>The names of the main program's inputs, declared or inferred.</summary>
    public IReadOnlyList<string> Inputs => Tree.Main.Inputs.ConvertAll(input => input.Name);

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => Tree.Warnings;

    internal SyntaxTree Tree { get; }

    /// <summary>Reads a program from a file.</summary>
    /// <exception cref="InputException">The file cannot be read, or the program has an error.</exception>
    public static FlowProgram Open(string path) => Parse(TextFile.Read(path, MaxBytes), path);

    /// <summary>Reads a program from text. Errors and spans name <paramref name="path"/> as its file.</summary>
    /// <exception cref="InputException">The program has an error.</exception>
    public static FlowProgram Parse(string text, string path)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(path);
        return new FlowProgram(Binder.Bind(Parser.Parse(new SourceText(text, path))));
    }

    /// <inheritdoc/>
    public bool HasBody(MethodId method) => true;

    /// <inheritdoc/>
    public string NameOf(MethodId method) => Tree.Procedures[method.Index].Name.Text;

    /// <inheritdoc/>
    public MethodTraits TraitsOf(MethodId method) => MethodTraits.None;

    /// <summary>A reader of bodies, which counts each statement as one instruction.</summary>
    public IBodyReader CreateReader() => new Reader(Tree);

    /// <inheritdoc/>
    public ISourceMap SourceMapOf(MethodId method) => new FlowSourceMap(Tree.Source, Tree.Procedures[method.Index]);

    /// <inheritdoc/>
    public IProgramWriter CreateWriter() => new FlowWriter(Tree);

    /// <inheritdoc/>
    public string? ReadSource(string file) => file == Tree.Source.Path ? Tree.Source.Text : null;

    /// <inheritdoc/>
    public string? Describe(in Op op) => Symbols.Describe(Tree, op);

    /// <inheritdoc/>
    public string TextOf(Symbol literal) =>
        throw new ArgumentOutOfRangeException(nameof(literal), "A .flow program has no strings.");

    /// <summary>Does nothing: the file is not kept open.</summary>
    public void Dispose()
    {
    }

    private sealed class Reader(SyntaxTree tree) : IBodyReader
    {
        public int Read(MethodId method, View view, BodyBuilder builder)
        {
            Procedure procedure = tree.Procedures[method.Index];
            new Lowering(procedure, builder).Lower();
            return procedure.Statements.Count;
        }
    }
}
