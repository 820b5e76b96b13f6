using System.Xml.Linq;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>Holds the layers of the product: which project may reference which.</summary>
public class ArchitectureTests
{
    /// <summary>A project may reference these, and whatever these may.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Weir.Core"] = [],
        ["Weir.Probes"] = [],
        ["Weir.Ir"] = ["Weir.Core"],
        ["Weir.Analyses"] = ["Weir.Ir"],
        ["Weir.Checks"] = ["Weir.Analyses"],
        ["Weir.Optimizer"] = ["Weir.Analyses"],
        ["Weir.Verification"] = ["Weir.Analyses"],
        ["Weir.Cil"] = ["Weir.Ir"],
        ["Weir.Llvm"] = ["Weir.Ir"],
        ["Weir.Flow"] = ["Weir.Ir"],
        ["Weir.Reporting"] = ["Weir.Checks", "Weir.Optimizer"],
        ["Weir"] = ["Weir.Reporting", "Weir.Verification", "Weir.Probes", "Weir.Cil", "Weir.Llvm", "Weir.Flow"],
        ["Weir.Cli"] = ["Weir"],
        ["Weir.Build"] = ["Weir"],
    };

    [Fact]
    public void EveryProjectReferencesOnlyTheLayersBelowIt()
    {
        string[] projects = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories);

        Assert.Contains("Weir.Core", projects.SelectMany(ReferencesOf));
        Assert.Empty(projects.SelectMany(Violations));
    }

    [Theory]
    [InlineData("Weir.Core", "../Weir.Ir/Weir.Ir.csproj", "Weir.Core must not reference Weir.Ir")]
    [InlineData("Weir.Checks", @"..\Weir.Cil\Weir.Cil.csproj", "Weir.Checks must not reference Weir.Cil")]
    [InlineData(
        "Weir.Flow",
        "../Weir.Ir/Weir.Ir.csproj; ../Weir.Analyses/Weir.Analyses.csproj",
        "Weir.Flow must not reference Weir.Analyses")]
    [InlineData("Weir.Extras", "../Weir.Ir/Weir.Ir.csproj", "Weir.Extras has no layer")]
    public void AWrongReferenceIsCaught(string project, string reference, string violation)
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write(
            $"{project}.csproj", $"""<Project><ItemGroup><ProjectReference Include="{reference}" /></ItemGroup></Project>""");

        Assert.Equal([violation], Violations(path));
    }

    private static IEnumerable<string> Violations(string path)
    {
        string project = Path.GetFileNameWithoutExtension(path);
        return Layers.ContainsKey(project)
            ? ReferencesOf(path).Except(Below(project)).Select(reference => $"{project} must not reference {reference}")
            : [$"{project} has no layer"];
    }

    private static IEnumerable<string> Below(string project) => Layers[project].SelectMany(layer => Below(layer).Append(layer));

    private static IEnumerable<string> ReferencesOf(string path) =>
        XElement.Load(path).Descendants("ProjectReference")
            .SelectMany(reference => ((string?)reference.Attribute("Include") ?? "").Split(';', StringSplitOptions.TrimEntries))
            .Select(include => Path.GetFileNameWithoutExtension(include.Replace('\\', '/')));
}
