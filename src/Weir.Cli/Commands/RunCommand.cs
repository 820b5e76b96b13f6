using System.CommandLine;
using System.Globalization;
using System.Text;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class RunCommand : WeirCommand
{
    private readonly Option<bool> _operations = new("--operations") { Description = "Also print how often each operator ran." };
    private readonly Option<string> _maxSteps =
        new("--max-steps") { Description = "Stop after this many statements; 100000000 by default.", HelpName = "n" };

    public RunCommand()
        : base("run", "Interpret a .flow program. Exits with 1 if the run fails.")
    {
        AddOwn(_operations, _maxSteps);
        TakesOneFile("A .flow file, then a value for each of its inputs: x=5 list=[1,2,3]. 'read' takes from standard input.");
    }

    /// <summary>Tells a program's path from the values of its inputs, in whatever order they stand.</summary>
    public static (string Path, List<string> Values) Split(string[] words)
    {
        string path = Array.Find(words, word => !word.Contains('=') || File.Exists(word)) ?? words[0];
        List<string> values = [.. words];
        values.Remove(path);
        return (path, values);
    }

    public override ExitCode Run(Invocation invocation)
    {
        long stepLimit = invocation.Number(_maxSteps, least: 1) ?? Interpreter.DefaultStepLimit;
        var (path, values) = Split(invocation.Inputs);
        using FlowProgram program = Open(path, "'run' interprets only .flow programs. Start a .NET program with 'dotnet'.");
        var statistics =
            new Statistics(program.MethodCount, program.Tree.Procedures.Sum(procedure => procedure.Statements.Count), []);
        RunFailure? failure = null;

        RunResult Interpret(Action<string> print, Action flush)
        {
            using var output = new LineWriter(print, flush);
            TextReader input = invocation.Terminal.Input();
            RunResult result = new Interpreter(program) { StepLimit = stepLimit, Input = input, Output = output }.Run(values);
            (failure, statistics) = (result.Failure, statistics with { Totals = [("steps", result.Steps)] });
            return result;
        }

        invocation.Report(
            text =>
            {
                Write(text, Interpret(line => text.WriteLine(line), text.Flush), invocation.Value(_operations));
                return statistics;
            },
            json =>
            {
                json.Writer.WriteStartArray("printed");
                RunResult result = Interpret(json.WriteItem, () => { });
                json.Writer.WriteEndArray();
                Write(json, result);
                return statistics;
            });
        ExitCode code = invocation.Finish(program, statistics, hasFindings: failure is not null);
        string advice = failure?.Kind == FailureKind.StepLimit ? " The option is --max-steps." : "";
        if (failure is not null)
            invocation.Terminal.Say($"weir: error: {failure}{advice}");
        return code;
    }

    /// <summary>Opens a <c>.flow</c> file by any name, but refuses a .NET program with the given words.</summary>
    public static FlowProgram Open(string path, string refusal) =>
        Path.GetExtension(path).ToLowerInvariant() is ".dll" or ".exe" or ".cs" or ".csproj" or ".sln" or ".slnx" or ".nupkg"
            ? throw new InputException($"{path}: {refusal}")
            : FlowProgram.Open(path);

    private static void Write(TextReport text, RunResult result, bool showsOperations)
    {
        foreach (var (name, value) in result.Outputs)
            text.WriteLine($"{name} = {value}");
        if (!showsOperations)
            return;
        text.WriteLine().WriteTable(
            [
                ["operator", "executed"],
                .. result.Operations.Select(count => (string[])[count.Key, TextReport.Number(count.Value)]),
                ["total", TextReport.Number(result.Operations.Sum(count => count.Value))],
            ],
            column => column == 1);
        text.WriteLine(TextReport.Count(result.Steps, "step"), Style.Faint);
    }

    private static void Write(JsonReport json, RunResult result)
    {
        json.Writer.WriteStartObject("outputs");
        foreach (var (name, value) in result.Outputs)
            json.Writer.WriteString(name, value.ToString());
        json.Writer.WriteEndObject();
        json.Writer.WriteStartObject("operations");
        foreach (var (name, count) in result.Operations)
            json.Writer.WriteNumber(name, count);
        json.Writer.WriteEndObject();
        if (result.Failure is not { } failure)
            return;
        json.Writer.WriteStartObject("error");
        json.Writer.WriteString("file", failure.Span.File);
        json.Writer.WriteNumber("line", failure.Span.Line);
        json.Writer.WriteNumber("column", failure.Span.Column);
        json.Writer.WriteString("message", failure.Message);
        json.Writer.WriteEndObject();
    }

    /// <summary>Passes on each line as soon as it is complete.</summary>
    private sealed class LineWriter(Action<string> write, Action flush) : TextWriter(CultureInfo.InvariantCulture)
    {
        private readonly StringBuilder _line = new();

        public override Encoding Encoding => Encoding.Unicode;

        public override void Write(char value)
        {
            if (value == '\n')
            {
                write(_line.ToString());
                _line.Clear();
            }
            else if (value != '\r')
            {
                _line.Append(value);
            }
        }

        public override void Flush() => flush();
    }
}
