using Weir.Optimizer;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>The optimiser as the differential tests and the benchmark <c>passes</c> try it, with the verifier after every pass.</summary>
internal static class PassTransformations
{
    public static Transformation[] EachAlone { get; } = [.. Passes.All.Select(pass => Of(pass.Name, _ => [pass], hasJit: false))];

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

    private static Transformation Of(string name, Func<int, IReadOnlyList<Pass>> passesOfMethod, bool hasJit) =>
        Transformations.Rewrite(name, new RewriteOptions
        {
            Transform = method => new Pipeline(passesOfMethod(method.Workspace.Method.Index), hasJit) { VerifyIr = true }.Run(method.Workspace).Count > 0
                ? method.OutOfSsa.Run(method.Workspace.Ssa)
                : null,
        });
}
