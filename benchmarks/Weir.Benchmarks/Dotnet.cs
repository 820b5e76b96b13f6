using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>The SDK, for the steps that prepare a benchmark.</summary>
internal static class Dotnet
{
    public static DotnetSdk Sdk { get; } = DotnetSdk.Find("Weir.slnx");

    public static void Run(params string[] arguments)
    {
        var output = Sdk.Run(Repository.Root, arguments);
        if (output.ExitCode != 0)
            throw new BenchmarkException($"'dotnet {string.Join(' ', arguments)}' failed:\n{string.Join('\n', output.Lines)}");
    }

    /// <summary>The command line that starts a program, be it an executable or an assembly.</summary>
    public static string[] Start(string program) =>
        program.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) ? [Sdk.Host, program] : [program];
}
