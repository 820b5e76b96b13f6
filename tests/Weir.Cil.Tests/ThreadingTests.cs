using Weir.Ir;

namespace Weir.Cil.Tests;

public sealed class ThreadingTests
{
    /// <summary>
    /// No phi feeds a branch, and the graph calls <c>Yes</c> for just the arguments for which the compiled method does.
    /// </summary>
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
    [InlineData("do { if (a == 3) return; } while (a < -5 && b < -5); Yes();")]
    public void DebugConditionsBranchBeforeTheyJoin(string statements)
    {
        string path = "";
        using var sample = new Sample(folder => path = new Weir.Testing.CSharpCompiler().Compile(folder, $$"""
            public static class C { public static bool Called; static void Yes() => Called = true; public static void M(int a, int b) { {{statements}} } }
            """));
        Body body = sample.Lift();
        SsaForm ssa = new SsaForm().Build(body);
        Assert.DoesNotContain(ssa.Body.All(Opcode.Phi), phi => phi.Slot.Index >= 2);

        Type type = System.Reflection.Assembly.Load(File.ReadAllBytes(path)).GetType("C")!;
        for (int a = -1; a <= 4; a++)
        {
            for (int b = -1; b <= 4; b++)
            {
                type.GetField("Called")!.SetValue(null, false);
                type.GetMethod("M")!.Invoke(null, [a, b]);
                Assert.Equal(type.GetField("Called")!.GetValue(null), ReachesCall(body, a, b));
            }
        }
    }

    [Theory]
    [InlineData("bool f = true; while (f) if (a > b++) f = false;", false)]
    [InlineData("bool f = false; if (a > 0) f = true; if (f) b++;", false)]
    [InlineData("bool f = a > 0 && b > 0; if (f) b++; System.Console.Write(f);", false)]
    [InlineData("bool f = a > 0 && b > 0; if (f) b++; System.Console.Write(f);", true)]
    public void APersonsVariableIsTestedInOnePlace(string statements, bool optimize)
    {
        using var sample = Sample.Compile($"class C {{ static void M(int a, int b) {{ {statements} }} }}", new() { Optimize = optimize });
        Body ssa = new SsaForm().Build(sample.Lift()).Body;
        Assert.Contains(ssa.All(Opcode.Phi), phi => phi.Slot.Index >= 2);
        Assert.Equal(2, ssa.All(Opcode.Branch).Length);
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
                case Opcode.Subtract: values[i] = operands[0] - operands[1]; break;
                case Opcode.Compare:
                    int order = op.Has(OpFlags.Unsigned) ? ((uint)operands[0]).CompareTo((uint)operands[1]) : operands[0].CompareTo(operands[1]);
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
