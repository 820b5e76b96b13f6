namespace Weir.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>Findings, violated facts or a failed run.</summary>
    Findings = 1,

    /// <summary>Wrong usage or unreadable input.</summary>
    BadInput = 2,

    /// <summary>A fault of Weir's own.</summary>
    Fault = 3,
}
