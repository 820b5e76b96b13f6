using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>Rewritten C# does what the original does, in Debug and in Release. Each sample logs what it sees.</summary>
public class CompiledCodeTests
{
    [Fact]
    public void SwapsAndLostCopies() => AssertSame("2 1 2|1 2 3|3 1 2|4|8|1 0|3 7|", """
        static void Swap(int n)
            { int a = 1, b = 2, t = 0; for (int i = 0; i < n; i++) { t = a; a = b; b = t; } Log($"{a} {b} {a * b}"); }
        static void Rotate(int n) { int a = 1, b = 2, c = 3; while (n-- > 0) (a, b, c) = (b, c, a); Log($"{a} {b} {c}"); }
        static int LostCopy(int n) { int x = 1, y; do { y = x; x++; } while (x < n); return y; }
        static int Fibonacci(int n) { int a = 0, b = 1; for (; n > 0; n--) { int c = a + b; a = b; b = c; } return a; }
        static void Overwritten(int x, bool c) => Log($"{x} {(c ? x = 0 : 5)}");
        static void Irreducible(int a, int b)
            { if (a > b) goto two; one: a += 2; two: b += a; if (b < 7) goto one; Log($"{a} {b}"); }
        static void Main()
            { Swap(3); Rotate(3); Rotate(5); Log(LostCopy(5)); Log(Fibonacci(6)); Overwritten(1, true); Irreducible(1, 4); }
        """);

    [Fact]
    public void HandlersSeeEachAssignment() => AssertSame("f1|n2|c12 1|r12|n4|r14|7 1|2|1|0|k3|", """
        static bool Accept(int x) { Log("f" + x); return true; }
        static void Fail(bool c) { if (c) throw new InvalidOperationException(); }
        static int Nested(bool c)
        {
            int x = 0, y = 0;
            try
            {
                try { y = x = 1; Fail(c); x = 3; Fail(false); }
                finally { x++; Log("n" + x); x += 10; }
            }
            catch (ArgumentException) { x = -1; }
            catch (InvalidOperationException) when (Accept(x)) { Log($"c{x} {y}"); }
            return x;
        }
        static void AroundFinally(int a) { int old = a; try { a = 7; } finally { Fail(false); } Log($"{a} {old}"); }
        static void Retry() { int n = 3; again: try { n--; Log(n); Fail(n > 0); } catch { goto again; } }
        static int Leaves(int n)
        {
            int k = 0;
            for (int i = 0; ; i++)
                { try { try { if (i == n) return k; if (i % 2 == 0) continue; } finally { k++; } } finally { Fail(false); } }
        }
        static void Main() { Log("r" + Nested(true)); Log("r" + Nested(false)); AroundFinally(1); Retry(); Log("k" + Leaves(3)); }
        """);

    [Fact]
    public void ValuesCrossBlocksOnTheStack() => AssertSame("a|b|1,2|-,none|3,abc|e|5 0|B|A|", """
        class A { public int F; public string S; public override string ToString() => GetType().Name; }
        class B : A { }
        static int Note(string s, int n) { Log(s); return n; }
        static void Pair(object a, object b) => Log($"{a ?? "-"},{b}");
        static void Describe(A a) => Pair(a?.S?.Length, a?.S ?? "none");
        static A Choose(bool c) { A a = c ? new B() : new A(); A b = a; return b; }
        static void Main()
        {
            Pair(Note("a", 1), log.Length > 0 ? Note("b", 2) : throw new Exception());
            Describe(null);
            Describe(new A { F = log.Length > 0 ? 1 : 2, S = "abc" });
            try { Pair(1, ((A)null) ?? throw new Exception("e")); } catch (Exception e) { Log(e.Message); }
            int[] items = new int[2];
            int i = 0;
            items[i++] += i > 0 ? 5 : 6;
            Log($"{items[0]} {items[1]}");
            Log(Choose(true));
            Log(Choose(false));
        }
        """);

    [Fact]
    public void ComparisonsAreInvertedExactly() => AssertSame("0 0 0 0 0 1 15|1 1 0 0 0 1 12|1 0|", """
        static void Floats(double a, double b)
        {
            int n = 0;
            if (!(a < b)) n += 1;
            if (!(a <= b)) n += 2;
            if (!(a > b)) n += 4;
            if (!(a >= b)) n += 8;
            Log($"{B(a < b)} {B(a <= b)} {B(a > b)} {B(a >= b)} {B(a == b)} {B(a != b)} {n}");
        }
        static int B(bool b) => b ? 1 : 0;
        static void Unsigned(uint a, uint b) { bool c = a >= b; Log($"{(c ? "1" : "0")} {((int)a >= (int)b ? "1" : "0")}"); }
        static void Main() { Floats(double.NaN, 1); Floats(0, 1); Unsigned(uint.MaxValue, 1); }
        """);

    [Fact]
    public void StructsGenericsAndDelegates() => AssertSame("(2, b) (1, a)|3|2|9|1|x|6|Int32[]|0|", """
        interface IZero<T> { static abstract T Zero { get; } }
        struct Counter : IDisposable, IZero<int> { public int N; public void Dispose() => N++; public static int Zero => 0; }
        class Box<T> { public T Value; public (T, U) With<U>(U u) { var pair = (Value, u); var copy = pair; return copy; } }
        static void Swap<T>(bool c, T a, T b) { if (c) { T t = a; a = b; b = t; } Log($"{a} {b}"); }
        static T Touch<T>(T[] items) where T : IDisposable { items[0].Dispose(); T t = items[0]; T u = t; u.Dispose(); return u; }
        static int Zero<T>() where T : IZero<int> => T.Zero;
        static int Sum(ReadOnlySpan<int> s)
            { var rest = s.Slice(0); int n = 0;
              while (!rest.IsEmpty) { var old = rest; rest = rest[1..]; n += old[0]; } return n; }
        static void Main()
        {
            Swap(true, new Box<int> { Value = 1 }.With("a"), new Box<int> { Value = 2 }.With("b"));
            Log(Touch(new[] { new Counter { N = 1 } }).N);
            int[] data = { 1, 2, 3, 4, 5, 6 };
            ref int r = ref data[1], s = ref r;
            r = ref data[0];
            Log(s);
            s = 9;
            Log(data[1]);
            Log(r);
            object o = "x";
            Func<string> f = o.ToString;
            Log(f());
            Log(Sum([1, 2, 3]));
            Log(typeof(int[]).Name);
            Log(Zero<Counter>());
        }
        """);

    [Fact]
    public void UnsafeCode() => AssertSame("6|98|12|8|5|", """
        static volatile int flag;
        static int Twice(int x) => 2 * x;
        static unsafe void Main()
        {
            int[] data = [1, 2, 3];
            int sum = 0;
            fixed (int* p = data) { GC.Collect(0); for (int* q = p; q < p + data.Length; q++) sum += *q; }
            Log(sum);
            fixed (char* c = "abc") Log((int)c[1]);
            int n = sum / 2;
            int* cells = stackalloc int[n];
            Span<byte> bytes = n > 2 ? stackalloc byte[] { 4, 8, 12 } : new byte[3];
            cells[n - 1] = bytes[2];
            Log(cells[2]);
            delegate*<int, int> f = &Twice, g = f;
            Log(g(4));
            flag = 5;
            Log(flag);
        }
        """);

    [Fact]
    public void StateMachines() => AssertSame("0|1|done|3|end|6|", """
        static IEnumerable<int> Count(int n) { try { for (int i = 0; i < n; i++) yield return i; } finally { Log("done"); } }
        static async Task<int> Add(int n)
        {
            int sum = 0;
            try { for (int i = 0; i < n; i++) sum += await Task.Run(() => i); Log(sum); }
            finally { await Task.Yield(); Log("end"); }
            return sum switch { 1 => 2, 2 => 4, 3 => 6, _ => -1 };
        }
        static void Main() { foreach (int i in Count(2)) Log(i); Log(Task.Run(() => Add(3)).Result); }
        """);

    private static void AssertSame(string expected, string members)
    {
        foreach (bool optimize in (bool[])[false, true])
        {
            using var folder = new TemporaryFolder();
            string assembly = new CSharpCompiler { Optimize = optimize }.Compile(folder.Root, $$"""
                using System;
                using System.Collections.Generic;
                using System.Threading.Tasks;
                public static class C
                {
                    static string log = "";
                    static void Log(object line) => log += line + "|";
                    public static string Run() { Main(); return log; }
                    {{members}}
                }
                """);
            Assert.Equal(expected, RoundTrip.AssertSame(assembly,
                copy => (string)copy.GetType("C")!.GetMethod("Run")!.Invoke(null, null)!));
        }
    }
}
