using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
using Weir.Ir;

namespace Weir.Cli;

/// <summary>
/// The command line: parses arguments, runs one command, and turns every failure into a message and an exit code.
/// </summary>
internal static class WeirTool
{
    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        try
        {
            // "@name" is an ordinary file here, not a file of arguments.
            ParseResult parsed = CreateRoot().Parse(
                arguments.Count > 0 ? arguments : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0)
                throw new InputException(Usage.Explain(parsed));
            if (parsed.Action is null && parsed.CommandResult.Command is WeirCommand command)
                return (int)command.Run(new Invocation(command, parsed, terminal));
            using var help = new StreamWriter(terminal.Output, new UTF8Encoding(false), leaveOpen: true);
            return parsed.Invoke(new InvocationConfiguration { Output = help, Error = terminal.Error() });
        }
        catch (Exception e) when (e is InputException or IOException or UnauthorizedAccessException)
        {
            terminal.Say($"weir: error: {e.Message}");
            return (int)ExitCode.BadInput;
        }
        catch (Exception e)
        {
            terminal.Say(
                $"weir: internal error: {e.GetType().Name}: {e.Message} This is a fault of Weir's; please report it with the input.");
            return (int)ExitCode.Fault;
        }
    }

    private static Command CreateRoot() => new("weir", "Data-flow analysis of .NET programs and .flow programs.")
    {
        new HelpOption(),
        new VersionOption(),
        new CheckCommand(),
        new AnalyzeCommand(),
        new CompareCommand(),
        new OptimizeCommand(),
        new VerifyCommand(),
        new IrCommand(),
        new GraphCommand(),
        new RunCommand(),
        new StructureCommand(),
        new ConceptsCommand(),
    };
}
