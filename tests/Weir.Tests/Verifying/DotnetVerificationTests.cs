using Weir.Analyses;
using Weir.Reporting;
using Weir.Testing;
using static Weir.Tests.FlowVerificationTests;

namespace Weir.Tests;

/// <summary>Each test starts processes, so each checks much.</summary>
public sealed class DotnetVerificationTests : IDisposable
{
    private const string Usings = "using System; using System.Linq; using System.Threading; ";

    private readonly TemporaryFolder _folder = new();
    private readonly StringWriter _output = new() { NewLine = "\n" };

    public void Dispose()
    {
        _output.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWrongTransferFunctionIsCaught(bool optimize)
    {
        string program = Compile(optimize, """
            class P { static void Main() { foreach (int x in new[] { 7, -7, -8 }) Show(x); }
            static void Show(int x) {
                int rest = x % 5;
                if (rest < 0)
                    Console.Write("negative ");
                Console.WriteLine(rest);
            } }
            """);

        VerifyResult wrong = Verify(program, WrongAnalyses.Ranges), right = Verify(program, Catalog.Ranges);

        Assert.Equal("3: x % 5 is between 0 and 4; -2", Lines(wrong)[0]);
        Assert.Contains(
            Lines(wrong), line => line.EndsWith(": this code never runs; the run got there", StringComparison.Ordinal));
        Assert.All(wrong.Violations,
            violation => Assert.Equal(("P.Show", "wrong-ranges"), (violation.Method, violation.Analysis)));
        Assert.True(right.Passed && right.Exercised > 0);
        Assert.Equal(
            string.Concat(Enumerable.Repeat("2\nnegative -2\nnegative -3\n", 2)), _output.ToString().ReplaceLineEndings("\n"));
    }

    [Fact]
    public void EveryKindOfValueIsTestedAndShown()
    {
        string program = Compile(optimize: false, """
            class P { static T Other<T>(T value) => default; static object Make(object none) => new Version(); static void Main() {
                long big = Math.Abs(-5000000000L);
                uint high = uint.RotateLeft(1, 31) + uint.Log2(0x80000000);
                double zero = Math.Abs(-0.0);
                float half = MathF.Floor(2.5f);
                nint native = Math.Abs((nint)(-4));
                string text = Uri.EscapeDataString("a b");
                object thing = Make(null);
                int same = Math.Abs(3); string interned = string.Intern("x"); double one = Math.Floor(1.0);
                string none = Other(Environment.NewLine);
            } }
            """);

        Assert.Equal(
            ["2: big is -5000000000; 5000000000", "4: zero is -0; 0", "5: half is 2.5; 2", "6: native is -4; 4",
                "7: text is \"a b\"; \"a%20b\"", "8: thing is null; an object of the type Version"],
            Lines(Verify(program, WrongAnalyses.Constants)).Where(line => line[0] != '3'));
        Assert.Equal(["10: none is not null; null"], Lines(Verify(program, WrongAnalyses.Nullness)));
    }

    [Fact]
    public void AnInfeasibleEdgeIntoReachableCodeIsTested()
    {
        string program = Compile(optimize: true, """
            class P { static void Main(string[] args) {
                try {
                    if ((args.Length - 2) % 5 >= 0)
                        Console.Write("not negative");
                    Console.Write("done");
                } catch (Exception e) when (e.Message != "") { } finally { Console.WriteLine(); }
            } }
            """);

        Assert.Contains(
            "3: this test never leads straight to line 5; the run got there", Lines(Verify(program, WrongAnalyses.Ranges)));
    }

    [Theory]
    [InlineData("Environment.Exit(42)", 42)]
    [InlineData("throw new InvalidOperationException()", null)]
    [InlineData("System.Diagnostics.Process.GetCurrentProcess().Kill()", null)]
    public void NeitherThreadsNorASuddenEndLoseAResult(string end, int? exitCode)
    {
        string workers = string.Concat(
            Enumerable.Range(0, 8).Select(i => $"new Thread(() => {{ gate.SignalAndWait(); sum += n % {i + 2}; }}),\n"));
        string program = Compile(optimize: true, $$"""
            int n = args.Length - 1, sum = 0; var gate = new Barrier(8); Thread[] threads = {
            {{workers}} };
            foreach (Thread thread in threads) thread.Start();
            foreach (Thread thread in threads) thread.Join();
            sum += n % 100; {{end}};
            """);

        VerifyResult result = Verify(program, WrongAnalyses.Ranges);

        Assert.Equal(
            [2, 3, 4, 5, 6, 7, 8, 9, 13], result.Violations.Select(violation => violation.Place.Span!.Value.Line).Order());
        Assert.All(result.Violations, violation => Assert.Equal("-1", violation.Seen));
        Assert.True(exitCode is null ? result.ExitCode != 0 : result.ExitCode == exitCode);
    }

    [Fact]
    public void ProbesWorkInAModuleInitialiserInAnAssemblyLoadHandlerAndInAChildProcess()
    {
        string program = Compile(optimize: true, """
            class P { static int n = -1, sum;
            [System.Runtime.CompilerServices.ModuleInitializer] internal static void Start() {
                AppDomain.CurrentDomain.AssemblyLoad += (_, e) => sum += e.GetHashCode() & 1;
                sum += n % 2; }
            static void Main(string[] args) {
                if (args.Length > 0) { sum += n % 3; return; }
                var child = new System.Diagnostics.ProcessStartInfo(Environment.ProcessPath, new[] { typeof(P).Assembly.Location, "child" });
                System.Diagnostics.Process.Start(child).WaitForExit();
            } }
            """);

        Assert.Equal(
            [4, 6], Verify(program, WrongAnalyses.Ranges).Violations.Select(violation => violation.Place.Span!.Value.Line));
    }

    [Fact]
    public void WrongDemandedBitsAreCaughtByScramblingAndEveryRunGetsTheInput()
    {
        string program = Compile(optimize: false, """
            int x = int.Parse(Console.ReadLine());
            sbyte small = (sbyte)(x * 40); Console.WriteLine((small >> 2 & 3) + " " + ((long)small << 60));
            Console.WriteLine(x * 3 + 1 & 16);
            """);

        VerifyResult wrong = Verify(program, WrongAnalyses.DemandedBits), right = Verify(program, Catalog.DemandedBits);

        Assert.Equal(["3: the bits 0xffffffef of x * 3 do not matter; with them flipped, the output differs"], Lines(wrong));
        Assert.Equal((true, ScrambleOutcome.Unchanged), (right.Passed, right.Scramble));
        Assert.InRange(right.Exercised, 5, right.Facts);
    }

    [Fact]
    public void AProgramThatDoesNotRepeatItselfIsNotBlamedOnAFact()
    {
        VerifyResult result = Verify(
            Compile(optimize: true, "Console.WriteLine($\"{Guid.NewGuid()} {args.Length * 3 & 1}\");"), Catalog.DemandedBits);

        Assert.Equal((ScrambleOutcome.Inconclusive, 0, false), (result.Scramble, result.Violations.Count, result.Passed));
    }

    [Fact]
    public void ProbesThatAProgramHasAlreadyAreNotTakenForNewOnes()
    {
        string program = Compile(optimize: true, "Console.WriteLine((args.Length - 1) % 5);");
        var options = new VerifyOptions { Analyses = [WrongAnalyses.Ranges] };
        using ResolvedInputs inputs = InputResolver.Resolve([program], options.Inputs);
        using var outer = new DotnetSubject(program, inputs, options);
        using ProbeRecord record = ((InstrumentedAssemblies)outer.Instrument(options.Analyses)).Install();

        VerifyResult inner = Verify(Path.Join(record.Folder, Path.GetFileName(program)), Catalog.Ranges);

        Assert.True(inner.Passed && inner.Exercised > 1, string.Join('\n', Lines(inner)));
    }

    private string Compile(bool optimize, string source) =>
        new CSharpCompiler { Executable = true, Optimize = optimize }.Compile(_folder.Root, Usings + source);

    private VerifyResult Verify(string program, Analysis analysis)
    {
        VerifyResult result = ProgramVerifier.Verify(program, new VerifyOptions
        {
            Analyses = [analysis],
            Analyzer = new AnalyzerOptions { VerifyIr = true },
            StandardInput = new StringReader("5\n"),
            Output = _output,
        });
        Assert.Empty(result.Kept);
        return result;
    }
}
