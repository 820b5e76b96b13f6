using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weir;

/// <summary>
/// The JSON files that tell the .NET host how to start a program. A broken one is left for the host to complain of.
/// </summary>
internal static class Manifests
{
    public static string RuntimeSettings(Version version) =>
        $$"""{ "runtimeOptions": { "framework": { "name": "Microsoft.NETCore.App", "version": "{{version}}" } } }""";

    /// <summary>The file names of the assemblies that a <c>.deps.json</c> has from projects, rather than from packages.</summary>
    public static IEnumerable<string> ProjectFiles(string manifest) => Read(manifest) is not var (_, libraries, targets) ? [] :
        from target in targets
        from library in target
        where libraries[library.Key] is JsonObject about && about["type"]?.ToString() == "project"
        from file in (library.Value as JsonObject)?["runtime"] as JsonObject ?? []
        select Path.GetFileName(file.Key);

    /// <summary>Adds an assembly that lies beside a <c>.deps.json</c>; the host loads none that is not listed there.</summary>
    public static void AddLibrary(string manifest, string file)
    {
        if (Read(manifest) is not var (root, libraries, targets))
            return;
        string key = $"{Path.GetFileNameWithoutExtension(file)}/1.0.0";
        libraries[key] = new JsonObject { ["type"] = "reference", ["serviceable"] = false, ["sha512"] = "" };
        foreach (JsonObject target in targets)
            target[key] = new JsonObject { ["runtime"] = new JsonObject { [file] = new JsonObject() } };
        File.Delete(manifest); // It may be read-only.
        File.WriteAllText(manifest, root.ToJsonString());
    }

    private static (JsonObject Root, JsonObject Libraries, JsonObject[] Targets)? Read(string manifest)
    {
        try
        {
            var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            return File.Exists(manifest) && JsonNode.Parse(File.ReadAllText(manifest), null, options) is JsonObject root
                && root["libraries"] is JsonObject libraries && root["targets"] is JsonObject targets
                ? (root, libraries, [.. targets.Select(target => target.Value).OfType<JsonObject>()])
                : null;
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
        {
            return null;
        }
    }
}
