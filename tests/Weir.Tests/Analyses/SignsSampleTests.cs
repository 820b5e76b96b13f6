using Signs;
using Weir.Core;
using Weir.Flow;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

public class SignsSampleTests
{
    private static readonly SignSet[] Sets = [.. Enumerable.Range(1, 7).Select(signs => new SignSet((Comparison)signs))];

    [Fact]
    public void ItFitsInSixtyLines() =>
        Assert.InRange(File.ReadAllLines(Repository.PathOf("samples/Signs/SignAnalysis.cs")).Length, 1, 60);

    [Fact]
    public void SignsAreALattice() => Assert.Empty(LatticeLaws.Check(Sets));

    [Fact]
    public void ItIsSoundUnderWrapping()
    {
        long[] values = Operation.ValuesOf(Operation.Signed(4));
        foreach (Operation operation in Operation.All(4))
        {
            foreach (var (left, right) in Sets.SelectMany(left => Sets.Select(right => (left, right))))
            {
                SignSet found = operation.Forward<SignAnalysis, SignSet>(left, right);
                foreach (var (x, y) in values.Where(x => Has(left, x))
                    .SelectMany(x => values.Where(y => Has(right, y)).Select(y => (x, y))))
                {
                    bool isSound = operation.Fold(x, y, out long result) != Folding.Value || Has(found, result);
                    if (operation.Op.Code == Opcode.Compare && result != 0)
                        isSound &= Has(SignAnalysis.Refine(left, operation.Op.Condition(operation.OperandType), right), x);
                    if (!isSound)
                        Assert.Fail($"{operation} of {x} and {y}, as {left} and {right}");
                }
            }
        }

        static bool Has(SignSet set, long value) => SignAnalysis.Literal(IrType.Int64, value).Is(set.ToZero);
    }

    [Fact]
    public void ItFindsSigns()
    {
        using var program =
            FlowProgram.Parse("in n; out a, b, c; if n < 1 { n := 5; } a := -n; b := n % 7; c := n + 1;", "signs.flow");
        var workspace = new Analyses.Workspace(program).Load(program.Main);

        var facts = workspace.Solve(SignAnalysis.Instance).After(workspace.Statements.All[^1])!;

        Assert.Equal(["a < 0", "b >= 0", "c != 0"], facts.Select(fact => $"{fact.Subject} {fact.Value}"));
    }
}
