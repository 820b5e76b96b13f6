using Weir.Analyses;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>
/// Facts about compiled C#. The comment beside a probe is the fact about its argument, and running must not break it.
/// </summary>
public class CSharpFactsTests
{
    private const string Handlers = """
        public static void WaysIntoAFinally(int n, int m) {
            int x = 1, y = 0;
            try { T(); x = 2; }
            finally {
                P(x); // [1, 2]
                y = 7;
            }
            P(x); // 2
            P(y); // 7
        }
        public static void WaysOutOfAFinally(int n, int m) {
            int x = 0;
            try { if (n > 0) { x = 1; goto other; } x = 2; } finally { B(); }
            P(x); // 2
            return;
        other:
            P(x); // 1
            P(n); // [1, max]
        }
        public static void FinallyThatSometimesAssigns(int n, int m) {
            int x = 4;
            try { B(); } finally { if (n > 0) x = 5; }
            P(x); // [4, 5]
        }
        public static void FinallyThatNeverEnds(int n, int m) {
            int x = 4;
            try { B(); } finally { if (x == 4) throw new FormatException(); }
            P(x); // unreachable
        }
        public static void FilterRunsBeforeInnerFinally(int n, int m) {
            int x = 0, inFilter = 0;
            try { try { T(); } finally { x = 1; } }
            catch (Exception) when ((inFilter = x) >= 0) {
                P(inFilter); // [0, 1]
                P(x); // [0, 1]
            }
        }
        public static void FinallySeesWhatTheFilterDid(int n, int m) {
            int x = 0;
            try {
                try { T(); }
                finally {
                    P(x); // [0, 1]
                }
            }
            catch (Exception) when ((x = 1) > 0) { }
        }
        public static void CatchSeesEachValue(int n, int m) {
            int x = 1;
            try { T(); x = 2; T(); x = 3; T(); x = 100; }
            catch (Exception) {
                P(x); // [1, 3]
                return;
            }
            P(x); // 100
        }
        public static void FailedDereference(int n, int m) {
            string s = S();
            try { n = s.Length; }
            catch (NullReferenceException) {
                P(s); // any
                return;
            }
            P(s); // not null
        }
        """;

    private const string Values = """
        public static void NarrowTypes(int n, int m) {
            byte b = (byte)n; sbyte s = (sbyte)n; char c = (char)n;
            P(b); // [0, 255]
            P(s); // [-128, 127]
            P(c + 1); // [1, 65536]
            b = 250; b += 10;
            P(b); // 4
            P((long)(uint)n); // [0, 4294967295]
        }
        public static void Wrapping(int n, int m) {
            int x = int.MaxValue; x++;
            P(x); // min
            if (n < 0) return;
            P(n + 1); // min or [1, max]
            P(checked(n + 1)); // [1, max]
        }
        public static void Unsigned(int n, int m) {
            if ((uint)n < 10)
                P(n); // [0, 9]
            if ((uint)(m - 5) <= 2)
                P(m); // [5, 7]
            P((int)((uint)n >> 28)); // [0, 15]
            P(n % 10); // [-9, 9]
        }
        public static void CompoundConditions(int n, int m) {
            if (n > 0 && n < 10)
                P(n); // [1, 9]
            if (m is >= 'a' and <= 'z')
                P(m); // [97, 122]
            if (n is 1 or 2 or 3)
                P(n); // [1, 3]
            if (!(m < 0 || m > 5))
                P(m); // [0, 5]
            bool small = (uint)n < 4;
            B();
            if (small)
                P(n); // [0, 3]
            P(n < 0 ? 0 : n > 255 ? 255 : n); // [0, 255]
            P(m switch { < 0 => 0, > 9 => 9, _ => m }); // [0, 9]
            if (n >= 0L && n < 7L)
                P(n); // [0, 6]
            if ((m & 1) == 0 && m > 0 && m < 9)
                P(m); // [2, 8] bits ..0
            long wide = n;
            if ((wide & 8) == 0)
                P(wide & 8); // 0
            if ((uint)m < 3L)
                P(m); // [0, 2]
            if (0 != (4 & n))
                P(n & 4); // 4
        }
        public static void Switch(int n, int m) {
            switch (n) {
                case 10:
                    P(n); // 10
                    break;
                case 11: case 12:
                    P(n); // [11, 12]
                    break;
                case 13:
                    P(n); // 13
                    break;
            }
            switch (m & 3) {
                case 0: B(); break; case 1: S(); break; case 2: T(); break; case 3: return;
                default:
                    P(m); // unreachable
                    break;
            }
        }
        public static void Masks(int n, int m) {
            P(n & 12); // [0, 12] bits ..00
            if ((n & 4) != 0)
                P(n & 4); // 4
            if ((m & 3) == 1)
                P(m & 1); // 1
            P(1 << (m & 3)); // [1, 8]
        }
        public static void Lengths(int n, int m) {
            int[] a = new int[n & 7];
            if (a.Length < 0)
                P(n); // unreachable
            if ((uint)m < (uint)a.Length)
                P(m); // [0, 2147483646]
            P(S().Length); // [0, max]
        }
        public static void AddressTaken(int n, int m) {
            int x = 1; Bump(ref x);
            P(x); // any
            int y = 1; ref int alias = ref y; alias = 2;
            P(y); // any
        }
        public static void Strings(int n, int m) {
            string s = "a", t = null;
            if (n > 0) s = "a";
            P(s); // "a"
            P(t); // null
            if (n > 1) s = "b";
            P(s); // not null
            P(S() ?? s); // not null
            object o = S();
            if (o is string)
                P(o); // not null
        }
        public static void Floats(int n, int m) {
            double x = 0.5, zero = 0, any = n;
            P(x * 3); // 1.5
            P(-zero); // -0
            P(any * zero); // any
            any *= zero;
            if (any == 0)
                P(any); // any
            float third = 1; third /= 3;
            P(third); // 0.3333333432674408
        }
        """;

    private const string Loops = """
        public static void Up(int n, int m) {
            int i;
            for (i = 0; i < 10; i++)
                P(i); // [0, 9]
            P(i); // 10
        }
        public static void Nested(int n, int m) {
            for (int i = 0; i < 10; i++) {
                for (int j = 0; j <= i; j++) {
                    P(i); // [0, 9]
                    P(j); // [0, 9]
                }
                for (int j = i; j < 20; j++)
                    P(j); // [0, 19]
            }
        }
        public static void Down(int n, int m) {
            int i;
            for (i = 10; i > 0; i--)
                P(i); // [1, 10]
            P(i); // 0
            for (i = 9; i >= 0; i--)
                P(i); // [0, 9]
            P(i); // -1
            for (i = 100; i-- > 0;)
                P(i); // [0, 99]
            for (i = 50; i-- != 0;)
                P(i); // [0, 49]
            for (i = 0; i++ < 5;)
                P(i); // [1, 5]
            while (n-- > 0 && B())
                P(n); // [0, 2147483646]
        }
        public static void UntilEqual(int n, int m) {
            for (int i = 0; i != 10; i++)
                P(i); // [0, 9]
            int limit = 20;
            for (int i = 0; i != limit; i++)
                P(i); // [0, 19]
            for (int i = 20; i != 0; i--)
                P(i); // [1, 20]
        }
        public static void TestAtTheEnd(int n, int m) {
            int i = 0;
            do {
                P(i); // [0, 9]
            } while (++i < 10);
            P(i); // 10
            i = 0;
            do {
                P(i); // [0, 19]
                i++;
            } while (i != 20);
        }
        public static void OpenBound(int n, int m) {
            for (int i = 0; i < n && B(); i++)
                P(i); // [0, 2147483646]
            int[] a = new int[m & 7];
            for (int i = a.Length - 1; i >= 0; i--)
                P(i); // [0, 2147483646]
        }
        public static void Strides(int n, int m) {
            for (int i = 0; i < 100; i += 4)
                P(i); // [0, 96] bits ..00
            for (int i = 1; i < 100; i *= 2)
                P(i); // [1, 99]
            for (byte b = 0; b < 200; b++)
                P(b); // [0, 199]
            for (long i = 0; i < 50; i++)
                P(i); // [0, 49]
            for (uint i = 50; i > 0; i--)
                P(i); // [1, 50]
        }
        public static void Counters(int n, int m) {
            int ring = 0, capped = 0, flag = 0, wraps = 0;
            while (B()) {
                if (++ring == 60) ring = 0;
                if (capped < 30) capped++;
                flag = 1 - flag;
                wraps++;
            }
            P(ring); // [0, 59]
            P(capped); // [0, 30]
            P(flag); // [0, 1]
            P(wraps); // any
        }
        public static void BoundInARange(int n, int m) {
            n &= 7;
            for (int i = 0; i < n; i++)
                P(i); // [0, 6]
            for (int i = n; i > 0; i--)
                P(i); // [1, 7]
            for (int low = 0, high = 9; low < high; low++, high--)
                P(high); // [1, 9]
            for (long i = 0; i < n; i++)
                P(i); // [0, 6]
            long limit = 12;
            for (int i = 0; i < limit; i++)
                P(i); // [0, 11]
        }
        public static void TestsInTheBody(int n, int m) {
            for (int i = 0; i != 100; i++) {
                if (i < 10) B();
                if (i < 20) B();
                if (i == 30) B();
                if (i > 40) B();
                P(i); // [0, 99]
            }
            int k = 0;
            while (true) {
                if (k >= 8) break;
                k += 2;
            }
            P(k); // 8
            for (int i = -5; i < 5; i++)
                P(i); // [-5, 4]
            for (int i = 5; i != -5; i--)
                P(i); // [-4, 5]
            for (long i = 0; i != 50; i++)
                P(i); // [0, 49]
            int[] ring = new int[8];
            for (int i = 0; B(); i = (i + 1) % ring.Length)
                P(i); // [0, 2147483646]
            for (int i = 0; B(); i = (i + 1) % 10)
                P(i); // [0, 9]
            for (int i = 0; B(); i = (i + 1) & 15)
                P(i); // [0, 15]
            for (int i = 1000; i > 0; i /= 2)
                P(i); // [1, 1000]
        }
        public static void Guarded(int n, int m) {
            for (int i = 0; i < 10; i++) {
                try { T(); } catch (FormatException) { continue; } finally { B(); }
                P(i); // [0, 9]
            }
        }
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void HandlersSeeWhatCanReachThem(bool optimize) => Check(Handlers, optimize);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ValuesFollowTheirTypesAndTests(bool optimize) => Check(Values, optimize);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OrdinaryLoopsGetExactBounds(bool optimize) => Check(Loops, optimize);

    private static void Check(string methods, bool optimize)
    {
        using var program = new ProbedProgram(methods, optimize);
        var problems = new List<string>();
        int probes = 0;
        foreach (var method in program.Methods())
        {
            problems.AddRange(Verifier.Verify(program.Workspace.Ssa.Body));
            problems.AddRange(program.BrokenClaims(method));
            foreach (var (line, call) in program.Calls())
            {
                probes++;
                string text = program.Lines[line - 1].Trim(), found = Describe(program.Workspace, call);
                if (text.Split("// ")[1] != found)
                    problems.Add($"{method.Name}, line {line}: {text}, but found {found}");
            }
        }

        Assert.True(problems.Count == 0, string.Join('\n', problems));
        Assert.Equal(program.Lines.Count(line => line.Contains("// ")), probes);
    }

    private static string Describe(Workspace workspace, in Op call)
    {
        ValueId value = workspace.Ssa.Body.Operand(call, 0);
        IrType type = workspace.Ssa.Body[value].Type;
        var ranges = workspace.Solve(Catalog.Ranges);
        return !ranges.IsReachable(call.Block) ? "unreachable"
            : type.IsInteger ? ranges[value].ToString()
            : (ConstantPropagation.Describe("", workspace.Solve(Catalog.Constants)[value], type, workspace.Program)
                ?? NullnessAnalysis.Describe("", workspace.Solve(Catalog.Nullness)[value], type, workspace.Program))?.Value
                ?? "any";
    }
}
