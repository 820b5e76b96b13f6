using Weir.Ir;

namespace Weir.Cli;

/// <summary>The streams that the tool talks through.</summary>
/// <param name="Input">Opens standard input.</param>
/// <param name="Output">Where results go.</param>
/// <param name="Error">Opens the place for warnings and errors.</param>
/// <param name="UsesColour">Whether results go to a terminal that wants colour.</param>
/// <param name="ShowsProgress">Whether a person is watching the warnings.</param>
internal sealed record Terminal(
    Func<TextReader> Input, Stream Output, Func<TextWriter> Error, bool UsesColour = false, bool ShowsProgress = false)
{
    /// <summary>Whether these are the streams of the process, which a child process can share.</summary>
    public bool IsOfProcess { get; private init; }

    public static Terminal OfProcess() => new(
        () => Console.In,
        Console.OpenStandardOutput(),
        () => Console.Error,
        !Console.IsOutputRedirected && UnderstandsAnsi() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        !Console.IsErrorRedirected)
    {
        IsOfProcess = true,
    };

    /// <summary>Writes a message to standard error. It may quote the user's text, which stays text.</summary>
    public void Say(string message)
    {
        foreach (string line in message.TrimEnd().Split('\n'))
            Error().WriteLine(Literals.Printable(line.TrimEnd('\r').Replace('\t', ' ')));
    }

    /// <summary>The old Windows console does not, and sets neither variable.</summary>
    private static bool UnderstandsAnsi() =>
        Environment.GetEnvironmentVariable("TERM") is { } kind
            ? kind != "dumb"
            : Environment.GetEnvironmentVariable("WT_SESSION") is not null;
}
