using System.Text.RegularExpressions;
using Weir.Ir;

namespace Weir;

/// <summary>Reads the errors that MSBuild and the compilers print as <c>ORIGIN: error CODE: TEXT [PROJECT]</c>.</summary>
internal static partial class BuildErrors
{
    public static bool Has(ProcessOutput output, params string[] codes) =>
        output.Lines.Any(
            line => ErrorLine().Match(line) is { Success: true } error && codes.Contains(error.Groups["code"].Value));

    /// <summary>One line with the first error, and what to do.</summary>
    public static InputException Describe(string input, ProcessOutput output, string advice)
    {
        string[] errors = [.. output.Lines.Where(line => ErrorLine().IsMatch(line)).Select(Tidy).Distinct()];
        if (errors.Length == 0 && output.Lines.FirstOrDefault(IsAboutSdkVersion) is { } requested)
        {
            return new InputException(
                $"{input}: its global.json asks for a .NET SDK that is not installed ({requested.Trim()}). " +
                "Install it, or give a built .dll.");
        }

        string cause = errors.FirstOrDefault()
            ?? output.Lines.Select(Tidy).FirstOrDefault(line => line.Length > 0)
            ?? $"exit code {output.ExitCode}";
        string more = errors.Length > 1 ? $" (and {errors.Length - 1} more)" : "";
        return new InputException($"{input}: the build failed: {cause}{more}. {advice}");
    }

    private static bool IsAboutSdkVersion(string line) => line.Contains("Requested SDK version", StringComparison.Ordinal);

    private static string Tidy(string line) => ProjectSuffix().Replace(line, "").Trim().TrimEnd('.');

    [GeneratedRegex(@"(?:^|: ?)(?:\w+ )?error ?(?<code>[A-Za-z]+\d+)? ?:")]
    private static partial Regex ErrorLine();

    [GeneratedRegex(@" \[(?:/|\\\\|[A-Za-z]:\\).*\]$")]
    private static partial Regex ProjectSuffix();
}
