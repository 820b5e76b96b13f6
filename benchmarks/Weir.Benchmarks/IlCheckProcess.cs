using System.Text.Json;
using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>Runs a check of IL in a copy of this program, so that code which crashes the JIT costs only that copy.</summary>
internal static class IlCheckProcess
{
    /// <summary>
    /// The first argument of the copy. Then come <c>types</c> or <c>jit</c>, an assembly or folder, and folders of references.
    /// </summary>
    public const string Mode = "--check-il";

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static IlReport Run(string check, string path, params string[] references) => JsonSerializer.Deserialize<IlReport>(
        Meter.Measure([.. Dotnet.Start(typeof(IlCheckProcess).Assembly.Location), Mode, check, path, .. references]).Succeeded()
            .Output)!;

    /// <summary>The work of the copy: prints the report.</summary>
    public static int RunAndReport(string check, string path, string[] references)
    {
        IlReport report = check == "jit" ? IlCheck.Jit(path, references) : IlCheck.Types(path, references);
        Console.WriteLine(JsonSerializer.Serialize(report, Indented));
        return 0;
    }
}
