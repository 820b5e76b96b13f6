using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Weir.Testing;

namespace Weir.Tests;

public partial class GeneratorTests
{
    private static readonly CSharpProgram[] Sample =
        [.. Enumerable.Range(0, 60).Select(seed => RandomCSharpPrograms.Generate(seed))];

    [Fact]
    public void ASeedGivesOneProgramAndSeedsDiffer()
    {
        Assert.Equal(Sample[7].ToString(), RandomCSharpPrograms.Generate(7).ToString());
        Assert.Equal(Sample.Length, Sample.Select(program => program.ToString()).Distinct().Count());
    }

    [Fact]
    public void MostStatementsRunAndFewRunsEndInAnException()
    {
        using var folder = new TemporaryFolder();
        var traces =
            ProgramBatch.Run(ProgramBatch.Compile(folder.Root, [.. Sample.Select(each => each.WithProbes())], optimize: false));

        int executed = traces.Sum(trace => Probe().Matches(trace).Select(match => match.Value).Distinct().Count());
        Assert.InRange(executed / (double)Sample.Sum(program => program.StatementCount), 0.8, 1);
        string[] runs = [.. traces.SelectMany(trace => trace.Split("; ", StringSplitOptions.RemoveEmptyEntries))];
        Assert.InRange(runs.Count(run => run.Contains('!', StringComparison.Ordinal)), 1, runs.Length / 10);
    }

    [Fact]
    public void DebugAndReleaseAgreeAndHoldWhatIsHardToRewrite()
    {
        using var folder = new TemporaryFolder();
        string debug = ProgramBatch.Compile(folder.PathOf("debug"), Sample, optimize: false);
        string release = ProgramBatch.Compile(folder.PathOf("release"), Sample, optimize: true);
        Assert.Equal(ProgramBatch.Run(debug), ProgramBatch.Run(release));

        using var module = ModuleDefinition.ReadModule(release);
        var programs = module.Types.Where(type => type.Name is ['P', >= '0' and <= '9', ..]);
        MethodBody[] bodies = [.. programs.SelectMany(type => type.Methods).Select(method => method.Body)];
        HashSet<Code> hard =
        [
            Code.Switch, Code.Endfilter, Code.Endfinally, Code.Rethrow, Code.Localloc, Code.Volatile, Code.Constrained,
            Code.Ldelema, Code.Add_Ovf, Code.Conv_Ovf_I4, Code.Conv_R_Un, Code.Shr_Un, Code.Rem_Un, Code.Unbox_Any,
            Code.Isinst, Code.Initobj,
        ];
        Assert.Empty(hard.Except(bodies.SelectMany(body => body.Instructions).Select(instruction => instruction.OpCode.Code)));
        Assert.Contains(bodies.SelectMany(body => body.Variables), variable => variable.IsPinned);
    }

    [GeneratedRegex(@"#\d+")]
    private static partial Regex Probe();
}
