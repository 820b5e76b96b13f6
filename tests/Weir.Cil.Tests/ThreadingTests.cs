using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class ThreadingTests
{
    [Theory]
    [InlineData("if (a < 0 || b < 0) return; Yes();")]
    [InlineData("while (a > 0 && b > 0) { Yes(); return; }")]
    [InlineData("if (!(a > 0 && b > 0)) Yes();")]
    [InlineData("if (a is 1 or 2) Yes();")]
    [InlineData("if (a is not (1 or 3)) Yes();")]
    [InlineData("if (!(a is 1 or 3)) Yes();")]
    [InlineData("if (a is 1 or 2 && b > 0) Yes();")]
    [InlineData("if (b > 0 && a is 1 or 2) Yes();")]
    [InlineData("if (a > 1 && (b < 0 || b > 2) || a < 0) Yes();")]
    [InlineData("if (!(a > 1 ? b > 1 : b < 0)) Yes();")]
    [InlineData("if (a is 1 or 3) return; if (b is 1 or 3) Yes();")]
    [InlineData("if (a > 0 && b - 1 is 0 or 2) Yes();")]
    [InlineData("if (a > 2 || b - 1 is not (0 or 2)) Yes();")]
    [InlineData("if (a > 0 && a < 4 && b - 1 is 0 or 2 && a - 1 is 0 or 2 || b < 0) Yes();")]
    [InlineData("if (!(a - 1 is 0 or 2 || b - 1 is 0 or 2)) Yes();")]
    [InlineData("do { if (a == 3) return; } while (a < -5 && b < -5); Yes();")]
    public void DebugConditionsBranchBeforeTheyJoin(string statements)
    {
        AssertNoConditionJoins(AssertSameMeaning([statements], optimize: false)[0]);
    }

    /// <summary>How some versions of C# compile <c>i &gt; 0 &amp;&amp; l is 2</c>, and the same with <c>||</c>.</summary>
    [Theory]
    [InlineData("brfalse")]
    [InlineData("brtrue")]
    public void SpilledConditionsBranchBeforeTheyJoin(string shortCircuit)
    {
        using Sample sample = Assembler.Assemble($"""
            i; ldc.i4.0; cgt; stloc.s 10; ldloc.s 10; stloc.s 11; ldloc.s 11; {shortCircuit} join;
            l; ldc.i8 2; bne.un no; ldc.i4.1; stloc.s 12; br.s end; no: ldc.i4.0; stloc.s 12; end: ldloc.s 12; stloc.s 11;
            join: ldloc.s 11; stloc.s 13; ldloc.s 13; brfalse z; call action; z: ret
            """);
        Body body = sample.Lift();
        AssertNoConditionJoins(body);
        foreach (var (a, b) in new[] { (0, 0), (0, 2), (1, 0), (1, 2) })
            Assert.Equal(shortCircuit == "brtrue" ? a > 0 || b == 2 : a > 0 && b == 2, ReachesCall(body, a, b));
    }

    [Theory]
    [InlineData("bool f = true; while (f) if (a > b++) f = false;", false)]
    [InlineData("bool f = false; if (a > 0) f = true; if (f) b++;", false)]
    [InlineData("bool f = a > 0 && b > 0; if (f) b++; System.Console.Write(f);", false)]
    [InlineData("bool f = a > 0 && b > 0; if (f) b++; System.Console.Write(f);", true)]
    public void APersonsVariableIsTestedInOnePlace(string statements, bool optimize)
    {
        using var sample =
            Sample.Compile($"class C {{ static void M(int a, int b) {{ {statements} }} }}", new() { Optimize = optimize });
        Body ssa = new SsaForm().Build(sample.Lift()).Body;
        Assert.Contains(ssa.All(Opcode.Phi), phi => phi.Slot.Index >= 2);
        Assert.Equal(2, ssa.All(Opcode.Branch).Length);
    }

    /// <summary>Random conditions and assignments of bools, which come close to the shapes that are threaded.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThreadingKeepsTheMeaning(bool optimize)
    {
        var random = new Random(3);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Condition(int depth) => depth == 0
            ? Pick("a", "b", "a - 1", "b - a") + Pick(" > 1", " == 0", " is 1 or 3", " is not (0 or 2)")
            : random.Next(6) switch
            {
                0 => Pick("f", "f == false", Condition(0)),
                1 => $"!({Condition(depth - 1)})",
                2 => $"({Condition(depth - 1)} ? {Condition(depth - 1)} : {Pick("true", "false", "f")})",
                _ => $"({Condition(depth - 1)} {Pick("&&", "||")} {Condition(depth - 1)})",
            };
        string Statement() => Pick(
            $"if ({Condition(3)}) a = a - 1;",
            $"f = {Condition(2)};",
            $"if (f) f = {Condition(1)}; if ({Pick("f", "!f")}) b = b - 1;",
            $"if ({Condition(1)}) f = true; else f = false; if (f) b = b - 1;");
        AssertSameMeaning(
            [.. Enumerable.Range(0, 150).Select(_ => $"bool f = a > b; {Statement()} {Statement()} if ({Condition(3)}) Yes();")],
                optimize);
    }

    private static void AssertNoConditionJoins(Body body) => Assert.DoesNotContain(
        new SsaForm().Build(body).Body.All(Opcode.Phi), phi =>
            phi.Type.DeclaredBits == 8 || body[phi.Slot].Has(SlotFlags.Temporary));

    /// <summary>The graph of each method calls <c>Yes</c> for just the arguments for which the compiled method does.</summary>
    private static Body[] AssertSameMeaning(string[] methods, bool optimize)
    {
        string path = "";
        using var sample = new Sample(folder => path = new CSharpCompiler { Optimize = optimize }.Compile(folder, $$"""
            public static class C {
                public static bool Called; static void Yes() => Called = true;
                {{string.Concat(methods.Select((statements, i) => $"public static void M{i}(int a, int b) {{ {statements} }}"))}}
            }
            """));
        Type type = System.Reflection.Assembly.Load(File.ReadAllBytes(path)).GetType("C")!;
        Body[] bodies = [.. methods.Select((_, i) => sample.Lift($"M{i}"))];
        for (int i = 0; i < bodies.Length; i++)
        {
            for (int pair = 0; pair < 36; pair++)
            {
                (int a, int b) = (pair / 6 - 1, pair % 6 - 1);
                type.GetField("Called")!.SetValue(null, false);
                type.GetMethod($"M{i}")!.Invoke(null, [a, b]);
                Assert.Equal(type.GetField("Called")!.GetValue(null), ReachesCall(bodies[i], a, b));
            }
        }

        return bodies;
    }

    private static bool ReachesCall(Body body, int a, int b)
    {
        long[] slots = new long[body.Slots.Length], values = new long[body.OpCount];
        (slots[0], slots[1]) = (a, b);
        for (int i = 0; ; i++)
        {
            Op op = body.Ops[i];
            long[] operands = [.. body.Operands(op).ToArray().Select(operand => values[operand.Index])];
            switch (op.Code)
            {
                case Opcode.Call or Opcode.Return: return op.Code == Opcode.Call;
                case Opcode.Nop: break;
                case Opcode.Constant: values[i] = op.Immediate; break;
                case Opcode.LoadSlot: values[i] = slots[op.Slot.Index]; break;
                case Opcode.StoreSlot: slots[op.Slot.Index] = operands[0]; break;
                case Opcode.Convert: values[i] = op.Type.Wrap(operands[0]); break;
                case Opcode.And: values[i] = operands[0] & operands[1]; break;
                case Opcode.Or: values[i] = operands[0] | operands[1]; break;
                case Opcode.Subtract: values[i] = operands[0] - operands[1]; break;
                case Opcode.Compare:
                    int order = op.Has(OpFlags.Unsigned)
                        ? ((uint)operands[0]).CompareTo((uint)operands[1])
                        : operands[0].CompareTo(operands[1]);
                    values[i] = (int)op.Comparison >> (order + 1) & 1;
                    break;
                case Opcode.Jump or Opcode.Branch:
                    i = body[new BlockId(body.SuccessorsOf(op)[operands is [0] ? 1 : 0])].Start - 1;
                    break;
                default: throw new NotSupportedException(op.Code.ToString());
            }
        }
    }
}
