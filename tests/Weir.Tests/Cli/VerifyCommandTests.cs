using System.Text.Json;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests;

public sealed class VerifyCommandTests : IDisposable
{
    private const string Library = "public static class Lib { public static int Low(int x) => x & 7; }";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AProgramGetsItsArgumentsInputAndFilesAndCannotChangeItsOriginal()
    {
        string library = new CSharpCompiler { Name = "Lib" }.Compile(_folder.Root, Library);
        string program = new CSharpCompiler { Executable = true, References = [library] }.Compile(_folder.Root, """
            using System; using System.IO;
            string data = Path.Combine(AppContext.BaseDirectory, "data", "note.txt");
            Console.Write($"{string.Join('|', args)} {Console.ReadLine()} {File.ReadAllText(data)} {Environment.CurrentDirectory}");
            File.WriteAllText(data, "changed");
            return Lib.Low(args.Length + 8);
            """);
        _folder.Write("data/note.txt", "noted");
        _folder.Write("Sample.deps.json", """
            { "runtimeTarget": { "name": "t" },
              "targets": { "t": { "Sample/1.0": { "runtime": { "Sample.dll": {}, "Lib.dll": {} } } } },
              "libraries": { "Sample/1.0": { "type": "project", "serviceable": false, "sha512": "" } } }
            """);
        string before = Contents();

        var alone = Tool.RunWithInput("héllo\n", "verify", program, "--format", "json", "--", "--help", "a b", "--");
        var both = Tool.Run("verify", program, "--include", "Lib*", "--format", "json");

        Assert.Equal($"--help|a b|-- héllo noted {Environment.CurrentDirectory}", alone.Error);
        Assert.Equal((1, 3, 0), (alone.ExitCode, alone.Json.GetProperty("exitCode").GetInt32(), both.ExitCode));
        Assert.Equal(
            ["methods", "instructions", "skipped", "degraded", "facts", "exercised", "violations", "brokenBeliefs", "kept"],
            both.Json.GetProperty("stats").EnumerateObject().Select(count => count.Name));
        Assert.InRange(Count(alone, "exercised"), 1, Count(both, "exercised") - 1);
        Assert.Equal(before, Contents());

        string Contents() =>
            string.Join('\n', Directory.GetFiles(_folder.Root, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file => file + Convert.ToHexString(File.ReadAllBytes(file))));
    }

    [Fact]
    public void TestsRunWithTheProjectsThatTheyReferenceInstrumented()
    {
        var run = Tool.Run(
            "verify", typeof(VerifyCommandTests).Assembly.Location, "--method", "Signs.*", "--format", "json",
            "--", "--filter", $"{nameof(SignsSampleTests)}.{nameof(SignsSampleTests.ItFindsSigns)}");

        Assert.True(run.ExitCode == 0, run.Output + run.Error);
        Assert.InRange(Count(run, "exercised"), 1, Count(run, "facts"));
    }

    [Fact]
    public void AFlowProgramTakesInputsEitherWayAndItsFailureIsReported()
    {
        string path = _folder.Write("p.flow", "in x; out y; loc z; read z; y := (10 / x + z) & 3;");

        var run = Tool.RunWithInput("4", "verify", path, "x=5", "--scramble");
        var failed = Tool.RunWithInput("4", "verify", path, "--", "x=0");

        Assert.Equal((0, "y = 2\n"), (run.ExitCode, run.Error));
        Assert.StartsWith("Flipping the undemanded bits changed nothing.\nNo violations: ", run.Output, StringComparison.Ordinal);
        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("division by zero", failed.Error, StringComparison.Ordinal);
        Assert.StartsWith("The program failed, with exit code 1.", failed.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AViolationIsReportedInBothFormats()
    {
        string path = _folder.Write("p.flow", "in x; out r;\nr := x % 5;");
        VerifyResult result = ProgramVerifier.Verify(
            path, new VerifyOptions { Analyses = [WrongAnalyses.Ranges], Arguments = ["x=-7"], Output = TextWriter.Null });
        using MemoryStream asText = new(), asJson = new();
        using (var text = new TextReport(asText, useColour: false))
            text.WriteVerification(result);
        using (var json = new JsonReport(asJson))
        {
            json.WriteVerification(result);
            json.Finish(result.Totals);
        }

        Assert.Equal(
            $"{path}(2,1): violation: claimed that r is between 0 and 4 after this; seen: -2 [wrong-ranges]\n    in main\n"
            + "1 violation: 1 of 1 fact exercised in 1 method, 1 instruction\n",
            System.Text.Encoding.UTF8.GetString(asText.ToArray()));
        Assert.Equal(
            [$"file {path}", "line 2", "method main", "analysis wrong-ranges", "claim r is between 0 and 4 after this",
                "seen -2"],
            JsonSerializer.Deserialize<JsonElement>(asJson.ToArray()).GetProperty("violations")[0].EnumerateObject()
                .Select(part => $"{part.Name} {part.Value}"));
    }

    [Theory]
    [InlineData("Lib.dll", "this is a library, with no entry point")]
    [InlineData("Sample.dll --include Nothing*", "matches 'Nothing*'")]
    [InlineData("Sample.dll one", "Put its arguments after '--'")]
    [InlineData("Sample.dll -a live-variables", "cannot test the facts of 'live-variables'")]
    public void WhatCannotBeVerifiedGetsOneLine(string arguments, string message)
    {
        new CSharpCompiler { Name = "Lib" }.Compile(_folder.Root, Library);
        new CSharpCompiler { Executable = true }.Compile(_folder.Root, "return 0;");
        string[] words = arguments.Split(' ');

        var run = Tool.Run(["verify", _folder.PathOf(words[0]), .. words[1..]]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, Assert.Single(run.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    private static int Count(Tool run, string name) => run.Json.GetProperty("stats").GetProperty(name).GetInt32();
}
