using System.Reflection;
using System.Runtime.Loader;
using Weir.Analyses;
using Weir.Cil;
using Weir.Core;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>
/// Compiled C# methods <c>(int n, int m)</c> that call <c>P(value)</c>, at most once on a line. What the analyses claim of each
/// argument is compared with what it was when the method ran. <c>T()</c> throws now and then, and <c>B()</c> tosses a coin.
/// </summary>
internal sealed class ProbedProgram : IDisposable
{
    private const string Probes = """
        }
        public class Probes
        {
            public static List<(int, object)> Seen = new();
            public static Random Dice;
            public static void P(int value, [CallerLineNumber] int line = 0) => Seen.Add((line, (long)value));
            public static void P(uint value, [CallerLineNumber] int line = 0) => Seen.Add((line, (long)(int)value));
            public static void P(long value, [CallerLineNumber] int line = 0) => Seen.Add((line, value));
            public static void P(double value, [CallerLineNumber] int line = 0) => Seen.Add((line, value));
            public static void P(object value, [CallerLineNumber] int line = 0) => Seen.Add((line, value));
            public static bool B() => Dice.Next(2) == 0;
            public static bool T() =>
                Dice.Next(8) switch { 0 => throw new ArgumentException(), 1 => throw new FormatException(), _ => B() };
            public static string S() => B() ? null : "some";
            public static Func<int, bool, string, int, int> Watch;
            public static void W(int line, bool after, ref int a, ref int b, ref int c, ref int n) =>
                (a, b, c, n) = (Watch(line, after, "a", a), Watch(line, after, "b", b), Watch(line, after, "c", c),
                    Watch(line, after, "n", n));
            public static void Bump(ref int value) => value++;
        }
        """;

    private static readonly int[] Arguments = [0, 1, 2, 3, 5, 7, 10, 12, 100, 255, 256, -1, -2, -128, int.MaxValue, int.MinValue];

    private readonly TemporaryFolder _folder = new();
    private readonly AssemblyLoadContext _context = new(null, isCollectible: true);
    private readonly CilProgram _program;
    private readonly Type _type;

    public ProbedProgram(string methods, bool optimize)
    {
        Lines = methods.Split('\n');
        string path = new CSharpCompiler { Optimize = optimize }.Compile(
            _folder.Root,
            "using System; using System.Collections.Generic; using System.Runtime.CompilerServices; "
            + $"public class Sample : Probes {{ {methods}\n{Probes}");
        _program = CilProgram.Open([path], []);
        _type = _context.LoadFromStream(new MemoryStream(File.ReadAllBytes(path))).GetType("Sample")!;
        Workspace = new Workspace(_program);
    }

    public string[] Lines { get; }

    public Workspace Workspace { get; }

    /// <summary>Loads each method into the workspace in turn.</summary>
    public IEnumerable<MethodInfo> Methods()
    {
        for (int i = 0; i < _program.MethodCount; i++)
        {
            if (_program.NameOf(new MethodId(i)).Split('.') is ["Sample", var name] && _type.GetMethod(name) is { } method)
            {
                Workspace.Load(new MethodId(i));
                yield return method;
            }
        }
    }

    /// <summary>The calls of <c>P</c> in the loaded method, by line.</summary>
    public Dictionary<int, Op> Calls()
    {
        Body body = Workspace.Ssa.Body;
        return body.Ops.ToArray()
            .Where(op => op is { Code: Opcode.Call, OperandCount: 2 } && _program.Describe(op)!.Contains("Probes.P"))
            .ToDictionary(op => (int)body[Workspace.Ssa.Root(body.Operand(op, 1))].Immediate);
    }

    /// <summary>The claims that runs of the loaded method break, under any strategy.</summary>
    public List<string> BrokenClaims(MethodInfo method)
    {
        HashSet<(int Line, object? Value)> seen = [.. Run(method.Name)];
        Dictionary<int, Op> calls = Calls();
        var broken = new List<string>();
        foreach (Strategy strategy in Strategies.Compared)
        {
            Workspace.Solver.Strategy = strategy;
            Workspace.ForgetSolutions();
            broken.AddRange(seen
                .Where(sight => !calls.TryGetValue(sight.Line, out Op call) || !Allows(call, sight.Value))
                .Select(sight => $"{method.Name}, {strategy.Name()}: line {sight.Line} saw {sight.Value ?? "null"}"));
        }

        Workspace.Solver.Strategy = default;
        Workspace.ForgetSolutions();
        return broken;
    }

    /// <summary>
    /// What the probes see in a fixed series of runs. Each <c>W</c> shows <paramref name="watch"/> its variables, to change.
    /// </summary>
    public List<(int Line, object? Value)> Run(string method, Func<int, bool, string, int, int>? watch = null)
    {
        var dice = new Random(1);
        var seen = (List<(int, object?)>)_type.BaseType!.GetField("Seen")!.GetValue(null)!;
        _type.BaseType.GetField("Dice")!.SetValue(null, dice);
        _type.BaseType.GetField("Watch")!.SetValue(null, watch);
        seen.Clear();
        var run = _type.GetMethod(method)!.CreateDelegate<Action<int, int>>();
        for (int i = 0; i < 3 * Arguments.Length; i++)
        {
            try
            {
                run(Arguments[i % Arguments.Length], Arguments[dice.Next(Arguments.Length)]);
            }
            catch (SystemException)
            {
                // What the probes saw until then counts all the same.
            }
        }

        return [.. seen];
    }

    public string SourceOf(MethodInfo method) => string.Join('\n', Lines
        .Select((text, index) => $"{index + 1}: {text}")
        .SkipWhile(line => !line.Contains($" {method.Name}("))
        .TakeWhile((line, index) => index == 0 || !line.Contains("public static")));

    public void Dispose()
    {
        _context.Unload();
        _program.Dispose();
        _folder.Dispose();
    }

    private bool Allows(in Op call, object? value)
    {
        var constants = Workspace.Solve(Catalog.Constants);
        var ranges = Workspace.Solve(Catalog.Ranges);
        var nullness = Workspace.Solve(Catalog.Nullness);
        ValueId argument = Workspace.Ssa.Body.Operand(call, 0);
        Constant constant = constants[argument];
        bool isConstant = constant == Constant.Top || value switch
        {
            long number => constant.Bits == number,
            double number => constant.Bits == BitConverter.DoubleToInt64Bits(number),
            null => constant.Bits == 0,
            _ => constant.String is { } literal && _program.TextOf(literal).Equals(value),
        };
        return isConstant && constants.IsReachable(call.Block) && ranges.IsReachable(call.Block)
            && nullness.IsReachable(call.Block)
            && ranges[argument].Contains(value as long? ?? 0)
            && (value is null or 0L ? nullness[argument].MayBeNull : nullness[argument].MayBeObject);
    }
}
