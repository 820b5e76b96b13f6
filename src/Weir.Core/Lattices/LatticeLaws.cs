namespace Weir.Core;

/// <summary>
/// Tests a lattice against what the solver relies on. Each law is tried on all pairs or triples of the samples, bottom and top,
/// so a few dozen samples are enough. The result has one counterexample for each broken law.
/// </summary>
public static class LatticeLaws
{
    /// <summary>How often an element may rise before its chain counts as endless.</summary>
    public const int MaxChainLength = 10_000;

    /// <summary>Checks equality, hashing, copying, bottom, top, join and widening.</summary>
    /// <param name="samples">Elements to try. They are not changed, unless the lattice's copy is broken.</param>
    /// <param name="thresholds">Widening is tried without thresholds, and with these.</param>
    public static IReadOnlyList<Counterexample<T>> Check<T>(IEnumerable<T> samples, params long[] thresholds)
        where T : struct, ILattice<T>
    {
        var suite = new Suite<T>(samples);

        // The other laws work on copies, and mean nothing if those share storage.
        if (suite.CheckCopies())
        {
            suite.CheckEquality();
            suite.CheckJoin();
            suite.CheckWidening([]);
            suite.CheckWidening(thresholds);
        }

        return suite.Failures;
    }

    /// <summary>Checks the laws of <see cref="Check"/>, and if they hold, that meet is the greatest lower bound.</summary>
    public static IReadOnlyList<Counterexample<T>> CheckWithMeet<T>(IEnumerable<T> samples, params long[] thresholds)
        where T : struct, IMeetLattice<T>
    {
        T[] elements = [.. samples];
        if (Check(elements, thresholds) is { Count: > 0 } failures)
            return failures;
        var suite = new Suite<T>(elements);
        suite.CheckInPlace("Meet", T.Meet);
        suite.Require("a ⊓ b is below a and b", (a, b) =>
            Lattice.LessOrEqual(Lattice.Meet(a, b), a) && Lattice.LessOrEqual(Lattice.Meet(a, b), b));
        suite.Require("what is below a and b is below a ⊓ b", (a, b, c) =>
            !Lattice.LessOrEqual(c, a) || !Lattice.LessOrEqual(c, b) || Lattice.LessOrEqual(c, Lattice.Meet(a, b)));
        return suite.Failures;
    }

    /// <summary>
    /// Checks that a loop ends which applies <paramref name="body"/> again and again, as the solver runs it: by widening if the
    /// lattice asks for that, else by joins. Finitely many samples cannot show this. Returns null if the loop ends.
    /// </summary>
    public static Counterexample<T>? CheckTermination<T>(T start, Func<T, T> body, params long[] thresholds)
        where T : struct, ILattice<T>
    {
        ArgumentNullException.ThrowIfNull(body);
        T value = Lattice.Copy(start);
        for (int step = 0; step <= MaxChainLength; step++)
        {
            T next = body(Lattice.Copy(value));
            if (!(T.NeedsWidening ? T.Widen(ref value, next, thresholds) : T.Join(ref value, next)))
                return null;
        }

        return new Counterexample<T>("the chain from a through b becomes stable", [start, value]);
    }

    private delegate bool InPlace<T>(ref T value, in T other);

    private sealed class Suite<T>(IEnumerable<T> samples)
        where T : struct, ILattice<T>
    {
        private readonly T[] _elements = [.. samples, T.Bottom, T.Top];

        public List<Counterexample<T>> Failures { get; } = [];

        public bool CheckCopies()
        {
            Require("a copy of a over b equals a", (a, b) => CopyOver(a, b).Equals(a) && Lattice.Copy(a).Equals(a));
            Require("joining b into a copy of a leaves a as it is", (a, b) =>
                Keeps(a, () => Lattice.Join(a, b)) && Keeps(a, () => JoinInto(CopyOver(a, b), b)));
            Require("joining a into ⊥ leaves ⊥ as it is", a => Keeps(T.Bottom, () => JoinInto(T.Bottom, a)));
            return Failures.Count == 0;
        }

        public void CheckEquality()
        {
            Require("a = b if and only if b = a", (a, b) => a.Equals(b) == b.Equals(a) && a.Equals(b) == a.Equals((object)b));
            Require("equal elements have equal hash codes", (a, b) =>
                HashesAgree(a, b) && HashesAgree(a, CopyOver(a, b)) && HashesAgree(Lattice.Join(a, b), Lattice.Join(b, a)));
            Require("IsBottom(a) if and only if a = ⊥", a => T.IsBottom(a) == a.Equals(T.Bottom));
        }

        public void CheckJoin()
        {
            Require("a ⊔ a = a", a => Lattice.Join(a, a).Equals(a));
            Require("a ⊔ b = b ⊔ a", (a, b) => Lattice.Join(a, b).Equals(Lattice.Join(b, a)));
            Require("(a ⊔ b) ⊔ c = a ⊔ (b ⊔ c)", (a, b, c) =>
                Lattice.Join(Lattice.Join(a, b), c).Equals(Lattice.Join(a, Lattice.Join(b, c))));
            Require("a ⊔ ⊥ = a", a => Lattice.Join(a, T.Bottom).Equals(a));
            Require("a ⊔ ⊤ = ⊤", a => Lattice.Join(a, T.Top).Equals(T.Top));
            CheckInPlace("Join", T.Join);
        }

        public void CheckWidening(long[] thresholds)
        {
            Require("a ∇ b is above a and b", (a, b) =>
            {
                T widened = Lattice.Widen(a, b, thresholds);
                return Lattice.Join(widened, a).Equals(widened) && Lattice.Join(widened, b).Equals(widened);
            });
            Require("widening a by b again and again becomes stable", (a, b) =>
            {
                T value = Lattice.Copy(a);
                return Enumerable.Range(0, MaxChainLength).Any(_ => !T.Widen(ref value, b, thresholds));
            });
            CheckInPlace("Widen", (ref value, in other) => T.Widen(ref value, other, thresholds));
        }

        public void CheckInPlace(string name, InPlace<T> operation)
        {
            Require($"{name}(a, b) says whether a changed", (a, b) =>
            {
                T value = Lattice.Copy(a);
                return operation(ref value, b) != value.Equals(a);
            });
            Require($"{name}(a, b) and then {name}(a, c) leave b as it is", (a, b, c) =>
            {
                T value = Lattice.Copy(a), other = Lattice.Copy(b);
                operation(ref value, other);
                operation(ref value, Lattice.Copy(c));
                return other.Equals(b);
            });
        }

        public void Require(string law, Func<T, bool> holds) =>
            Report(law, from a in _elements where !holds(a) select new[] { a });

        public void Require(string law, Func<T, T, bool> holds) =>
            Report(law, from a in _elements from b in _elements where !holds(a, b) select new[] { a, b });

        public void Require(string law, Func<T, T, T, bool> holds) =>
            Report(
                law,
                from a in _elements from b in _elements from c in _elements where !holds(a, b, c) select new[] { a, b, c });

        private static bool HashesAgree(T a, T b) => !a.Equals(b) || a.GetHashCode() == b.GetHashCode();

        private static T CopyOver(T source, T old)
        {
            T target = Lattice.Copy(old);
            T.Copy(source, ref target);
            return target;
        }

        private static bool JoinInto(T value, T other) => T.Join(ref value, other);

        /// <summary>Where copies are in doubt, only the hash code and the text can remember what a value was.</summary>
        private static bool Keeps<TResult>(T value, Func<TResult> action)
        {
            (int, string?) before = (value.GetHashCode(), value.ToString());
            action();
            return before == (value.GetHashCode(), value.ToString());
        }

        private void Report(string law, IEnumerable<T[]> failures)
        {
            if (!Failures.Exists(failure => failure.Law == law) && failures.FirstOrDefault() is { } elements)
                Failures.Add(new Counterexample<T>(law, elements));
        }
    }
}
