using Weir.Analyses;
using Weir.Ir;

namespace Weir;

/// <summary>What a <see cref="Rewriter"/> does to a program.</summary>
public sealed record RewriteOptions
{
    /// <summary>Which methods are rewritten, and on how many threads.</summary>
    public AnalyzerOptions Analyzer { get; init; } = new();

    /// <summary>
    /// Gives a method's new body in slot form, or null to leave the method alone without counting it as kept. It is called on
    /// several threads at once, and may throw <see cref="UnwritableBodyException"/>. By default: into SSA form and back.
    /// </summary>
    public Func<MethodRewrite, Body?> Transform { get; init; } = method => method.OutOfSsa.Run(method.Workspace.Ssa);

    /// <summary>Is told of each method that has its new body in the copy, in the program's order.</summary>
    public Action<MethodId>? Rewritten { get; init; }

    /// <summary>
    /// Whether an assembly that is named as a file also brings the rest of its folder, so that the copy can run.
    /// </summary>
    public bool CopyWholeFolders { get; init; }
}

/// <summary>A method that is being rewritten, and its thread's tools.</summary>
/// <param name="Workspace">Holds the method in its <see cref="View.Compiled"/> view.</param>
/// <param name="OutOfSsa">Turns SSA form back into slot form.</param>
/// <param name="Writer">Names the methods of other libraries that the new body may call.</param>
public readonly record struct MethodRewrite(Workspace Workspace, SsaDestruction OutOfSsa, IProgramWriter Writer);
