using System.Text;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// Opens a program, and writes copies of it whose methods have been through the IR. The input is never changed.
/// </summary>
public sealed class Rewriter : IDisposable
{
    private readonly IReadOnlyList<string> _named;
    private readonly ResolvedInputs _inputs;

    private Rewriter(IReadOnlyList<string> named, ResolvedInputs inputs) =>
        (_named, _inputs, Program) = (named, inputs, ProgramLoader.Open(inputs));

    /// <summary>The original.</summary>
    public IProgram Program { get; }

    /// <summary>Opens inputs as <see cref="ProgramLoader"/> does.</summary>
    /// <exception cref="InputException">An input is missing, is of an unknown kind, is damaged or does not build.</exception>
    public static Rewriter Open(IReadOnlyList<string> inputs, InputOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        return new Rewriter(inputs, InputResolver.Resolve(inputs, options ?? new InputOptions()));
    }

    /// <summary>
    /// Writes a copy: of one assembly, a file; of anything else, a complete folder. Nothing appears until all is written, and the
    /// bytes do not depend on the number of threads.
    /// </summary>
    /// <exception cref="InputException">
    /// The program's format has no writer, or the output cannot or must not be written.
    /// </exception>
    public RewriteResult WriteTo(string output, RewriteOptions? options = null)
    {
        options ??= new RewriteOptions();
        using IProgramWriter writer = Program.CreateWriter();
        try
        {
            OutputPlan plan = OutputPlanner.Plan(_named, _inputs, writer.Files, output, options.CopyWholeFolders);
            using var staging = new StagedOutput(plan);
            RewriteResult result = new RewriteRun(Program, writer, Save, options).Run();
            staging.Commit();
            return result with { Output = plan.Shown, Warnings = [.. writer.Warnings, .. plan.Warnings] };

            WrittenFile Save(int file)
            {
                WrittenFile written = writer.Finish(file, staging.DebugNameOf(file));
                staging.Add(file, written);
                return written;
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{output}: cannot be written ({e.Message.TrimEnd('.')}). Check permissions and free disk space.", e);
        }
    }

    /// <summary>Writes an optimised copy, as <see cref="WriteTo"/> does.</summary>
    /// <exception cref="InputException">The same; or an assumption does not fit its member.</exception>
    public OptimizeResult Optimize(string output, OptimizeOptions? options = null) =>
        new Optimization(options ?? new OptimizeOptions()).Run(rewrite => WriteTo(output, rewrite));

    /// <summary>Optimises a <c>.flow</c> program, and gives its new text instead of writing a file.</summary>
    /// <exception cref="InputException">The program is of another kind.</exception>
    public (string Text, OptimizeResult Result) OptimizeText(OptimizeOptions? options = null)
    {
        if (_inputs.FlowFile is not { } path)
            throw new InputException($"{_named[0]}: only a .flow program can be given as text. Name an output.");
        using IProgramWriter writer = Program.CreateWriter();
        WrittenFile? written = null;
        OptimizeResult result = new Optimization(options ?? new OptimizeOptions())
            .Run(rewrite => new RewriteRun(Program, writer, file => written = writer.Finish(file, ""), rewrite).Run());
        return (written?.Code is { } code ? Encoding.UTF8.GetString(code) : Program.ReadSource(path)!, result);
    }

    /// <summary>Closes the program, and removes whatever was unpacked or compiled for it.</summary>
    public void Dispose() => Program.Dispose();
}
