namespace Weir.Testing;

/// <summary>
/// What every batch of programs is compiled with: the types and functions that they use, and the driver that runs the classes
/// <c>P0</c>, <c>P1</c> and so on. Each gives one line: what it logged and threw on each of its inputs.
/// </summary>
internal static class Prelude
{
    public const string Source = """
        using System;
        using System.Diagnostics;
        using System.Globalization;
        using System.Reflection;
        using System.Text;
        using static Runtime;

        // The C# compiler still optimises a Release build. The JIT does not, which saves time and keeps its own faults out.
        [assembly: Debuggable(
            DebuggableAttribute.DebuggingModes.Default | DebuggableAttribute.DebuggingModes.DisableOptimizations)]

        enum Narrow : byte { }
        enum Wide : long { }
        interface ICounter { int Bump(int by); }
        class Fault(int code) : Exception { public int Code = code; }
        struct Guard(int code) : IDisposable { public void Dispose() => Log(code); }

        struct Pair(int a, byte b) : ICounter
        {
            public int A = a;
            public byte B = b;
            public long C;
            public int Bump(int by) => A += by;
            public override string ToString() => FormattableString.Invariant($"({A},{B},{C})");
        }

        class Cell(int value, Cell next) : ICounter
        {
            public int Value = value;
            public short Small { get; set; }
            public readonly Cell Next = next;
            public virtual int Bump(int by) => Value ^= by;
            public override string ToString() => FormattableString.Invariant($"[{Value},{Small}]");
        }

        static class Runtime
        {
            static readonly StringBuilder Trace = new();
            public static int Global;
            public static volatile byte Flag;
            public static Cell Shared;

            public static void Log(long value) => Log(value.ToString(CultureInfo.InvariantCulture));
            public static void LogFloat(double value) => Log(value.ToString(CultureInfo.InvariantCulture));
            public static void LogObject(object value) => Log(value is null
                ? "null" : Convert.ToString(value is char code ? (int)code : value, CultureInfo.InvariantCulture));
            public static void Log(string text) => Trace.Append(text).Append(' ');
            public static T Seen<T>(T value) { LogObject(value); return value; }
            public static T Pick<T>(bool first, T x, T y) => first ? x : y;
            public static T Exchange<T>(ref T place, T value) { T old = place; place = value; return old; }
            public static ref T Either<T>(bool first, ref T x, ref T y) => ref first ? ref x : ref y;
            public static bool TryHalve(int value, out int half) { half = value >> 1; return (value & 1) == 0; }
            public static int Ends(ReadOnlySpan<int> values) => values[0] - values[^1];
            public static void LogAll<T>(ReadOnlySpan<T> values) { foreach (T value in values) LogObject(value); }

            public static string Run(int program)
            {
                const BindingFlags Private = BindingFlags.Static | BindingFlags.NonPublic;
                if (typeof(Runtime).Assembly.GetType("P" + program) is not { } type)
                    return null;

                Trace.Clear();
                var test = type.GetMethod("Test", Private).CreateDelegate<Action<int, int, long, uint, double>>();
                string inputs = (string)type.GetField("Inputs", Private).GetRawConstantValue();
                foreach (string input in inputs.Split(';', StringSplitOptions.RemoveEmptyEntries))
                {
                    long[] x = Array.ConvertAll(input.Trim().Split(' '), text => long.Parse(text, CultureInfo.InvariantCulture));
                    (Global, Flag, Shared) = (0, 0, new Cell(1, null));
                    try { test((int)x[0], (int)x[1], x[2], (uint)x[3], x[4] / 2.0); }
                    catch (Exception e) { Log("!" + e.GetType().Name); }
                    Trace.Append("; ");
                }

                return Trace.ToString();
            }

            static void Main()
            {
                for (int program = 0; Run(program) is { } trace; program++)
                    Console.WriteLine("P" + program + ": " + trace);
            }
        }

        """;
}
