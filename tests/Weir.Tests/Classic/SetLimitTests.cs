using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Tests.Classic;

public sealed class SetLimitTests
{
    [Fact]
    public void NotYetAssignedReachesALoadButIsNotShown()
    {
        Workspace method = Listing.Load("in c; loc x;\nif c goto use;\nx := 1;\nuse: print x;");
        UseDefChains chains = method.Solve(Catalog.UseDef);
        var load = new ValueId(Array.FindLastIndex(method.Body.Ops.ToArray(), op => op.Code == Opcode.LoadSlot));
        Assert.Equal([true, false], chains.DefinitionsOf(load).ToArray().Select(chains.Definitions.IsUnassigned));
        Assert.Equal("c@0, x@3", new Listing(method, Catalog.ReachingDefinitions).Before(4));
    }

    [Fact]
    public void ASumOfAnyLengthKeepsItsShortPrefixes()
    {
        Workspace method = Listing.Load("print " + string.Join(" + ", Enumerable.Repeat("a", 20_000)));
        IReadOnlyList<Fact> available = method.Solve(Catalog.AvailableExpressions).After(method.Statements.All[0])!;
        Assert.Equal((Expressions.MaxSize / 2 - 1, "a + a"), (available.Count, available[0].Subject));
    }

    [Fact]
    public void PastTheBudgetEverythingMayHoldAndNothingMust()
    {
        // Over 65,536 blocks and over 32,768 definitions.
        const int Tests = 33_000;
        Workspace method = Listing.Load("in c; out x;\n" + string.Concat(Enumerable.Repeat("if c { x := 1; }\n", Tests)));
        Statement first = method.Statements.All[0];
        Assert.Empty(method.Solve(Catalog.MustReachDefinitions).Before(first)!);
        Assert.Equal("c@0", Listing.Spell(method.Solve(Catalog.UseDef).Before(first)));
        Assert.Equal("x@end", Listing.Spell(method.Solve(Catalog.DefUse).Before(method.Statements.All[1])));
        Assert.Equal(Tests + 1, method.Solve(Catalog.ReachingDefinitions).Before(first)!.Count);
        Assert.True(method.IsDegraded);
        Assert.False(method.Solve(Catalog.LiveVariables).Effort.Exhausted);
    }

    [Fact]
    public void RangesOfBitsAreAddedAndRemovedLikeTheirMembers()
    {
        var random = new Random(1);
        BitSet ranges = default, members = default;
        for (int step = 0; step < 2000; step++)
        {
            if (step % 50 == 0)
                ranges = members = step % 100 == 0 ? BitSet.Top : BitSet.Bottom;
            int start = random.Next(200), end = start + random.Next(140);
            bool adds = random.Next(2) == 0;
            for (int member = start; member < end; member++)
            {
                if (adds)
                    members.Add(member);
                else
                    members.Remove(member);
            }

            if (adds)
                ranges.AddRange(start, end);
            else
                ranges.RemoveRange(start, end);
            Assert.True(members == ranges, $"step {step}");
        }
    }
}
