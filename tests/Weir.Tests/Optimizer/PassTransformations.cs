using Weir.Optimizer;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>
/// The optimiser as the differential tests and the benchmark <c>passes</c> try it, with the verifier after every pass.
/// </summary>
internal static class PassTransformations
{
    public static Transformation[] EachAlone { get; } = [.. Passes.All.Select(pass => Alone(pass))];

    public static Transformation[] Together { get; } =
    [
        Of("the default passes", _ => Passes.DefaultFor(hasJit: true), hasJit: true),
        Of("all passes in random orders", Shuffled, hasJit: false),
    ];

    public static Pass[] Shuffled(int seed)
    {
        Pass[] passes = [.. Passes.All];
        new Random(seed).Shuffle(passes);
        return passes;
    }

    /// <summary>One pass leaves many programs as they were, and those need not run again.</summary>
    private static Transformation Alone(Pass pass) => new(pass.Name, (assembly, folder) =>
    {
        string copy = Path.Combine(folder, Path.GetFileName(assembly));
        var pipeline = new Pipeline([pass], hasJit: false) { VerifyIr = true };
        HashSet<int> all = [], changed = [];
        using var rewriter = Rewriter.Open([assembly]);
        var result = rewriter.WriteTo(copy, new RewriteOptions
        {
            Analyzer = new AnalyzerOptions { Threads = 1 },
            Transform = method =>
            {
                if (ProgramBatch.ProgramNamedIn(rewriter.Program.NameOf(method.Workspace.Method)) is not int program)
                    return null;
                all.Add(program);
                if (pipeline.Run(method.Workspace).Count == 0)
                    return null;
                changed.Add(program);
                return method.OutOfSsa.Run(method.Workspace.Ssa);
            },
        });
        return new Outcome(ProgramBatch.Run(copy, changed, all.Count),
            [.. result.Kept.Select(kept => $"{kept.Method} was kept: {kept.Reason}")]);
    });

    private static Transformation Of(string name, Func<int, IReadOnlyList<Pass>> passesOfMethod, bool hasJit) =>
        Transformations.Rewrite(name, new RewriteOptions
        {
            Transform = method =>
                new Pipeline(passesOfMethod(method.Workspace.Method.Index), hasJit) { VerifyIr = true }.Run(
                    method.Workspace).Count > 0
                ? method.OutOfSsa.Run(method.Workspace.Ssa)
                : null,
        });
}
