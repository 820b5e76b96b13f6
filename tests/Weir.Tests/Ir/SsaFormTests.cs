using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;

namespace Weir.Tests;

public class SsaFormTests
{
    [Fact]
    public void BothFormsOfRandomProgramsVerify()
    {
        foreach (Workspace workspace in FlowFactsTests.RandomMethods())
        {
            Assert.Empty(Verifier.Verify(workspace.Body));
            Assert.Empty(Verifier.Verify(workspace.Ssa.Body));
        }
    }

    [Fact]
    public void OnlyLiveVariablesThatDisagreeGetPhis()
    {
        Workspace workspace = Load("""
            in c; loc live, dead, same;
            same := 1;
            if c { live := 1; dead := 1; } else { live := 2; dead := 2; }
            print live + same;
            """);

        Assert.Equal(["live"], SlotsOf(workspace, Opcode.Phi));
    }

    [Fact]
    public void ALoopHasPhisOnlyForWhatItAssigns()
    {
        Workspace workspace = Load("in n; loc i, k, t; i := 0; k := 2; while i < n { t := i * k; i := t + 1; } print k;");

        Assert.Equal(["i"], SlotsOf(workspace, Opcode.Phi));
    }

    [Theory]
    [InlineData("", "n")]
    [InlineData("k := 3;", "k k n")]
    public void ALoopWithASideEntryHasPhisOnlyForWhatItAssignsOrIsEnteredWith(string onOneWayIn, string phis)
    {
        Workspace workspace = Load($"""
            in c; loc n, k;
            k := 2; n := 1;
            if c < 5 goto second;
            {onOneWayIn}
            first: n := 0;
            second: print k + c + n;
            read n;
            if n > 0 goto first;
            """);

        Assert.Equal(phis, string.Join(' ', SlotsOf(workspace, Opcode.Phi).Order()));
    }

    [Fact]
    public void ATestRefinesEachLiveCopyOnTheEdgesWhereItIsRead()
    {
        Workspace workspace = Load("in x; loc copy, dead; copy := x; dead := x; if x < 5 { print x + copy; }");

        Assert.Equal(["copy", "x"], SlotsOf(workspace, Opcode.Pi).Order());
    }

    [Theory]
    [InlineData("if c { x := 2; }", false)]
    [InlineData("while c { x := 2; read c; }", false)]
    [InlineData("if c { print x; }", true)]
    public void ADeadVariableHoldsAValueOnlyIfAllPathsAgree(string middle, bool holdsOne)
    {
        Workspace workspace = Load($"in c; loc x; x := 1; {middle} print 0;");
        var cursor = new SlotCursor();
        cursor.Reset(workspace.Ssa);
        var x = new SlotId(1);

        Assert.True(cursor.MoveTo(workspace.Statements.All[^1].Entries[0]));
        Assert.False(cursor.IsLive(x));
        Assert.Equal(holdsOne, !cursor.ValueOf(x).IsNone);
        Assert.Equal(
            holdsOne, workspace.Solve(Catalog.Constants).Before(workspace.Statements.All[^1])!.Contains(new Fact("x", "1")));
    }

    [Fact]
    public void TheCursorHoldsWhatEachLoadReads()
    {
        var cursor = new SlotCursor();
        foreach (Workspace workspace in FlowFactsTests.RandomMethods())
        {
            cursor.Reset(workspace.Ssa);
            for (var load = new ValueId(0); load.Index < workspace.Body.OpCount; load = new ValueId(load.Index + 1))
            {
                Op op = workspace.Body[load];
                if (op.Code == Opcode.LoadSlot && !workspace.Body[op.Slot].Has(SlotFlags.Temporary)
                    && cursor.MoveTo(new(load, IsAfter: false)))
                    Assert.Equal((workspace.Ssa.ValueOf(load), true), (cursor.ValueOf(op.Slot), cursor.IsLive(op.Slot)));
            }
        }
    }

    [Fact]
    public void ThePrinterShowsNamesEdgesAndLines()
    {
        Workspace workspace = Load("in x; out x;\nif x < 0 {\n  x := -x;\n}");

        string text = Printer.Print(workspace.Ssa.Body, workspace.Program, workspace.Source);

        Assert.Equal(
            """
            slot $0: i64 parameter
            b0:
              %0: i64 = parameter $0(x)                                     ; line 2
              %1: i64 = constant 0
              %2: u1:64 = compare %0 < %1
              %3: i64 = pi $0(x) %0 < 0 towards b1
              %4: i64 = pi $0(x) %0 >= 0 towards b2
              branch %2 -> b1, b2
            b1:                                                             ; from b0
              %6: i64 = negate %3                                           ; line 3
              %7: i64 = copy $0(x) %6
              jump -> b2
            b2:                                                             ; from b0, b1
              %9: i64 = phi $0(x) %4, %7
              return %9

            """,
            text);
    }

    private static Workspace Load(string text)
    {
        var program = FlowProgram.Parse(text, "test.flow");
        return new Workspace(program).Load(program.Main);
    }

    private static IEnumerable<string?> SlotsOf(Workspace workspace, Opcode code) =>
        workspace.Ssa.Body.Ops.ToArray().Where(op => op.Code == code).Select(op => workspace.Source.NameOf(op.Slot, op.Origin));
}
