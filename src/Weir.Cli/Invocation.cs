using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

/// <summary>
/// One run of a command: its common arguments, checked before any work starts, and the way out for its results.
/// </summary>
internal sealed class Invocation
{
    /// <summary>Methods past this many are counted in the results, but not each named in a warning.</summary>
    private const int MaxProblemsShown = 50;

    private readonly WeirCommand _command;
    private readonly ParseResult _parsed;

    public Invocation(WeirCommand command, ParseResult parsed, Terminal terminal)
    {
        (_command, _parsed, Terminal) = (command, parsed, terminal);
        string[] words = parsed.GetValue(command.Inputs)!;
        int passed =
            command.PassesArguments ? parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count() : 0;
        int count = Math.Max(1, words.Length - passed);
        (Inputs, PassedArguments) = (words[..count], words[count..]);
        if (Array.Find(Inputs, input => input.StartsWith('-') && !Path.Exists(input)) is { } option)
            throw new InputException(
                Usage.Unknown($"option of '{command.Name}' named", option, [.. command.Options.Select(known => known.Name)]));
        string? implied =
            Array.Find(command.Formats, format => OutputPath?.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase) == true);
        Format = Usage.Choose("format", Value(command.Format) ?? implied ?? "text", command.Formats, format => format);
        Options = new AnalyzerOptions
        {
            Methods = Value(command.Method) ?? [],
            Threads = (int)Math.Min(Number(command.Threads, least: 1) ?? Environment.ProcessorCount, int.MaxValue),
            VerifyIr = Value(command.VerifyIr),
        };
        if (OutputPath is not null)
            AtomicFile.Check(OutputPath, Inputs);
    }

    public Terminal Terminal { get; }

    public string[] Inputs { get; }

    /// <summary>The arguments for the user's program.</summary>
    public string[] PassedArguments { get; }

    public string Format { get; }

    public AnalyzerOptions Options { get; }

    public string? OutputPath => _command.OutputIsReport ? Value(_command.Output) : null;

    public InputOptions InputOptions => new()
    {
        References = Value(_command.Reference) ?? [],
        Configuration = Value(_command.Configuration) ?? "Debug",
        NoBuild = Value(_command.NoBuild),
        Progress = Terminal.ShowsProgress ? Terminal.Say : null,
    };

    public T? Value<T>(Option<T> option) => _parsed.GetValue(option);

    /// <summary>The whole number that an option gives, if it is there.</summary>
    public long? Number(Option<string> option, long least) =>
        Value(option) is not { } text ? null
        : long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number) && number >= least
        ? number
        : throw new InputException($"{option.Name} takes a whole number of at least {least}, not '{text}'.");

    public IProgram OpenProgram() => ProgramLoader.Open(Inputs, InputOptions);

    /// <summary>Writes results to standard output, or whole to the file of <c>-o</c>.</summary>
    public T Write<T>(Func<Stream, T> write)
    {
        if (OutputPath is null)
            return write(Terminal.Output);
        T result = default!;
        AtomicFile.Write(OutputPath, stream => result = write(stream), Inputs);
        return result;
    }

    /// <summary>Writes results as text or as JSON, whichever was asked for. Each writer returns what its run covered.</summary>
    public Statistics Report(Func<TextReport, Statistics> asText, Func<JsonReport, Statistics> asJson) => Write(stream =>
    {
        if (Format != "json")
        {
            using var text = new TextReport(stream, Terminal.UsesColour && OutputPath is null);
            return asText(text);
        }

        using var json = new JsonReport(stream);
        Statistics statistics = asJson(json);
        json.Finish(statistics);
        return statistics;
    });

    /// <summary>The same for results that are complete.</summary>
    public void Report(Statistics statistics, Action<TextReport> asText, Action<JsonReport> asJson)
    {
        Report(text => Written(asText, text), json => Written(asJson, json));

        Statistics Written<TReport>(Action<TReport> write, TReport report)
        {
            write(report);
            return statistics;
        }
    }

    /// <summary>Writes a program's text byte for byte; or in JSON as <c>text</c>, after whatever else there is to say.</summary>
    public void ReportProgram(string program, Statistics statistics, Action<JsonReport> asJson)
    {
        if (Format != "json")
        {
            Write(stream =>
            {
                stream.Write(Encoding.UTF8.GetBytes(program));
                stream.Flush();
                return statistics;
            });
            return;
        }

        Report(statistics, _ => { }, json =>
        {
            asJson(json);
            json.Writer.WriteString("text", program);
        });
    }

    /// <summary>Prints the run's warnings, and gives its exit code.</summary>
    public ExitCode Finish(IProgram program, Statistics statistics, bool hasFindings = false) =>
        Finish(program.Warnings, statistics, hasFindings);

    public ExitCode Finish(IEnumerable<string> warnings, Statistics statistics, bool hasFindings)
    {
        foreach (string warning in warnings)
            Terminal.Say($"weir: warning: {warning}");
        for (int i = 0; i < Math.Min(statistics.Problems.Count, MaxProblemsShown); i++)
            Terminal.Say(Describe(statistics.Problems[i]).ReplaceLineEndings(" "));
        if (statistics.Problems.Count > MaxProblemsShown)
            Terminal.Say(
                $"weir: warning: {statistics.Problems.Count - MaxProblemsShown} more methods were skipped or degraded. Use --method to see which.");
        return statistics.Problems.Any(problem => problem.Kind == ProblemKind.Fault) ? ExitCode.Fault
            : hasFindings ? ExitCode.Findings : ExitCode.Done;
    }

    private static string Describe(MethodProblem problem) => problem.Kind switch
    {
        ProblemKind.Invalid => $"weir: warning: {problem.Method} is skipped, as its code is invalid: {problem.Reason}",
        ProblemKind.Degraded => $"weir: warning: {problem.Method} has only coarse facts: {problem.Reason}.",
        ProblemKind.Refused => $"weir: warning: {problem.Method} has only the facts of the fixpoint: {problem.Reason}",
        _ => $"weir: internal error: {problem.Method} is skipped by a fault of Weir's; please report it: {problem.Reason}",
    };
}
