using System.Globalization;
using System.Text;
using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;

namespace Weir;

/// <summary>A <c>.flow</c> program, whose facts are tested while the interpreter runs it.</summary>
internal sealed class FlowSubject(FlowProgram program, VerifyOptions options) : ISubject
{
    private readonly RecordedInput _input = new(options.StandardInput);
    private long _plainSteps;

    public IProgram Program => program;

    public IEnumerable<string> Warnings =>
        options.Include.Count == 0 ? program.Warnings : [.. program.Warnings, "A .flow program has no assemblies to include."];

    public IInstrumented Instrument(IReadOnlyList<Analysis> analyses) => new WatchedFlow(this, analyses, options.Analyzer);

    public Behaviour RunPlain()
    {
        var (behaviour, result) = Interpret(null, null, options.StepLimit);
        _plainSteps = result.Steps;
        return behaviour;
    }

    /// <summary>A scrambled run must take exactly the steps of the plain one, so it gets no more.</summary>
    public (Behaviour Behaviour, RunResult Result) Run(IRunObserver observer, bool isScrambled) => isScrambled
        ? Interpret(observer, null, Math.Min(options.StepLimit, _plainSteps + 1))
        : Interpret(observer, options.Output ?? Console.Error, options.StepLimit);

    public void Dispose() => program.Dispose();

    private (Behaviour Behaviour, RunResult Result) Interpret(IRunObserver? observer, TextWriter? shown, long stepLimit)
    {
        using var digest = new DigestWriter();
        using TextReader input = _input.AsText();
        TextWriter output = shown ?? digest;
        RunResult result = new Interpreter(program) { Observer = observer, Input = input, Output = output, StepLimit = stepLimit }
            .Run(options.Arguments);
        foreach (var (name, value) in result.Outputs)
            output.WriteLine($"{name} = {value}");
        if (result.Failure is { } failure)
            output.WriteLine(Literals.Printable(failure.ToString()));
        return (new Behaviour(result.Failure is null ? 0 : 1, digest.Digest.Then(result.Steps)), result);
    }

    private sealed class DigestWriter() : TextWriter(CultureInfo.InvariantCulture)
    {
        public Digest Digest { get; private set; }

        public override Encoding Encoding => Encoding.Unicode;

        public override void Write(char value) => Digest = Digest.Then(value);
    }
}
