using System.Globalization;

namespace Weir;

/// <summary>What MSBuild says of one project.</summary>
internal sealed record BuiltProject(string Project, string Assembly, IReadOnlyList<string> References);

/// <summary>Puts <c>Weir.targets</c> into a build, and reads what it records there of each project.</summary>
internal sealed class BuildRecorder
{
    private const string FileName = "Weir.targets";

    private readonly string folder;

    public BuildRecorder(ScratchFolder scratch, InputOptions options)
    {
        folder = scratch.Create();
        string targets = Path.Combine(folder, FileName);
        using (var source = typeof(BuildRecorder).Assembly.GetManifestResourceStream(FileName)!)
        using (var target = File.Create(targets))
            source.CopyTo(target);

        // A project's newest import counts as an input of its compiler, so a fresh file would rebuild everything.
        File.SetLastWriteTimeUtc(targets, new DateTime(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        Arguments =
        [
            "-nologo", "-verbosity:quiet", "-terminalLogger:off", "-consoleLoggerParameters:ErrorsOnly",
            Property("Configuration", options.Configuration),
            Property("CustomBeforeMicrosoftCommonTargets", targets),
            Property("CustomBeforeMicrosoftCommonCrossTargetingTargets", targets),
        ];
    }

    public IReadOnlyList<string> Arguments { get; }

    /// <summary>The switch that sets a property, with whatever MSBuild would read as syntax escaped.</summary>
    public static string Property(string name, string value) =>
        $"-property:{name}=" + string.Concat(value.Select(c =>
            "%$@;,'\"*?".Contains(c) ? "%" + ((int)c).ToString("X2", CultureInfo.InvariantCulture) : c.ToString()));

    /// <summary>The projects that were recorded, in the order of their paths.</summary>
    public List<BuiltProject> Read() =>
    [
        .. Directory.GetFiles(folder, "*.record")
            .Select(File.ReadAllLines)
            .Select(lines => new BuiltProject(lines[0], Path.GetFullPath(lines[1]), [.. lines[2..].DistinctBy(Path.GetFileName)]))
            .OrderBy(project => project.Project, StringComparer.Ordinal),
    ];
}
