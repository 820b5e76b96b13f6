using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>
/// Measures a whole process with the system's own accounts. Unix reports only the largest peak among all of a process's
/// children, so each program runs under a fresh copy of this one, as its only child. On Linux no peak reads lower than that
/// copy's own size, about 30 MB.
/// </summary>
internal static class Meter
{
    /// <summary>The first argument of the copy.</summary>
    public const string Mode = "--measure";

    private const double Megabyte = 1 << 20;

    public static Measurement Measure(string[] command)
    {
        using var folder = new TemporaryFolder();
        string report = folder.PathOf("cost.json");
        var start = new ProcessStartInfo(Dotnet.Sdk.Host, [typeof(Meter).Assembly.Location, Mode, report, .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // An empty cache for every run, so that none profits from the last.
        start.Environment["WEIR_CACHE"] = folder.PathOf("cache");
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return File.Exists(report)
            ? new Measurement(
                command, process.ExitCode, output, errors.Result, JsonSerializer.Deserialize<Cost>(File.ReadAllText(report))!)
            : throw new BenchmarkException($"{command[0]} could not be run.\n{errors.Result}");
    }

    /// <summary>
    /// The work of the copy: runs the command, writes its <see cref="Cost"/> to a file and returns its exit code.
    /// </summary>
    public static int RunAndReport(string report, string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..]);
        long started = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        process.WaitForExit();
        double wall = Stopwatch.GetElapsedTime(started).TotalSeconds;

        var (cpu, peak) = OperatingSystem.IsWindows() ? WindowsAccount(process) : UnixAccount();
        File.WriteAllText(report, JsonSerializer.Serialize(new Cost(wall, cpu, peak / Megabyte)));
        return process.ExitCode;
    }

    private static (double CpuSeconds, double PeakBytes) UnixAccount()
    {
        // struct rusage: two timevals (user, system), then ru_maxrss and 13 more longs. macOS has 32-bit microseconds, and
        // counts bytes.
        const int Children = -1;
        var usage = new nint[18];
        if (GetResourceUsage(Children, usage) != 0)
            throw new Win32Exception();

        double microseconds = (int)usage[1] + (int)usage[3];
        return (usage[0] + usage[2] + (microseconds / 1e6), usage[4] * (OperatingSystem.IsMacOS() ? 1.0 : 1024.0));
    }

    private static (double CpuSeconds, double PeakBytes) WindowsAccount(Process process)
    {
        // PROCESS_MEMORY_COUNTERS: two 32-bit fields, then PeakWorkingSetSize and 7 more sizes.
        int peak = 8 / nint.Size;
        var counters = new nuint[peak + 8];
        if (!GetProcessMemoryInfo(process.Handle, counters, counters.Length * nint.Size))
            throw new Win32Exception();

        return (process.TotalProcessorTime.TotalSeconds, counters[peak]);
    }

    [DllImport("libc", EntryPoint = "getrusage", SetLastError = true)]
    private static extern int GetResourceUsage(int who, [Out] nint[] usage);

    [DllImport("kernel32", EntryPoint = "K32GetProcessMemoryInfo", SetLastError = true)]
    private static extern bool GetProcessMemoryInfo(nint process, [Out] nuint[] counters, int size);
}
