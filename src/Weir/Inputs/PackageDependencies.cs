using System.Xml;
using System.Xml.Linq;
using NuGet.Frameworks;
using NuGet.Versioning;

namespace Weir;

/// <summary>
/// Finds a package's dependencies among those that NuGet has already restored; nothing is downloaded. As in NuGet, the
/// nearest mention of a package decides, and takes the lowest version that it allows.
/// </summary>
internal static class PackageDependencies
{
    private static readonly XmlReaderSettings ManifestSettings = new() { MaxCharactersInDocument = 64 << 20 };

    public static string LocalFolder =>
        Environment.GetEnvironmentVariable("NUGET_PACKAGES") is { Length: > 0 } folder
            ? Path.GetFullPath(folder)
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");

    /// <summary>The assemblies of the direct and indirect dependencies that a <c>.nuspec</c> lists and the folder has.</summary>
    /// <exception cref="XmlException">A manifest is damaged.</exception>
    public static List<string> Find(Stream manifest, string? frameworkName, string packagesFolder)
    {
        var framework = TargetFrameworks.Parse(frameworkName);
        var assemblies = new List<string>();
        var seen = new HashSet<string>();
        var pending = new Queue<XElement>(DependenciesOf(manifest, framework));
        while (pending.TryDequeue(out var dependency))
        {
            string id = ((string?)dependency.Attribute("id") ?? "").ToLowerInvariant();
            if (!IsPackageId(id) || !seen.Add(id))
                continue;
            if (BestVersion(Path.Combine(packagesFolder, id), (string?)dependency.Attribute("version")) is not { } package)
                continue;

            if (Nearest(SubfoldersOf(Path.Combine(package, "lib")), framework, Path.GetFileName) is { } library)
                assemblies.AddRange(Directory.GetFiles(library).Where(AssemblyFile.MayHoldCode).Order(StringComparer.Ordinal));

            string ownManifest = Path.Combine(package, id + ".nuspec");
            if (!File.Exists(ownManifest))
                continue;

            using var stream = File.OpenRead(ownManifest);
            foreach (var next in DependenciesOf(stream, framework))
                pending.Enqueue(next);
        }

        return assemblies;
    }

    private static bool IsPackageId(string id) =>
        id is [not '.', ..] && id.All(c => char.IsLetterOrDigit(c) || c is '.' or '-' or '_');

    private static IEnumerable<XElement> DependenciesOf(Stream manifest, NuGetFramework framework)
    {
        using var reader = XmlReader.Create(manifest, ManifestSettings);
        var root = XElement.Load(reader);
        var schema = root.Name.Namespace;
        var list = root.Element(schema + "metadata")?.Element(schema + "dependencies");
        var group = Nearest(list?.Elements(schema + "group") ?? [], framework, g => (string?)g.Attribute("targetFramework"));
        return (group ?? list)?.Elements(schema + "dependency") ?? [];
    }

    private static string? BestVersion(string package, string? allowed)
    {
        var range = VersionRange.TryParse(allowed ?? "", out var parsed) ? parsed : VersionRange.All;
        return SubfoldersOf(package)
            .Select(folder => (Folder: folder, Version: NuGetVersion.TryParse(Path.GetFileName(folder), out var v) ? v : null))
            .Where(candidate => candidate.Version is not null && range.Satisfies(candidate.Version))
            .OrderBy(candidate => candidate.Version)
            .Select(candidate => candidate.Folder)
            .FirstOrDefault();
    }

    private static T? Nearest<T>(IEnumerable<T> items, NuGetFramework framework, Func<T, string?> nameOf)
        where T : class =>
        NuGetFrameworkUtility.GetNearest(items, framework, item => TargetFrameworks.Parse(nameOf(item)));

    private static string[] SubfoldersOf(string folder) => Directory.Exists(folder) ? Directory.GetDirectories(folder) : [];
}
