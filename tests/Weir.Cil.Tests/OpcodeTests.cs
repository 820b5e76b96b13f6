using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Text.RegularExpressions;
using Weir.Ir;

namespace Weir.Cil.Tests;

public sealed partial class OpcodeTests
{
    public static TheoryData<string> Names =>
        [.. Assembler.Opcodes.Values.Where(code => code.OpCodeType != OpCodeType.Prefix).Select(code => code.Name!)];

    public static TheoryData<string> TypedNames => [.. Assembler.Opcodes.Keys.Where(name => Typed().IsMatch(name))];

    public static TheoryData<string> ComparingNames => [.. Assembler.Opcodes.Keys.Where(name => Comparing().IsMatch(name))];

    /// <summary>
    /// The method only lifts if the instruction has the length, pops and pushes that the runtime's table gives it.
    /// </summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void EveryOpcodeHasItsLengthAndStackEffect(string name)
    {
        OpCode code = Assembler.Opcodes[name];
        string operand = code.OperandType switch
        {
            OperandType.InlineNone => "",
            OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget or OperandType.InlineSwitch => " next",
            OperandType.InlineField => " field",
            OperandType.InlineType or OperandType.InlineTok => " Int16",
            OperandType.InlineMethod => " method",
            OperandType.InlineString => " text",
            _ => " 1",
        };
        using Sample sample = Assembler.Assemble(name switch
        {
            "ret" => "ret",
            "jmp" => "jmp M",
            "call" or "callvirt" => $"o; {name} method; pop; ret",
            "calli" => "n; calli signature; pop; ret",
            "newobj" => "newobj method; pop; ret",
            "rethrow" => "a: leave z; b: pop; rethrow; z: ret; .catch a b b z",
            "endfinally" => "a: leave z; b: endfinally; z: ret; .finally a b b z",
            "endfilter" => "a: leave z; b: pop; i; endfilter; c: pop; leave z; z: ret; .filter a b c z b",
            _ => $"{Repeat("x;", code.StackBehaviourPop)} {name}{operand}; next: {Repeat("pop;", code.StackBehaviourPush)} ret",
        });

        Assert.NotEqual(0, sample.Lift().OpCount);
    }

    /// <summary>What a mnemonic spells out (<c>conv.ovf.u2.un</c>) is what the op says.</summary>
    [Theory]
    [MemberData(nameof(TypedNames))]
    public void TypesFollowTheMnemonic(string name)
    {
        (string operands, Opcode code) = name.Split('.')[0] switch
        {
            "conv" => ("i", Opcode.Convert),
            "ldind" => ("r", Opcode.Load),
            _ => ("o; i", Opcode.LoadElement),
        };
        string expected = Typed().Match(name).Groups[2].Value switch
        {
            "i" => "nint",
            "u" => "nuint",
            [char kind, char bytes] => $"{(kind == 'r' ? 'f' : kind)}{8 * (bytes - '0')}{(bytes < '4' ? ":32" : "")}",
            _ => "ref",
        };
        using Sample sample = Assembler.Assemble($"{operands}; {name}; pop; ret");
        Op op = sample.Lift().Only(code);
        Assert.Equal(expected, op.Type.ToString());
        Assert.Equal(name.Contains(".ovf"), op.Has(OpFlags.Checked));
        Assert.Equal(name.Contains(".un") || name is "conv.u8" or "conv.u", op.Has(OpFlags.Unsigned));
        Assert.Equal(Assembler.Opcodes[name].Value, (short)new OpDetail(op.Detail).Instruction);
    }

    [Theory]
    [MemberData(nameof(ComparingNames))]
    public void ComparisonsFollowTheMnemonic(string name)
    {
        using Sample sample = Assembler.Assemble(name[0] == 'b' ? $"d; d; {name} z; z: ret" : $"d; d; {name}; pop; ret");
        Op op = sample.Lift().Only(Opcode.Compare);
        Assert.Equal((Comparison)Array.IndexOf(["", "lt", "eq", "le", "gt", "ne", "ge"], name[1..3]), op.Comparison);
        Assert.Equal(name.Contains(".un") ? OpFlags.Unordered : OpFlags.None, op.Flags);
    }

    [Theory]
    [InlineData("i; i; add", Opcode.Add, "i32", OpFlags.None)]
    [InlineData("l; l; sub.ovf.un", Opcode.Subtract, "i64", OpFlags.Checked | OpFlags.MayThrow | OpFlags.Unsigned)]
    [InlineData("i; i; mul.ovf", Opcode.Multiply, "i32", OpFlags.Checked | OpFlags.MayThrow)]
    [InlineData("i; i; div", Opcode.Divide, "i32", OpFlags.Checked | OpFlags.MayThrow)]
    [InlineData("i; i; rem.un", Opcode.Remainder, "i32", OpFlags.Unsigned | OpFlags.MayThrow)]
    [InlineData("f; f; div", Opcode.Divide, "f32", OpFlags.None)]
    [InlineData("f; d; rem", Opcode.Remainder, "f64", OpFlags.None)]
    [InlineData("f; d; rem", Opcode.Convert, "f64", OpFlags.Implicit)]
    [InlineData("i; n; xor", Opcode.Convert, "nint", OpFlags.Implicit)]
    [InlineData("i; n; div.un", Opcode.Reinterpret, "nint", OpFlags.Implicit)]
    [InlineData("l; i; shr.un", Opcode.ShiftRight, "i64", OpFlags.Unsigned)]
    [InlineData("i; n; shl", Opcode.ShiftLeft, "i32", OpFlags.None)]
    [InlineData("ldloc 8; not", Opcode.Not, "i32", OpFlags.None)]
    [InlineData("r; i; add", Opcode.Add, "addr", OpFlags.None)]
    [InlineData("r; r; sub", Opcode.Subtract, "nint", OpFlags.None)]
    [InlineData("r; conv.u", Opcode.Reinterpret, "nuint", OpFlags.None)]
    [InlineData("x; i; and", Opcode.And, "opaque", OpFlags.None)]
    [InlineData("x; ldc.i4.1; clt", Opcode.Reinterpret, "opaque", OpFlags.Implicit)]
    [InlineData("i; i; clt.un", Opcode.Compare, "u1:32", OpFlags.Unsigned)]
    [InlineData("l; conv.r.un; conv.r4", Opcode.Convert, "f32", OpFlags.Unsigned)]
    [InlineData("d; conv.u8", Opcode.Convert, "u64", OpFlags.None)]
    [InlineData("i; dup; stloc 8", Opcode.Convert, "u8:32", OpFlags.Implicit)]
    [InlineData("ldc.i4 256; dup; stloc 8", Opcode.Convert, "u8:32", OpFlags.Implicit)]
    [InlineData("ldc.i4 255; dup; stloc 8", Opcode.Constant, "u8:32", OpFlags.None)]
    [InlineData("x; dup; stloc 8", Opcode.Reinterpret, "u8:32", OpFlags.Implicit)]
    [InlineData("o; ldlen", Opcode.Length, "u31:32", OpFlags.MayThrow | OpFlags.Dereferences)]
    [InlineData("o; ldlen; dup; add", Opcode.Add, "nint", OpFlags.None)]
    [InlineData("o; ldlen; conv.i4", Opcode.Convert, "i32", OpFlags.None)]
    [InlineData("o; volatile.; ldfld field", Opcode.LoadField, "u8:32",
        OpFlags.MayThrow | OpFlags.Dereferences | OpFlags.Volatile)]
    [InlineData("r; ldfld field", Opcode.LoadField, "u8:32", OpFlags.MayThrow)]
    [InlineData("ldloca 7; ldfld field", Opcode.LoadField, "u8:32", OpFlags.None)]
    [InlineData("ldsfld field", Opcode.LoadStatic, "u8:32", OpFlags.MayThrow)]
    [InlineData("o; call method", Opcode.Call, "i64", OpFlags.MayThrow)]
    [InlineData("o; callvirt method", Opcode.CallVirtual, "i64", OpFlags.MayThrow | OpFlags.Dereferences)]
    [InlineData("r; constrained. Lost; callvirt method", Opcode.CallVirtual, "i64", OpFlags.MayThrow)]
    [InlineData("n; tail.; calli signature", Opcode.CallIndirect, "f32", OpFlags.MayThrow | OpFlags.Tail)]
    [InlineData("newobj method", Opcode.New, "ref", OpFlags.MayThrow | OpFlags.NotNull)]
    [InlineData("i; newarr Lost", Opcode.NewArray, "ref", OpFlags.MayThrow | OpFlags.NotNull)]
    [InlineData("i; box Int16", Opcode.Box, "ref", OpFlags.MayThrow | OpFlags.NotNull)]
    [InlineData("x; box Lost", Opcode.Box, "ref", OpFlags.MayThrow)]
    [InlineData("o; unbox.any Int16", Opcode.Cast, "i16:32", OpFlags.MayThrow | OpFlags.Dereferences)]
    [InlineData("o; unbox.any Object", Opcode.Cast, "ref", OpFlags.MayThrow)]
    [InlineData("o; unbox.any Lost", Opcode.Cast, "opaque", OpFlags.MayThrow)]
    [InlineData("o; castclass Int16", Opcode.Cast, "ref", OpFlags.MayThrow)]
    [InlineData("o; isinst Int16", Opcode.TryCast, "ref", OpFlags.None)]
    public void AnInstructionBecomes(string il, Opcode code, string type, OpFlags flags)
    {
        using Sample sample = Assembler.Assemble($"{il}; pop; ret");
        Op op = sample.Lift().Only(code);
        Assert.Equal((type, flags), (op.Type.ToString(), op.Flags));
    }

    [Theory]
    [InlineData("ldc.i4.m1", -1L)]
    [InlineData("ldc.i4.8", 8L)]
    [InlineData("ldc.i4.s -128", -128L)]
    [InlineData("ldc.i4 0x80000000", -2147483648L)]
    [InlineData("ldc.i8 0x123456789a", 0x123456789AL)]
    [InlineData("ldc.r4 0x3fc00000", 0x3FF8000000000000L)]
    [InlineData("ldc.r4 0x7f800001", 0x7FF0000020000000L)]
    [InlineData("ldc.r8 0x8000000000000000", long.MinValue)]
    public void ConstantsKeepEveryBit(string il, long expected)
    {
        using Sample sample = Assembler.Assemble($"{il}; pop; ret");
        Assert.Equal(expected, sample.Lift().Only(Opcode.Constant).Immediate);
    }

    [Theory]
    [InlineData("r; constrained. Int16; callvirt method", "constrained. System.Int16 System.Object.method")]
    [InlineData("r; unaligned. 2; volatile.; ldobj Int16", "unaligned. 2 System.Int16")]
    [InlineData("o; i; readonly.; .bytes 0xfe 0x19 3; ldelema Lost", "no. 3 readonly. Lost")]
    [InlineData("ldtoken field", "ldtoken System.Object.field")]
    [InlineData("n; calli signature", "System.Single()")]
    [InlineData("ldstr text", "\"a\\\"\\u000a\"")]
    public void PrefixesAndTokensAreKept(string il, string description)
    {
        using Sample sample = Assembler.Assemble($"{il}; pop; ret");
        Body body = sample.Lift();
        Op op = body.Ops[^2];
        Assert.Equal(description, sample.Program.Describe(op));
        Assert.Equal(2 * body.All(Opcode.LoadSlot).Length, op.Origin);
    }

    [Fact]
    public void SlotsAreParametersThenLocals()
    {
        using Sample sample = Assembler.Assemble("ldloca 0; pop; ret");
        Slot[] slots = sample.Lift().Slots.ToArray();
        Assert.Equal("i32 i64 nint f32 f64 ref addr opaque", string.Join(' ', slots[..8].Select(slot => slot.Type)));
        Assert.All(slots[..8], slot => Assert.Equal(SlotFlags.Parameter, slot.Flags));
        Assert.Equal(SlotFlags.StartsAsZero | SlotFlags.InMemory, slots[8].Flags);
        Assert.Equal(new Slot(IrType.Address, SlotFlags.StartsAsZero | SlotFlags.InMemory | SlotFlags.Pinned), slots[17]);
    }

    [Fact]
    public void JmpPassesTheArgumentsOn()
    {
        using Sample sample = Assembler.Assemble("jmp M");
        Op call = sample.Lift().Only(Opcode.Call);
        Assert.Equal((8, true, ILOpCode.Jmp), (call.OperandCount, call.Has(OpFlags.Tail), new OpDetail(call.Detail).Instruction));
    }

    [Theory]
    [InlineData("f", "d", "f64")]
    [InlineData("ldc.i4.0", "n", "nint")]
    [InlineData("n", "r", "addr")]
    [InlineData("i", "x", "opaque")]
    public void TypesThatDisagreeAtAJoinWiden(string first, string second, string type)
    {
        foreach (var (one, other) in new[] { (first, second), (second, first) })
        {
            using Sample sample = Assembler.Assemble($"i; brtrue a; {one}; br z; a: {other}; z: pop; ret");
            Assert.Equal(
                type, Assert.Single(sample.Lift().Slots.ToArray(), slot => slot.Has(SlotFlags.Temporary)).Type.ToString());
        }
    }

    [Fact]
    public void AValueThatCrossesSeveralBlocksIsStoredOnce()
    {
        using Sample sample = Assembler.Assemble("l; a: i; brtrue a; i; switch a z; z: pop; ret");
        Body body = sample.Lift();
        Assert.Single(body.All(Opcode.StoreSlot));
        Assert.Equal([0L, 1L], body.Cases(body.Only(Opcode.Switch)).ToArray());
    }

    private static string Repeat(string statement, StackBehaviour behaviour) =>
        behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0
            ? ""
            : string.Concat(behaviour.ToString().Split('_').Select(_ => statement));

    [GeneratedRegex(@"^(conv|ldind|ldelem)(?:\.ovf)?\.([iu]\d?|r\d|ref)(\.un)?$")]
    private static partial Regex Typed();

    [GeneratedRegex(@"^[bc](eq|ne|lt|le|gt|ge)\b")]
    private static partial Regex Comparing();
}
