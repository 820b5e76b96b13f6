using System.CommandLine;
using Weir.Core;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class ConceptsCommand : WeirCommand
{
    private readonly Option<string> _maxConcepts =
        new("--max-concepts") { Description = "The most concepts or implications; 1000000 by default.", HelpName = "n" };

    public ConceptsCommand()
        : base("concepts", "Find the concept lattice of a table, and its implications.", PictureOutput.Dot, PictureOutput.Svg)
    {
        AddOwn(_maxConcepts);
        TakesOneFile("A .csv or .cxt table with a row for each object and a column for each attribute.");
    }

    public override ExitCode Run(Invocation invocation)
    {
        string path = invocation.Inputs is [string only]
            ? only
            : throw new InputException("'concepts' reads one table. Name only one.");
        int limit = (int)Math.Min(invocation.Number(_maxConcepts, least: 1) ?? ConceptLattice.DefaultLimit, int.MaxValue);
        bool draws = PictureOutput.IsWanted(invocation);
        FormalContext table = ContextFile.Read(path);
        ConceptLattice lattice = Within(path, () => ConceptLattice.Of(table, limit));
        if (draws)
            Draw(invocation, HasseDiagram.Of(lattice, Path.GetFileName(path)));
        else
            List(invocation, lattice, Within(path, () => CanonicalBasis.Of(table, limit)));
        return ExitCode.Done;
    }

    private static T Within<T>(string path, Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (SizeLimitException e)
        {
            throw new InputException($"{path}: {e.Message}", e);
        }
    }

    private static void Draw(Invocation invocation, Picture picture)
    {
        try
        {
            PictureOutput.Write(invocation, [picture]);
        }
        catch (SizeLimitException e)
        {
            throw new InputException($"{e.Message} Leave out some attributes, or use --format dot, which has no limit.", e);
        }
    }

    private static void List(Invocation invocation, ConceptLattice lattice, IReadOnlyList<Implication> implications)
    {
        (string Noun, long Count)[] totals =
        [
            ("object", lattice.Context.Objects.Count), ("attribute", lattice.Context.Attributes.Count),
            ("concept", lattice.Concepts.Count), ("edge", lattice.Diagram.EdgeCount), ("implication", implications.Count),
        ];
        invocation.Report(
            new Statistics(0, 0, []) { Totals = Array.ConvertAll(totals, total => ($"{total.Noun}s", total.Count)) },
            text =>
            {
                text.WriteConcepts(lattice, implications);
                text.WriteLine()
                    .WriteLine(string.Join(", ", totals.Select(total => TextReport.Count(total.Count, total.Noun))), Style.Faint);
            },
            json => json.WriteConcepts(lattice, implications));
    }
}
