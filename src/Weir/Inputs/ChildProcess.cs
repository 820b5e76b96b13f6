using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace Weir;

/// <summary>What a finished program printed, on either stream, and its exit code.</summary>
internal sealed record ProcessOutput(int ExitCode, IReadOnlyList<string> Lines);

/// <summary>Runs a program to its end, without a shell and without input.</summary>
internal static class ChildProcess
{
    /// <summary>
    /// How long to wait for the end of the output after the exit. A build server that it started may hold the pipe for good.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    public static ProcessOutput Run(ProcessStartInfo start)
    {
        start.UseShellExecute = false;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;

        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        ConcurrentQueue<string> output = new(), errors = new();
        Task[] readers = [Collect(process.StandardOutput, output), Collect(process.StandardError, errors)];
        process.WaitForExit();
        Task.WaitAll(readers, Grace);
        return new ProcessOutput(process.ExitCode, [.. output, .. errors]);
    }

    private static Task Collect(StreamReader stream, ConcurrentQueue<string> lines) =>
        Task.Factory.StartNew(
            () =>
            {
                using (stream)
                {
                    while (stream.ReadLine() is { } line)
                        lines.Enqueue(line);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
}
