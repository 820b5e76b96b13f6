using System.CommandLine;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class IrCommand : WeirCommand
{
    private readonly Option<bool> _ssa = new("--ssa") { Description = "Print SSA form instead of slot form." };

    public IrCommand()
        : base("ir", "Print each method in Weir's intermediate representation.") => AddOwn(_ssa);

    public override ExitCode Run(Invocation invocation)
    {
        bool isSsa = invocation.Value(_ssa);
        using IProgram program = invocation.OpenProgram();
        var analyzer = new Analyzer(program, invocation.Options);
        Statistics Print(Action<Listing> write) => analyzer.ForEachMethod(write, method =>
            new Listing(
                program.NameOf(method.Method), Printer.Print(isSsa ? method.Ssa.Body : method.Body, program, method.Source)));

        return invocation.Finish(program, invocation.Report(
            text => Print(listing =>
            {
                text.WriteLine($"method {listing.Name}", Style.Bold).WriteLines(listing.Text);
                text.WriteLine();
            }),
            json =>
            {
                json.Writer.WriteStartArray("methods");
                Statistics statistics = Print(listing => json.WriteObject(listing, _ =>
                {
                    json.Writer.WriteString("name", listing.Name);
                    json.Writer.WriteString("text", listing.Text);
                }));
                json.Writer.WriteEndArray();
                return statistics;
            }));
    }

    private sealed record Listing(string Name, string Text);
}
