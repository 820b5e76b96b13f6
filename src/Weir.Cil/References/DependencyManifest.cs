using System.Text.Json;

namespace Weir.Cil;

/// <summary>Reads where a build's <c>.deps.json</c> says that the assemblies of its NuGet packages lie.</summary>
internal static class DependencyManifest
{
    public const string Suffix = ".deps.json";

    /// <summary>Adds the path that each of a manifest's assemblies has in the package folder, by the assembly's name.</summary>
    public static void Read(string manifest, Dictionary<string, string> paths, WarningSet warnings)
    {
        try
        {
            using FileStream stream = File.OpenRead(manifest);
            using var json =
                JsonDocument.Parse(stream, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            JsonElement libraries = json.RootElement.GetProperty("libraries");
            foreach (JsonProperty target in json.RootElement.GetProperty("targets").EnumerateObject())
            {
                foreach (JsonProperty package in target.Value.EnumerateObject())
                {
                    if (package.Value.TryGetProperty("runtime", out JsonElement files)
                        && libraries.TryGetProperty(package.Name, out JsonElement library)
                        && library.TryGetProperty("path", out JsonElement folder))
                    {
                        AddFiles(folder.GetString() ?? "", files, paths);
                    }
                }
            }
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException
            || MappedFile.IsUnreadable(e))
        {
            warnings.Add($"{manifest} cannot be read, so its packages are not searched for references. Build the project again.");
        }
    }

    private static void AddFiles(string package, JsonElement files, Dictionary<string, string> paths)
    {
        string root = PackageFolder();
        foreach (JsonProperty file in files.EnumerateObject())
        {
            string path = Path.GetFullPath(Path.Join(root, package, file.Name));
            if (path.StartsWith(root, StringComparison.Ordinal))
                paths.TryAdd(Path.GetFileNameWithoutExtension(path), path);
        }
    }

    private static string PackageFolder()
    {
        string folder = Environment.GetEnvironmentVariable("NUGET_PACKAGES") is { Length: > 0 } chosen
            ? chosen
            : Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar;
    }
}
