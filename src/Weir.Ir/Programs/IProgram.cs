namespace Weir.Ir;

/// <summary>Which of its two shapes a method is read in.</summary>
public enum View
{
    /// <summary>As near to what the person wrote as the front end can recover. Facts, rules and slices read this.</summary>
    Source,

    /// <summary>Exactly what runs. Whatever is written back reads this.</summary>
    Compiled,
}

/// <summary>What is known of a method without reading its body.</summary>
[Flags]
public enum MethodTraits
{
    /// <summary>An ordinary method.</summary>
    None = 0,

    /// <summary>A compiler or a tool wrote it. A lambda or local function is not generated: a person wrote its body.</summary>
    Generated = 1 << 0,

    /// <summary>It is a state machine whose source view is still the compiled one.</summary>
    StateMachine = 1 << 1,
}

/// <summary>A program as a front end supplies it: methods whose bodies are read on demand. Any thread may use it.</summary>
public interface IProgram : IDisposable
{
    /// <summary>The number of methods, with or without a body.</summary>
    int MethodCount { get; }

    /// <summary>What has cost precision so far, such as a missing reference: one line each, sorted.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>How its language writes expressions.</summary>
    Notation Notation => Notation.CSharp;

    /// <summary>Whether its language demands an assignment on every path to a read, even on one that no run can take.</summary>
    bool ForbidsUnassignedReads => false;

    /// <summary>Whether there is code to read for a method.</summary>
    bool HasBody(MethodId method);

    /// <summary>A method's name as <c>Namespace.Type.Method</c>. Overloads share it.</summary>
    string NameOf(MethodId method);

    /// <summary>What is known of a method without reading its body.</summary>
    MethodTraits TraitsOf(MethodId method);

    /// <summary>A reader of bodies, for one thread.</summary>
    IBodyReader CreateReader();

    /// <summary>A writer of one copy of the program.</summary>
    /// <exception cref="InputException">Its format has no writer.</exception>
    IProgramWriter CreateWriter() =>
        throw new InputException(
            "Only .NET and .flow programs can be written back. Give an assembly, a folder, a project or a .flow file.");

    /// <summary>The places and names of a method, for one thread.</summary>
    ISourceMap SourceMapOf(MethodId method);

    /// <summary>
    /// The text of a file that a <see cref="SourceSpan"/> names; null if it is missing or has changed since the build.
    /// </summary>
    string? ReadSource(string file);

    /// <summary>
    /// What an op's <see cref="Op.Symbol"/> and <see cref="Op.Detail"/> stand for, to print it; null if it has neither.
    /// </summary>
    string? Describe(in Op op);

    /// <summary>
    /// The field, property or method without arguments that an op gives the value or address of, as <c>Namespace.Type.Member</c>;
    /// else null.
    /// </summary>
    string? MemberReadBy(in Op op) => null;

    /// <summary>The text of a string literal.</summary>
    string TextOf(Symbol literal);
}

/// <summary>Lifts methods into the IR, with scratch memory of its own.</summary>
public interface IBodyReader
{
    /// <summary>
    /// Resets the builder, writes a method into it and finishes it. Returns the number of the input's instructions.
    /// </summary>
    /// <exception cref="InvalidBodyException">The method's code breaks the rules of its format.</exception>
    int Read(MethodId method, View view, BodyBuilder builder);
}
