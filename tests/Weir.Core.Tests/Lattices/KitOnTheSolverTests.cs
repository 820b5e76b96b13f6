using Stepped = Weir.Core.ReducedProduct<Weir.Core.Interval, Weir.Core.Parity, Weir.Core.Tests.KitTests.TrimBounds>;

namespace Weir.Core.Tests;

public class KitOnTheSolverTests
{
    /// <summary>0: <c>i := 0</c>; 1: <c>while i &lt; 10</c>; 2: <c>i := i + 2</c>; 3: the exit.</summary>
    private static readonly Graph Loop = new(4, [(0, 1), (1, 2), (1, 3), (2, 1)]);

    [Fact]
    public void AnEnvironmentOfReducedPairsFindsTheLastValueOfACounter()
    {
        foreach (Strategy strategy in Enum.GetValues<Strategy>())
        {
            var states = new States<Lift<Map<string, Stepped>>>().Solve(default(Counter), Loop, 0, strategy);
            Assert.Equal("([0, 8], even)", states.Before(default(Counter), 2).Value["i"].ToString());
            Assert.Equal("([10, 10], even)", states.Before(default(Counter), 3).Value["i"].ToString());
        }
    }

    private readonly struct Counter : IStateAnalysis<Lift<Map<string, Stepped>>>
    {
        public Direction Direction => Direction.Forward;

        public void Boundary(int node, ref Lift<Map<string, Stepped>> state) => state = Lift<Map<string, Stepped>>.Top;

        public void Transfer(int node, ref Lift<Map<string, Stepped>> state)
        {
            Stepped i = state.Value["i"];
            if (state.HasValue && node == 0)
                state = new(state.Value.With("i", new(Interval.Of(0), Parity.Top)));
            else if (state.HasValue && node == 2)
                state = new(state.Value.With("i", new(new(i.First.Low + 2, i.First.High + 2), i.Second)));
        }

        public bool TransferEdge(int edge, ref Lift<Map<string, Stepped>> state)
        {
            Interval allowed =
                Loop.Target(edge) switch { 2 => new(long.MinValue, 9), 3 => new(10, long.MaxValue), _ => Interval.Top };
            Stepped i = state.Value["i"], refined = new(Lattice.Meet(i.First, allowed), i.Second);
            state = new(state.Value.With("i", refined));
            return refined != Stepped.Bottom;
        }
    }
}
