using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Weir;

/// <summary>One run of the user's program, in the user's working directory.</summary>
/// <param name="Input">What it reads; null if it shares the standard input of this process.</param>
/// <param name="Show">Gets its output as it comes; null if that is only digested.</param>
/// <param name="Patience">How long it may take.</param>
internal sealed record ProgramProcess(RecordedInput? Input, Func<Action<ArraySegment<byte>>>? Show, TimeSpan Patience)
{
    /// <summary>
    /// How long output may pause after the exit. A process that the program started may hold the pipe for good.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    /// <summary>Makes, for each stream, something that passes its bytes on to a writer, or else to standard error.</summary>
    public static Func<Action<ArraySegment<byte>>> ShowingOn(TextWriter? writer) => () =>
    {
        if (writer is null)
        {
            Stream error = Console.OpenStandardError();
            return bytes => error.Write(bytes);
        }

        Decoder decoder = Encoding.UTF8.GetDecoder();
        return bytes =>
        {
            char[] text = new char[decoder.GetCharCount(bytes, flush: false)];
            decoder.GetChars(bytes, text, flush: false);
            lock (writer)
                writer.Write(text);
        };
    };

    /// <summary>
    /// Standard error counts only in a run that succeeds: the trace of a crash depends on what the JIT has inlined.
    /// </summary>
    public Behaviour Run(ProcessStartInfo start)
    {
        start.UseShellExecute = false;
        start.RedirectStandardInput = Input is not null;
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;

        // The terminal interrupts the program too. That is how a server's run ends, and its results are still wanted.
        using var interrupt =
            Show is null ? null : PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = Show is not null;
            try
            {
                process.Kill(entireProcessTree: true);
            }
            catch (InvalidOperationException)
            {
                // The signal came as the run ended, and the process is gone.
            }
        });
        if (Input is not null)
        {
            Stream input = process.StandardInput.BaseStream;
            new Thread(() => Feed(input, Input)) { IsBackground = true }.Start();
        }

        Drain output = new(process.StandardOutput.BaseStream, Show?.Invoke()),
            errors = new(process.StandardError.BaseStream, Show?.Invoke());
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return new Behaviour(null, default);
        }

        var (printed, complained) = (output.Finish(), errors.Finish());
        return new Behaviour(process.ExitCode, process.ExitCode == 0 ? printed.Then((long)complained.Hash) : printed);
    }

    private static void Feed(Stream stream, RecordedInput input)
    {
        try
        {
            using (stream)
            {
                foreach (byte[] chunk in input.Chunks())
                {
                    stream.Write(chunk);
                    stream.Flush();
                }
            }
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            // The program has ended without reading it all.
        }
    }

    /// <summary>Reads one of the program's streams on a thread of its own.</summary>
    private sealed class Drain
    {
        private readonly Thread _thread;
        private Digest _digest;
        private volatile bool _isWaiting;

        public Drain(Stream stream, Action<ArraySegment<byte>>? show) =>
            (_thread = new Thread(() => Read(stream, show)) { IsBackground = true }).Start();

        public Digest Finish()
        {
            Digest before;
            do
                before = _digest;
            while (!_thread.Join(Grace) && (!_isWaiting || _digest != before));
            return _digest;
        }

        private void Read(Stream stream, Action<ArraySegment<byte>>? show)
        {
            byte[] buffer = new byte[1 << 14];
            try
            {
                for (_isWaiting = true; stream.Read(buffer) is > 0 and var count; _isWaiting = true)
                {
                    _isWaiting = false;
                    for (int i = 0; i < count; i++)
                        _digest = _digest.Then(buffer[i]);
                    show?.Invoke(new ArraySegment<byte>(buffer, 0, count));
                }
            }
            catch (Exception e) when (e is IOException or ObjectDisposedException)
            {
                // Nobody is listening any more.
            }
            finally
            {
                stream.Dispose();
            }
        }
    }
}
