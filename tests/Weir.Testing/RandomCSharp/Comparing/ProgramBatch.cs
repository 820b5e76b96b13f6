using System.Globalization;
using System.Reflection;
using System.Runtime;
using System.Runtime.Loader;
using System.Text;
using System.Text.RegularExpressions;

namespace Weir.Testing;

/// <summary>Many programs in one executable assembly, because a compilation costs far more than one more class in it.</summary>
public static partial class ProgramBatch
{
    /// <summary>The trace of a program that was not run, because its code is the original's.</summary>
    public const string Unchanged = "!unchanged";

    private const string Endless = "!endless";

    /// <summary>A program takes milliseconds. This only stops one that a faulty rewrite has made endless.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Compiles programs as the classes <c>P0</c>, <c>P1</c> and so on, and returns the assembly's path.</summary>
    /// <exception cref="UncompilableProgramsException">Some of them are not valid C#.</exception>
    public static string Compile(string folder, IReadOnlyList<CSharpProgram> programs, bool optimize)
    {
        var source = new StringBuilder(Prelude.Source);
        var firstLines = new List<int>();
        int line = 1 + Prelude.Source.AsSpan().Count('\n');
        foreach (var program in programs)
        {
            string text = $"static unsafe class P{firstLines.Count}\n{{\n{program}}}\n";
            firstLines.Add(line);
            line += text.AsSpan().Count('\n');
            source.Append(text);
        }

        try
        {
            var compiler = new CSharpCompiler { Name = "Programs", Optimize = optimize, Executable = true };
            return compiler.Compile(folder, source.ToString());
        }
        catch (InvalidOperationException e) when (ErrorLine().IsMatch(e.Message))
        {
            var lines = ErrorLine().Matches(e.Message).Select(NumberIn);
            throw new UncompilableProgramsException(
                e.Message, [.. lines.Select(at => firstLines.FindLastIndex(first => first <= at))]);
        }
    }

    /// <summary>
    /// Runs a batch, or a rewritten copy of it, in this process. Returns the traces, up to one that is endless.
    /// If <paramref name="only"/> is given, the others of its <paramref name="count"/> programs are <see cref="Unchanged"/>.
    /// </summary>
    public static IReadOnlyList<string> Run(string assembly, IReadOnlySet<int>? only = null, int count = 0)
    {
        var context = new AssemblyLoadContext(null, isCollectible: true);
        try
        {
            using var image = File.OpenRead(assembly);
            MethodInfo method = context.LoadFromStream(image).GetType("Runtime", throwOnError: true)!.GetMethod("Run")!;
            var run = method.CreateDelegate<Func<int, string?>>();
            var traces = new List<string>();
            string? Next() =>
                traces.Count < count && only?.Contains(traces.Count) == false ? Unchanged : RunPatiently(run, traces.Count);
            while (traces is not [.., Endless] && Next() is { } trace)
                traces.Add(trace);
            return traces;
        }
        finally
        {
            context.Unload();
        }
    }

    /// <summary>The traces in what a batch printed when it ran as a process.</summary>
    public static IReadOnlyList<string> TracesIn(string output) =>
        [.. TraceLine().Matches(output).Select(match => match.Groups[1].Value)];

    /// <summary>The number of the program that a message names a method of, or null.</summary>
    public static int? ProgramNamedIn(string message) =>
        MethodName().Match(message) is { Success: true } match ? NumberIn(match) : null;

    private static int NumberIn(Match match) => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);

    private static string? RunPatiently(Func<int, string?> run, int program)
    {
        using var timeout = new CancellationTokenSource(Patience);
        string? trace = null;
        try
        {
#pragma warning disable SYSLIB0046 // The aborted code shares no state with ours.
            ControlledExecution.Run(() => trace = run(program), timeout.Token);
#pragma warning restore SYSLIB0046
            return trace;
        }
        catch (OperationCanceledException)
        {
            return Endless;
        }
    }

    [GeneratedRegex(@"\.cs\((\d+),\d+\): error")]
    private static partial Regex ErrorLine();

    [GeneratedRegex(@"^P\d+: ([^\r\n]*)", RegexOptions.Multiline)]
    private static partial Regex TraceLine();

    [GeneratedRegex(@"\bP(\d+)(\.|::)")]
    private static partial Regex MethodName();
}

/// <summary>The compiler's errors, and the numbers of the programs that they are in.</summary>
public sealed class UncompilableProgramsException(string errors, HashSet<int> programs) : Exception(errors)
{
    public IReadOnlySet<int> Programs { get; } = programs;
}
