using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Runs a program on its syntax tree. It shares nothing with the IR, the constant folder or the analyses, so it can be their
/// oracle. Each run starts afresh.
/// </summary>
/// <param name="program">The program to run.</param>
public sealed class Interpreter(FlowProgram program)
{
    /// <summary>The <see cref="StepLimit"/> unless another is set.</summary>
    public const long DefaultStepLimit = 100_000_000;

    /// <summary>How many open calls and variables of theirs there can be, together.</summary>
    public const int StackLimit = 10_000_000;

    /// <summary>How many statements a run may execute.</summary>
    public long StepLimit { get; init; } = DefaultStepLimit;

    /// <summary>How many cells a run may allocate. It rises with <see cref="StepLimit"/>.</summary>
    public long CellLimit => Math.Max(StepLimit, DefaultStepLimit) / 10;

    /// <summary>Where <c>read</c> finds integers, between white space or commas. It is read only as far as needed.</summary>
    public TextReader Input { get; init; } = TextReader.Null;

    /// <summary>
    /// Where each <c>print</c> goes at once, as a line. Without it, they are kept in <see cref="RunResult.Printed"/>.
    /// </summary>
    public TextWriter? Output { get; init; }

    /// <summary>Who is told of each statement.</summary>
    public IRunObserver? Observer { get; init; }

    /// <summary>Runs the program on inputs as a command line gives them, in any order: <c>n=5</c>, <c>x=[1,2,3]</c>.</summary>
    /// <exception cref="InputException">An input is missing, unknown, given twice or malformed.</exception>
    public RunResult Run(params IEnumerable<string> inputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        SyntaxTree tree = program.Tree;
        List<Variable> declared = tree.Main.Inputs;
        var values = new FlowValue[declared.Count];
        var missing = new Dictionary<string, Variable>();
        foreach (Variable input in declared)
            missing[input.Name] = input;

        foreach (string argument in inputs)
        {
            int equals = argument.IndexOf('=', StringComparison.Ordinal);
            if (equals < 0)
                throw Error($"{Characters.Quote(argument)} is not an input. Write a name and a value, "
                    + $"like {(declared.Count > 0 ? InputParser.Example(declared[0]) : "x=5")}.");
            string name = Characters.Normalize(argument[..equals].TrimEnd(':').Trim());
            if (!missing.Remove(name, out Variable? input))
                throw Unexpected(name);
            values[input.Index] = new InputParser(tree, input, argument[(equals + 1)..]).Parse();
        }

        return missing.Count > 0
            ? throw Missing(declared.FindAll(input => missing.ContainsKey(input.Name)))
            : new Machine(tree, this).Run(values);
    }

    private InputException Unexpected(string name)
    {
        IReadOnlyList<string> known = program.Inputs;
        if (known.Contains(name))
            return Error($"the input '{name}' is given twice. Give it once.");
        string advice = known.Count == 0 ? "The program has none."
            : Spelling.Nearest(name, known) is { } nearest ? $"Did you mean '{nearest}'?"
            : $"The program's inputs are: {string.Join(", ", known)}.";
        return Error($"there is no input {Characters.Quote(name)}. {advice}");
    }

    private InputException Missing(List<Variable> inputs) =>
        Error($"no value is given for {string.Join(", ", inputs.Select(input => $"'{input.Name}'"))}. Add, for example: "
            + $"{string.Join(" ", inputs.Select(InputParser.Example))}");

    private InputException Error(string message) => new($"{program.Tree.Source.Path}: {message}");
}
