using System.Reflection;
using System.Reflection.Emit;
using Weir.Analyses;
using Weir.Cil;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>Each arithmetic instruction of CIL is run by the CLR, and lifted and folded, on the same edge values.</summary>
public class ConstantFolderTests
{
    private static readonly Type[] Integers = [typeof(int), typeof(long), typeof(nint)];
    private static readonly Type[] Numbers = [.. Integers, typeof(float), typeof(double)];

    private static readonly long[] EdgeIntegers =
    [
        0, 1, 2, 7, -1, -2, -7, 31, 32, 63, 64, 127, 128, 255, 256, -128, -129, 32767, 32768, 65535, 65536, -32769, 16777217,
        int.MaxValue, int.MinValue, 1L << 31, uint.MaxValue, 1L << 32, (1L << 53) + 1, (1L << 60) + (1L << 36) + 1,
        long.MaxValue, long.MinValue,
    ];

    private static readonly double[] EdgeFloats =
    [
        0, -0.0, 1, -1, 0.1, 0.9, -0.9, 3, -2.5, 127.9, 128, 255.9, 256, -128.9, -129, 65535.5, 2147483647.5, 2147483648,
        -2147483648.5, -2147483649, 4294967295.5, 4294967296, 9223372036854775808.0, -9223372036854775808.0,
        18446744073709551616.0, 1e-45, double.Epsilon, float.MaxValue, double.MaxValue, double.PositiveInfinity,
        double.NegativeInfinity, double.NaN,
    ];

    private static readonly Dictionary<string, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Name!);

    [Fact]
    public void FoldingAgreesWithTheRuntime()
    {
        Case[] cases = [.. Cases()];
        using var folder = new TemporaryFolder();
        using var program = CilProgram.Open([Save(cases, folder.PathOf("Arithmetic.dll"))], []);
        var workspace = new Workspace(program);
        var problems = new List<string>();
        for (int i = 0; i < cases.Length; i++)
        {
            Case test = cases[i];
            Body body = workspace.Load(new MethodId(i)).Body;
            var method = new DynamicMethod("Run", test.Result, test.Parameters);
            test.Emit(method.GetILGenerator());
            Assert.Empty(Verifier.Verify(body));
            foreach (long[] arguments in ArgumentsOf(test))
            {
                long? actual = Run(method, test, arguments);
                Folding folding = Fold(workspace.Ssa.Body, arguments, out long folded);
                bool agrees = folding switch
                {
                    Folding.Value => folded == actual,
                    Folding.Traps => actual is null,
                    _ => MayBeUnknown(test, arguments, actual),
                };
                if (!agrees)
                    problems.Add($"{test} of {string.Join(", ", arguments)} is {actual}, not {folding} {folded}");
            }
        }

        Assert.InRange(cases.Length, 300, 1000);
        Assert.True(problems.Count == 0, string.Join('\n', problems.DistinctBy(problem => problem.Split(' ')[0])));
    }

    private static IEnumerable<Case> Cases()
    {
        (Type, Type)[] mixed = [(typeof(int), typeof(nint)), (typeof(nint), typeof(int))];
        foreach (var (name, code) in Instructions)
        {
            string stem = name.Split('.')[0];
            bool compares = name is "ceq" or "cgt" or "cgt.un" or "clt" or "clt.un"
                || (stem is "beq" or "bne" or "bge" or "bgt" or "ble" or "blt" && code.OperandType == OperandType.InlineBrTarget);
            Type[] types =
                compares || name is "add" or "sub" or "mul" or "div" or "rem" or "neg" || (stem == "conv" && name != "conv.r.un")
                ? Numbers
                : Integers;
            IEnumerable<Case> cases = stem switch
            {
                "conv" => types.Select(type => new Case(code, Converted(name), [type])),
                "neg" or "not" => types.Select(type => new Case(code, type, [type])),
                "shl" or "shr" => types.SelectMany(
                    type => new Case[] { new(code, type, [type, typeof(int)]), new(code, type, [type, typeof(nint)]) }),
                _ when compares || stem is "add" or "sub" or "mul" or "div" or "rem" or "and" or "or" or "xor" =>
                    from pair in types.Select(type => (type, type)).Concat(mixed)
                    select new Case(code, compares ? typeof(int) : pair.Item1 == pair.Item2 ? pair.Item1 : typeof(nint),
                        [pair.Item1, pair.Item2]),
                _ => [],
            };
            foreach (Case test in cases)
                yield return test;
        }
    }

    private static Type Converted(string name) => name.Replace(".ovf", "").Split('.')[1] switch
    {
        "r4" => typeof(float),
        "r8" or "r" => typeof(double),
        "i8" or "u8" => typeof(long),
        "i" or "u" => typeof(nint),
        _ => typeof(int),
    };

    /// <summary>
    /// What the design leaves open: the native width, a computed NaN, a count or float out of range, a double rounding.
    /// </summary>
    private static bool MayBeUnknown(Case test, long[] arguments, long? actual)
    {
        string name = test.Code.Name!;
        bool isNative = test.Result == typeof(nint) || test.Parameters.Contains(typeof(nint));
        if (IsFloat(test.Result))
            return IsFloat(test.Parameters[0]) ? double.IsNaN(BitConverter.Int64BitsToDouble(actual!.Value)) : Inexact();
        if (IsFloat(test.Parameters[0]))
        {
            double whole = Math.Truncate(BitConverter.Int64BitsToDouble(arguments[0]));
            return name.StartsWith("conv", StringComparison.Ordinal) && (isNative ? !(whole is >= 0 and <= int.MaxValue)
                : !name.Contains("ovf") && (whole != actual || whole >= long.MaxValue || (whole < 0 && name.Contains(".u"))));
        }

        if (name.StartsWith("sh", StringComparison.Ordinal) && (ulong)arguments[1] >= (test.Result == typeof(long) ? 64u : 32u))
            return true;

        // Runtimes differ in how an unsigned instruction extends a 32-bit operand to meet a native one.
        bool readsUnsigned =
            name.Contains(".u") && (arguments.Any(argument => argument < 0) || test.Parameters[0] != test.Parameters[^1]);
        return isNative && (readsUnsigned || actual != (int?)actual || arguments.Any(argument => argument != (int)argument)
            || (name is "rem" && arguments is [int.MinValue, -1]));

        bool Inexact() => (name == "conv.r.un" && arguments[0] < 0 && test.Parameters[0] != typeof(int))
            || (name == "conv.r4" && (Int128)(double)arguments[0] != arguments[0]);
    }

    private static bool IsFloat(Type type) => type == typeof(float) || type == typeof(double);

    private static IEnumerable<long[]> ArgumentsOf(Case test)
    {
        long[][] edges = [.. test.Parameters.Select(Edges)];
        return edges.Length == 1
            ? edges[0].Select(x => new[] { x })
            : edges[0].SelectMany(x => edges[1].Select(y => new[] { x, y }));

        long[] Edges(Type type) =>
        [
            .. (IsFloat(type)
                ? EdgeFloats.Select(value => BitConverter.DoubleToInt64Bits(type == typeof(float) ? (float)value : value))
                : EdgeIntegers.Where(value => (type == typeof(long) || value == (int)value)
                    && (test.Parameters.Length == 1 || Math.Abs((double)value) is < 100 or > 65535))).Distinct(),
        ];
    }

    private static object Box(Type type, long bits) =>
        type == typeof(int) ? (int)bits
        : type == typeof(long) ? bits
        : type == typeof(nint) ? (nint)bits
        : type == typeof(float) ? (object)(float)BitConverter.Int64BitsToDouble(bits)
        : (object)BitConverter.Int64BitsToDouble(bits);

    /// <summary>The result as the folder encodes it; null for a trap.</summary>
    private static long? Run(DynamicMethod method, Case test, long[] arguments)
    {
        try
        {
            return method.Invoke(
                null, BindingFlags.DoNotWrapExceptions, null, [.. test.Parameters.Zip(arguments, Box)], null) switch
            {
                int value => value,
                nint value => value,
                float value => BitConverter.DoubleToInt64Bits(value),
                double value => BitConverter.DoubleToInt64Bits(value),
                var value => (long)value!,
            };
        }
        catch (ArithmeticException)
        {
            return null;
        }
    }

    /// <summary>Runs a body without loops or phis on the folder.</summary>
    private static Folding Fold(Body body, long[] arguments, out long result)
    {
        long[] values = new long[body.OpCount];
        for (int i = 0; ; i++)
        {
            Op op = body.Ops[i];
            ReadOnlySpan<ValueId> operands = body.Operands(op);
            result = !operands.IsEmpty ? values[operands[0].Index]
                : op.Code == Opcode.Parameter ? arguments[op.Slot.Index]
                : op.Immediate;
            Folding folding = op.IsArithmetic
                ? ConstantFolder.Fold(op, body[operands[0]].Type, result, values[operands[^1].Index], out result)
                : op.Code == Opcode.Reinterpret ? Folding.Unknown : Folding.Value;
            Assert.True(folding != Folding.Traps || op.Has(OpFlags.MayThrow));
            if (folding != Folding.Value || op.Code == Opcode.Return)
                return folding;
            values[i] = result;
            int successor = op.Code == Opcode.Branch && result == 0 ? 1 : 0;
            if (op.IsTerminator)
                i = body[new BlockId(body.Flow.Graph.Successors(op.Block.Index)[successor])].Start - 1;
        }
    }

    private static string Save(Case[] cases, string path)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName("Arithmetic"), typeof(object).Assembly);
        TypeBuilder type =
            assembly.DefineDynamicModule("Arithmetic").DefineType("Cases", TypeAttributes.Abstract | TypeAttributes.Sealed);
        foreach (var (index, test) in cases.Index())
            test.Emit(type.DefineMethod($"M{index}", MethodAttributes.Static, test.Result, test.Parameters).GetILGenerator());
        type.CreateType();
        assembly.Save(path);
        return path;
    }

    private sealed record Case(OpCode Code, Type Result, Type[] Parameters)
    {
        public override string ToString() => $"{Code}({string.Join(',', Parameters.Select(type => type.Name))})";

        public void Emit(ILGenerator il)
        {
            il.Emit(OpCodes.Ldarg_0);
            if (Parameters.Length > 1)
                il.Emit(OpCodes.Ldarg_1);
            if (Code.FlowControl == FlowControl.Cond_Branch)
            {
                Label taken = il.DefineLabel();
                il.Emit(Code, taken);
                il.Emit(OpCodes.Ldc_I4_0);
                il.Emit(OpCodes.Ret);
                il.MarkLabel(taken);
                il.Emit(OpCodes.Ldc_I4_1);
            }
            else
            {
                il.Emit(Code);
            }

            il.Emit(OpCodes.Ret);
        }
    }
}
