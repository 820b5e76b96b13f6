using System.Text;
using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;
using Weir.Optimizer;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>A way to rewrite a <c>.flow</c> program. It gets a seed, and gives null if it changes nothing.</summary>
internal sealed record FlowTransformation(string Name, Func<Workspace, int, string?> Apply, bool RemovesGotos = false);

/// <summary>What a transformation did to one program: its fault if any, and the operations that its runs executed.</summary>
internal sealed record FlowOutcome(FlowTransformation Transformation, string? Fault, bool IsChanged, long Before, long After);

/// <summary>
/// Compares rewritten <c>.flow</c> programs with their originals on the interpreter, for the tests and for the benchmark
/// <c>differential-flow</c>: prints, outputs and the kind of any error. The verifier runs after every pass.
/// </summary>
internal static class FlowDifferential
{
    private const int Runs = 4;
    private const long StepLimit = 2_000_000;

    private static readonly FlowFeatures[] Mixes =
    [
        FlowFeatures.Default, FlowFeatures.All, FlowFeatures.All & ~FlowFeatures.Gotos, FlowFeatures.All & ~FlowFeatures.Traps,
        FlowFeatures.Default & ~FlowFeatures.Gotos, FlowFeatures.Default & ~FlowFeatures.Structured,
    ];

    public static FlowTransformation Default { get; } =
        new("the default passes", (workspace, _) => Optimize(workspace, Passes.DefaultFor(hasJit: false)));

    public static FlowTransformation[] All { get; } =
    [
        new("no pass", (workspace, _) => Optimize(workspace, [])),
        .. Passes.All.Select(pass => new FlowTransformation(pass.Name, (workspace, _) => Optimize(workspace, [pass]))),
        Default,
        new("all passes in random orders", (workspace, seed) => Optimize(workspace, PassTransformations.Shuffled(seed))),
        .. Enum.GetValues<StructuringMethod>().Select(method => new FlowTransformation(
            $"structuring by {method.ToString().ToLowerInvariant()}",
            (workspace, _) => GotoElimination.Structure((FlowProgram)workspace.Program, method) is { Rewritten: > 0 } result
                ? result.Text : null,
            RemovesGotos: true)),
    ];

    public static string Generate(int seed) => RandomFlowPrograms.Generate(seed, Mixes[(uint)seed % Mixes.Length]);

    /// <summary>Tries every transformation on a program whose inputs are <c>a</c>, <c>b</c> and <c>c</c>.</summary>
    public static List<FlowOutcome> Check(string text, int seed)
    {
        var program = FlowProgram.Parse(text, "original.flow");
        var workspace = new Workspace(program);
        RunResult[] expected = Run(program, seed);
        return [.. All.Select(transformation =>
        {
            string? copy = null, fault;
            RunResult[] actual = expected;
            try
            {
                copy = transformation.Apply(workspace, seed);
                FlowProgram? read = copy is null ? null : FlowProgram.Parse(copy, "copy.flow");
                actual = read is null ? expected : Run(read, seed);
                fault = read is null ? null
                    : Difference(expected, actual) ?? Flaw(read, transformation.RemovesGotos || !HasGoto(program));
            }
            catch (Exception e)
            {
                fault = e.ToString();
            }

            string? report = fault is null ? null : $"Seed {seed}, {transformation.Name}: {fault}\n{text}\nbecame\n{copy}";
            return new FlowOutcome(transformation, report, copy is not null, Operations(expected), Operations(actual));
        })];
    }

    /// <summary>Only the methods that a pass changes are written anew; with no passes, all are.</summary>
    private static string? Optimize(Workspace workspace, IReadOnlyList<Pass> passes)
    {
        using IProgramWriter writer = workspace.Program.CreateWriter();
        var pipeline = new Pipeline(passes, writer.HasJit) { VerifyIr = true };
        bool isChanged = false;
        for (int method = 0; method < workspace.Program.MethodCount; method++)
        {
            bool changes = passes.Count == 0;
            pipeline.Run(workspace.Load(new MethodId(method), View.Compiled), _ => changes = true);
            if (changes)
                writer.Replace(workspace.Method, workspace.Body);
            isChanged |= changes;
        }

        WrittenFile? written = isChanged ? writer.Finish(0, "") : null;
        return written is null ? null
            : Encoding.UTF8.GetString(written.Code ?? throw new UnwritableBodyException(written.Refusal!));
    }

    private static RunResult[] Run(FlowProgram program, int seed) => [.. Enumerable.Range(seed * Runs, Runs).Select(run =>
        new Interpreter(program) { Input = RandomFlowPrograms.Reads(run), StepLimit = StepLimit }
            .Run(RandomFlowPrograms.Inputs(run)))];

    private static string? Difference(RunResult[] expected, RunResult[] actual) => expected.Select(Show).Zip(actual.Select(Show))
        .Where(pair => pair.First != pair.Second)
        .Select(pair => $"expected {pair.First}, but got {pair.Second}").FirstOrDefault();

    private static string Show(RunResult result) =>
        $"{string.Join(' ', result.Printed)} | {string.Join(' ', result.Outputs)} | {result.Failure?.Kind}";

    private static string? Flaw(FlowProgram copy, bool mustBeStructured) =>
        mustBeStructured && HasGoto(copy) ? "it has a goto"
        : copy.Tree.Procedures.SelectMany(procedure => InputInference.ReadUnassigned(procedure, trustsLiterals: false))
            .FirstOrDefault() is { } variable ? $"{variable.Name} may be unassigned"
        : copy.Warnings.Count > 0 ? copy.Warnings[0]
        : null;

    private static bool HasGoto(FlowProgram program) => program.Tree.Procedures.Exists(procedure => procedure.HasGoto);

    private static long Operations(RunResult[] runs) => runs.Sum(run => run.Operations.Sum(count => count.Value));
}
