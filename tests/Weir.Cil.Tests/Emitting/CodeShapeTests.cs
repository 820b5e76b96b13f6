using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>What the JIT and a debugger find in a copy.</summary>
public class CodeShapeTests
{
    private const string Source = """
        using System;
        class C
        {
            int n;
            C next;
            static C Make() => new C { n = 1, next = new C() };
            static int Ternary(C c, bool b) => Math.Max(Make().n, b ? c.n : Math.Abs(c.n));
            static int Conditional() => Math.Max(1, Make()?.next?.n ?? 0);
            static C Coalesce() => Make() ?? new C();
            static int Loop(int[] a) { int s = 0; for (int i = 0; i < a.Length; i++) s += a[i]; return s; }
            static int[] Data() => [1, 2, 3, 4, 5];
            static Func<string> Bind(object o) => o.ToString;
            static Type Typeof() => typeof(C);
            static bool IsNull<T>(T t) => t == null;
            static unsafe int Pin(C c) { fixed (int* p = &c.n) return *p; }
            static int Switch(int k) { switch (k) { case 0: return 5; case 1: return 7; case 2: return 4; } return 0; }
            static void Using(IDisposable d) { using (d) Make(); }
            static void Idle() { int unused; int dead = 1; dead = 2; while (true) { break; } }
            static void Irreducible(int a, int b, int kept)
            {
                if (a < 0) kept = 1;
                while (a < kept) { if (a > b) goto two; one: a += kept; two: b += a; if (b < 7) goto one; }
            }
            static void Filtered(int n, C c)
            {
                for (int i = 0; i < n; i++) try { try { Make(); } finally { c.n++; } } catch when (n > 1) { c.n--; }
            }
        }
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CommonCodeComesBackAsItWas(bool optimize)
    {
        using var folder = new TemporaryFolder();
        string assembly = new CSharpCompiler { Optimize = optimize }.Compile(folder.Root, Source);
        byte[] original = File.ReadAllBytes(assembly), copy = RoundTrip.Rewrite(assembly, RoundTrip.ThroughSsa);

        Assert.All("Make Ternary Coalesce Loop Data Bind Typeof IsNull Pin Switch Using Idle".Split(' '), name =>
        {
            Mono.Cecil.Cil.MethodBody before = RoundTrip.BodyOf(original, name), after = RoundTrip.BodyOf(copy, name);
            Assert.Equal(before.Listing(), after.Listing());
            Assert.Equal(
                before.Variables.Select(v => v.VariableType.FullName), after.Variables.Select(v => v.VariableType.FullName));
            if (before.HasVariables) // A tiny header states no depth.
                Assert.Equal(before.MaxStackSize, after.MaxStackSize);
        });
        Assert.Equal(
            RoundTrip.BodyOf(original, "Conditional").Variables.Count, RoundTrip.BodyOf(copy, "Conditional").Variables.Count);
    }

    [Fact]
    public void ConventionalFormGivesBackItsStores()
    {
        using var sample = Sample.Compile(Source);

        Assert.All(Sample.MethodsOf(sample.Program), method =>
        {
            Body before = Sample.Lift(sample.Program, method);
            Assert.Equal(Assignments(before), Assignments(RoundTrip.ThroughSsa(before)));
        });

        static IEnumerable<(int, int)> Assignments(Body body) => body.All(Opcode.StoreSlot)
            .Where(store => !body[store.Slot].Has(SlotFlags.Temporary)).Select(store => (store.Origin, store.Slot.Index)).Order();
    }

    [Fact]
    public void AValueThatFeedsAPhiGoesStraightToItsSlot()
    {
        using var sample = Sample.Compile("class C { static int M(int n) { int i = 0; do i += 3; while (i < n); return n; } }",
            new CSharpCompiler { Optimize = true });
        SsaForm form = new SsaForm().Build(sample.Lift());
        Body ssa = WithoutCopies(form);

        Body slots = new SsaDestruction().Run(ssa);

        Assert.Equal((ssa.Flow.BlockCount, ssa.Slots.Length), (slots.Flow.BlockCount, slots.Slots.Length));
        Assert.Equal(2, slots.All(Opcode.StoreSlot).Length);
    }

    [Fact]
    public void SpilledValuesShareLocals()
    {
        using var folder = new TemporaryFolder();
        string assembly = new CSharpCompiler { Optimize = true }.Compile(folder.Root, """
            class C
            {
                static int F() => 1;
                static void G(int a, int b) { }
                static void M() { int a = F(), b = F(); G(b, a); G(a, b); int c = F(), d = F(); G(d, c); G(c, d); }
            }
            """);

        byte[] copy = RoundTrip.Rewrite(assembly, body => new SsaDestruction().Run(WithoutCopies(new SsaForm().Build(body))));

        Assert.InRange(RoundTrip.BodyOf(copy).Variables.Count, 1, 2);
    }

    private static Body WithoutCopies(SsaForm form)
    {
        Body body = form.Body;
        for (var value = new ValueId(0); value.Index < body.OpCount; value = new(value.Index + 1))
        {
            ref Op op = ref body.Edit(value);
            foreach (ref ValueId operand in body.EditOperands(op))
                operand = form.Root(operand);
            if (op.Code == Opcode.Copy)
                op = op with { Code = Opcode.Constant, Slot = SlotId.None, OperandCount = 0 };
        }

        return body;
    }
}
