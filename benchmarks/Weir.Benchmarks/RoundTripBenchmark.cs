using System.Security.Cryptography;
using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>Real programs after <c>optimize</c> with some options: they must be correct IL, and must do what they did.</summary>
internal static class RoundTripBenchmark
{
    private const int MaxFaultsShown = 10;

    private static string ReferencePack =>
        Dotnet.Sdk.ReferencePack ?? throw new BenchmarkException("the SDK has no reference pack.");

    /// <summary>The rewritten C# and F# compilers give the same bytes as the originals.</summary>
    public static bool Compilers(Bench bench, string[] options)
    {
        using var folder = new TemporaryFolder();
        var table = new Table("compiler", "compiles", "rewritten", "kept", "output");
        string fsharp = Path.GetDirectoryName(Corpus.FSharp.Locate())!;
        bool allMet = Compare("csc.dll", Corpus.Roslyn.Locate(), "Weir's sources", CSharpArguments(folder))
            & Compare("fsc.dll", fsharp, "Sample.fs", FSharpArguments(fsharp));
        table.Print();
        return allMet;

        bool Compare(string compiler, string home, string what, string[] arguments)
        {
            Console.Error.WriteLine($"Rewriting and running {compiler}");
            string copy = folder.PathOf(Path.GetFileNameWithoutExtension(compiler));
            Measurement rewrite = Meter.Measure(bench.Optimize(home, copy, options)).Succeeded();
            bool areSame = Compile(Path.Combine(home, compiler), arguments) == Compile(Path.Combine(copy, compiler), arguments);
            table.Add(compiler, what, $"{rewrite.Count("rewritten"):N0}", $"{rewrite.Count("kept"):N0}",
                areSame ? "the same" : "DIFFERS");
            return areSame && IsRewritten(rewrite);
        }

        // Both write to one path, which is part of the output.
        string Compile(string compiler, string[] arguments)
        {
            string output = folder.PathOf("Output.dll");
            File.Delete(output);
            Dotnet.Run(
                [compiler, $"{(compiler.EndsWith("fsc.dll", StringComparison.Ordinal) ? "--" : "-")}out:{output}", .. arguments]);
            return Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(output)));
        }
    }

    /// <summary>The type check and the JIT accept every method of rewritten Roslyn, ASP.NET Core and the libraries.</summary>
    public static bool Checks(Bench bench, string[] options)
    {
        var table = new Table("program", "rewritten", "kept", "size", "types accepted", "JIT accepted", "rejected", "unchecked");
        string aspNetCore = Corpus.AspNetCore.Locate();
        bool allMet = true;
        foreach (CorpusEntry entry in (CorpusEntry[])[Corpus.Roslyn, Corpus.AspNetCore, .. Corpus.Libraries])
        {
            Console.Error.WriteLine($"Rewriting and checking {entry.Name}");
            using var folder = new TemporaryFolder();
            string input = entry.Locate(), home = File.Exists(input) ? Path.GetDirectoryName(input)! : input;
            Measurement rewrite = Meter.Measure(bench.Optimize(input, folder.Root, options)).Succeeded();
            IlReport types = IlCheckProcess.Run("types", folder.Root, home, aspNetCore);
            IlReport jit = IlCheckProcess.Run("jit", folder.Root, home, aspNetCore);
            string[] rejected = [.. types.Rejected, .. jit.Rejected], missing = [.. types.Unchecked, .. jit.Unchecked];
            foreach (string fault in rejected.Concat(missing).Take(MaxFaultsShown))
                Console.Error.WriteLine(fault);

            allMet &= IsRewritten(rewrite) && types.Accepted == rewrite.Stats.Methods && rejected.Length + missing.Length == 0;
            table.Add(
                entry.Name, $"{rewrite.Count("rewritten"):N0}", $"{rewrite.Count("kept"):N0}",
                $"{(double)rewrite.Count("instructionsAfter") / rewrite.Count("instructionsBefore"):F3}",
                $"{types.Accepted:N0}", $"{jit.Accepted:N0}", $"{rejected.Length:N0}", $"{missing.Length:N0}");
        }

        table.Print();
        Console.WriteLine("Target: at most 1% kept, none rejected, none unchecked. Size is instructions after / before.\n");
        return allMet;
    }

    /// <summary>Each test project passes with Weir's own assemblies rewritten.</summary>
    public static bool Self(Bench bench, string[] options)
    {
        var table = new Table("tests", "rewritten", "kept", "result");
        bool allMet = true;
        foreach (string project in Directory.GetDirectories(Repository.PathOf("tests"), "*.Tests").Order(StringComparer.Ordinal))
        {
            // The copy lies beside the build, as tests find the repository from their own folder.
            string name = Path.GetFileName(project), built = Repository.PathOf($"artifacts/bin/{name}/release");
            string copy = built + "-rewritten";
            Console.Error.WriteLine($"Rewriting and running {name}");
            Dotnet.Run("build", project, "-c", "Release");
            if (Directory.Exists(copy))
                Directory.Delete(copy, recursive: true);
            Measurement rewrite = Meter.Measure(bench.Optimize(built, copy, ["--method", "Weir.*", .. options])).Succeeded();
            ProcessOutput tests = Dotnet.Sdk.Run(Repository.Root, ["test", Path.Combine(copy, name + ".dll")]);
            Console.Error.WriteLine(string.Join('\n', tests.ExitCode == 0 ? tests.Lines.TakeLast(2) : tests.Lines));

            allMet &= tests.ExitCode == 0 && IsRewritten(rewrite);
            table.Add(name, $"{rewrite.Count("rewritten"):N0}", $"{rewrite.Count("kept"):N0}",
                tests.ExitCode == 0 ? "passed" : "FAILED");
        }

        table.Print();
        return allMet;
    }

    /// <summary>A copy whose methods were kept would pass and prove nothing.</summary>
    private static bool IsRewritten(Measurement rewrite) => rewrite.Count("rewritten") >= 0.99 * rewrite.Stats.Methods;

    /// <summary>All of the product's sources as one program, against the packages that this program has beside it.</summary>
    public static string[] CSharpArguments(TemporaryFolder folder)
    {
        string[] implicitUsings =
            ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"];
        IEnumerable<string> packages = Directory.GetFiles(AppContext.BaseDirectory, "*.dll")
            .Where(path => !Path.GetFileName(path).StartsWith("Weir", StringComparison.Ordinal))
            .Where(path => Path.GetFileName(path) != "CecilBaseline.dll");
        string[] lines =
        [
            "-nologo -target:exe -deterministic -optimize -unsafe -nullable:enable -debug:embedded -nowarn:CS1701",
            $"-analyzer:\"{Path.Combine(ReferencePack, "analyzers/dotnet/cs/System.Text.RegularExpressions.Generator.dll")}\"",
            .. FrameworkReferences().Concat(packages).Select(path => $"-reference:\"{path}\""),
            $"\"{folder.Write("Usings.cs", string.Concat(implicitUsings.Select(name => $"global using {name};\n")))}\"",
            .. Directory.GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
                .Select(path => $"\"{path}\""),
        ];
        return ["@" + folder.Write("csc.rsp", string.Join('\n', lines))];
    }

    private static string[] FSharpArguments(string home) =>
    [
        "--nologo", "--target:library", "--deterministic+", "--optimize+", "--debug:embedded", "--noframework",
        "--targetprofile:netcore", "--nocopyfsharpcore",
        .. FrameworkReferences().Append(Path.Combine(home, "FSharp.Core.dll")).Select(path => $"-r:{path}"),
        Repository.PathOf("benchmarks/Corpus/Sample.fs"),
    ];

    private static IEnumerable<string> FrameworkReferences() =>
        Directory.GetFiles(Path.Combine(ReferencePack, "ref"), "*.dll", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal);
}
