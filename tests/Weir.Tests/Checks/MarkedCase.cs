using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>How much is left beside an assembly when it is checked.</summary>
public enum Evidence
{
    Assembly,
    Pdb,
    Source,
}

/// <summary>
/// A C# text whose comments say what a rule must find. <c>// want: RULE</c> asks for one finding on its line. With
/// <c>want(debug)</c>, <c>want(pdb)</c> or <c>want(source)</c> it is asked for only where that is given, and allowed elsewhere.
/// </summary>
internal sealed partial class MarkedCase(string text)
{
    public static MarkedCase Named(string name) =>
        new(File.ReadAllText(Repository.PathOf($"tests/Weir.Tests/Checks/Cases/{name}.cs")));

    public static IEnumerable<(MethodId Method, Finding Finding)> Run(Rule rule, IProgram program)
    {
        var workspace = new Workspace(program);
        foreach (MethodId method in Enumerable.Range(0, program.MethodCount).Select(index => new MethodId(index))
            .Where(program.HasBody))
        {
            List<Finding> findings = [];
            rule.Check(workspace.Load(method), findings);
            foreach (Finding finding in findings)
                yield return (method, finding);
        }
    }

    /// <summary>Each finding and then its trace, as lines and messages between bars.</summary>
    public static IEnumerable<string> Told(Rule rule, IProgram program) => Run(rule, program).Select(found => string.Join(" | ",
        found.Finding.Trace.Prepend(new(found.Finding.Place, found.Finding.Message))
            .Select(step => $"{step.Place.Span?.Line}: {step.Message}")));

    /// <summary>Fails on each finding that is missing, unexpected or repeated.</summary>
    public void Verify(Rule rule, CSharpCompiler compiler, Evidence evidence)
    {
        ILookup<int, Finding> found = Check(rule, compiler, evidence).ToLookup(pair => pair.Line, pair => pair.Finding);
        string[] lines = ["", .. text.Split('\n')];
        List<string> faults = [];
        for (int line = 0; line < lines.Length; line++)
        {
            Match[] marks = [.. Mark().Matches(lines[line]).Where(mark => mark.Groups["rule"].Value == rule.Name)];
            if (found[line].Count() > marks.Length)
                faults.Add($"unexpected on line {line}: {string.Join("; ", found[line].Select(finding => finding.Message))}");
            if (found[line].Count() < marks.Count(mark => mark.Groups["needs"].Captures.All(need => IsGiven(need.Value))))
                faults.Add($"missing on line {line}: {lines[line].Trim()}");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));

        bool IsGiven(string need) =>
            need == "debug" ? !compiler.Optimize : evidence >= Enum.Parse<Evidence>(need, ignoreCase: true);
    }

    /// <summary>The findings with their lines. Those of a bare assembly are placed by the PDB that was kept from it.</summary>
    public List<(int Line, Finding Finding)> Check(Rule rule, CSharpCompiler compiler, Evidence evidence)
    {
        using TemporaryFolder folder = new(), elsewhere = new();
        string assembly = compiler.Compile(folder.Root, text), bare = elsewhere.Write("Bare.dll", File.ReadAllBytes(assembly));
        if (evidence != Evidence.Source)
            File.Delete(Path.ChangeExtension(assembly, ".cs"));
        using IProgram placed = ProgramLoader.Open(assembly), program =
            ProgramLoader.Open(evidence == Evidence.Assembly ? bare : assembly);
        return [.. Run(rule, program).Select(found => (LineOf(found.Method, found.Finding.Place), found.Finding))];

        int LineOf(MethodId method, Place place)
        {
            SourceSpan? span = place.Span;
            for (int offset = Convert.ToInt32(place.Label["IL_".Length..], 16); span is null && offset >= 0; offset--)
                span = placed.SourceMapOf(method).StatementOf(offset);
            return span?.Line ?? 0;
        }
    }

    [GeneratedRegex(@"// want(\((?<needs>\w+)(, (?<needs>\w+))*\))?: (?<rule>[\w-]+)")]
    private static partial Regex Mark();
}
