using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests.Classic;

/// <summary>An analysis's sets by line, each as one string with commas, or null where there is no path.</summary>
internal sealed class Listing(Workspace method, Analysis analysis)
{
    private readonly Dictionary<int, LineFacts> _lines = AnalysisFacts.Of(method, analysis).Lines.ToDictionary(line =>
        line.Place.Span!.Value.Line);

    public static Workspace Load(string text)
    {
        var program = FlowProgram.Parse(text, "p.flow");
        return new Workspace(program).Load(program.Main);
    }

    public static Workspace Textbook(string name) => Load(File.ReadAllText(Repository.Textbook(name)));

    public static Workspace Load(IProgram program, string method) =>
        new Workspace(program).Load(Enumerable.Range(0, program.MethodCount).Select(index => new MethodId(index))
            .Single(id => program.NameOf(id) == method));

    public static string? Spell(IReadOnlyList<Fact>? facts) =>
        facts is null ? null : string.Join(", ", facts.Select(fact => fact.Subject));

    public string? Before(int line) => Spell(_lines[line].Before);

    public string? After(int line) => Spell(_lines[line].After);
}
