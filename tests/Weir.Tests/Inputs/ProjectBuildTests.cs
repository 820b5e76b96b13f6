using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

/// <summary>These run MSBuild, which is slow, so each checks much.</summary>
public sealed class ProjectBuildTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ASolutionIsBuiltOnceAndItsProjectsCanThenBeReadAlone()
    {
        // Both frameworks come with the SDK. The one that must lose does not compile.
        string root = Path.GetFullPath(folder.PathOf("my shöp, 2"));
        string solution = folder.Write(
            "my shöp, 2/All.slnx",
            """<Solution><Project Path="App/App.csproj" /><Project Path="Lib/Lib.csproj" /></Solution>""");
        string app = folder.Write("my shöp, 2/App/App.csproj", Project(
            "<TargetFramework>net10.0</TargetFramework>", """<ProjectReference Include="../Lib/Lib.csproj" />"""));
        folder.Write("my shöp, 2/App/App.cs", "class App { int Use() => Lib.Value; }");
        folder.Write("my shöp, 2/Lib/Lib.csproj", Project(
            "<TargetFrameworks>net10.0;net10.0-windows</TargetFrameworks>" +
            "<DebugType>none</DebugType><AssemblyName>Renamed</AssemblyName>"));
        folder.Write(
            "my shöp, 2/Lib/Lib.cs",
            "#if WINDOWS\n#error the wrong framework\n#endif\npublic class Lib { public static int Value => 1; }");
        var noBuild = new InputOptions { NoBuild = true };

        Assert.Contains("App.dll has not been built. Run 'dotnet build -c Debug' first", Refusal(noBuild, app));

        var progress = new List<string>();
        using var built = InputResolver.Resolve([root], new InputOptions { Progress = progress.Add });
        Assert.Equal(["App/bin/Debug/net10.0/App.dll", "Lib/bin/Debug/net10.0/Renamed.dll"], Relative(root, built.Assemblies));
        Assert.All(built.Assemblies, assembly => Assert.True(File.Exists(Path.ChangeExtension(assembly, ".pdb"))));
        Assert.Equal([$"Building {Path.GetFullPath(solution)} (Debug)"], progress);

        var times = built.Assemblies.ConvertAll(File.GetLastWriteTimeUtc);
        foreach (var options in new[] { new InputOptions(), noBuild })
        {
            using var alone = InputResolver.Resolve([app], options);
            Assert.Equal([built.Assemblies[0]], alone.Assemblies);
            Assert.Equal([built.Assemblies[1]], alone.References);
            Assert.Equal(times, built.Assemblies.ConvertAll(File.GetLastWriteTimeUtc));
        }
    }

    [Fact]
    public void ADamagedProjectIsOneLine() =>
        Assert.Matches("A.csproj: the build failed: .*error MSB4025", Refusal(folder.Write("A.csproj", "<Project>")));

    [Fact]
    public void AMissingSdkVersionIsNamed()
    {
        folder.Write("global.json", """{ "sdk": { "version": "99.0.100" } }""");

        Assert.Matches("global.json asks for .*99.0.100", Refusal(folder.Write("A.csproj", Project(""))));
    }

    private static string Project(string properties, string items = "") =>
        $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>{properties}</PropertyGroup>
          <ItemGroup>{items}</ItemGroup>
        </Project>
        """;
}
