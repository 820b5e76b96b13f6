using Weir.Ir;

namespace Weir.Tests;

/// <summary>Each invariant that the verifier lists, broken on its own.</summary>
public class VerifierTests
{
    private static readonly Dictionary<string, Action<BodyBuilder>> BrokenSlotForms = new()
    {
        ["an edge enters the entry block"] = b => b.Begin(Then(b, next => b.Branch(One(b), BlockId.Entry, next))),
        ["the block has no ops"] = b => b.NewBlock(),
        ["a block ends in a terminator, and has no other"] = b => b.Emit(Opcode.Return, IrType.Void, []),
        ["does not fit its block's 1 successors"] = b => b.Begin(Then(b, next => b.End(Opcode.Branch, [One(b)], [next]))),
        ["it belongs to SSA form"] = b => b.Emit(Opcode.Phi, IrType.Int32, []),
        ["it names no slot"] = b => b.Emit(Opcode.LoadSlot, IrType.Int32, []),
        ["operand 0 is no value"] = b => Print(b, b.Emit(Opcode.Nop, IrType.Void, [])),
        ["it cannot have 1 operands"] = b => b.Emit(Opcode.Add, IrType.Int32, [One(b)]),
        ["it needs a result"] = b => b.Emit(Opcode.Negate, IrType.Void, [One(b)]),
        ["it can have no result"] = b => b.Emit(Opcode.Print, IrType.Int32, [One(b)]),
        ["the types (i32, i64) -> i32"] = b => b.Emit(Opcode.Add, IrType.Int32, [One(b), b.Constant(IrType.Int64, 1)]),
        ["the types (i32) -> u8:32"] = b => b.Store(b.NewSlot(IrType.Integer(32, 8, isUnsigned: true)), One(b)),
        ["the types () -> i32"] = b => b.Constant(IrType.Int32, uint.MaxValue),
        ["the types (i32) -> void"] = b => b.Begin(Then(b, next => b.Switch(One(b), [2, 1], [next, next, next]))),
        ["an op that dereferences"] = b =>
            b.Emit(Opcode.Length, IrType.Int32, [b.Constant(IrType.Reference, 0)], OpFlags.Dereferences),
        ["leads to no dispatch block"] = b => b.Begin(Then(b, next => b.End(Opcode.Guard, [], [next, next]))),
        ["%1 does not dominate this use"] = b =>
        {
            Print(b, new ValueId(1));
            One(b);
        },
        ["%2 does not dominate this use"] = b =>
        {
            BlockId side = b.NewBlock(), join = b.NewBlock();
            b.Branch(One(b), side, join);
            b.Begin(side);
            ValueId value = One(b);
            b.Jump(join);
            b.Begin(join);
            Print(b, value);
        },
        ["%0 does not dominate this use"] = b =>
        {
            BlockId next = b.NewBlock(), dispatch = b.NewBlock();
            ValueId guarded = b.Emit(Opcode.Read, IrType.Int32, [], OpFlags.MayThrow);
            b.End(Opcode.Guard, [], [next, dispatch]);
            b.Begin(dispatch);
            Print(b, guarded);
            b.End(Opcode.Dispatch, [], []);
            b.Begin(next);
        },
        ["could be caught, but has no edge"] = b =>
        {
            BlockId inside = b.NewBlock(b.NewRegion(new Region(RegionKind.Try, RegionId.None, new BlockId(1), RegionId.None)));
            b.Jump(inside);
            b.Begin(inside);
            b.Emit(Opcode.Read, IrType.Int32, [], OpFlags.MayThrow);
        },
    };

    private static readonly Dictionary<string, Action<Body>> BrokenSsaForms = new()
    {
        ["it claims to be in b0"] = body => body.Edit(First(body, Opcode.Return)).Block = BlockId.Entry,
        ["its slot should have been promoted"] = body => body.Edit(First(body, Opcode.Parameter)).Code = Opcode.LoadSlot,
        ["phis come first"] = body => body.Edit(First(body, Opcode.Copy)).Code = Opcode.Phi,
        ["one operand for each incoming edge"] = body => body.Edit(First(body, Opcode.Phi)).OperandCount = 1,
        ["is no value"] = body => body.EditOperands(body[First(body, Opcode.Phi)])[0] = ValueId.None,
        ["(Phi from origin 0x0): %"] = body => body.EditOperands(body[First(body, Opcode.Phi)]).Reverse(),
        ["(Return from origin 0x0): %1 does not"] = body =>
            body.EditOperands(body[First(body, Opcode.Return)])[0] = First(body, Opcode.Pi),
    };

    public static TheoryData<string> SlotFormProblems => [.. BrokenSlotForms.Keys];

    public static TheoryData<string> SsaFormProblems => [.. BrokenSsaForms.Keys];

    [Theory]
    [MemberData(nameof(SlotFormProblems))]
    public void ABrokenSlotFormIsRejected(string problem)
    {
        var builder = new BodyBuilder();
        BrokenSlotForms[problem](builder);
        builder.End(Opcode.Return, [], []);

        Assert.Contains(problem, Assert.Single(Verifier.Verify(builder.Finish())));
    }

    [Theory]
    [MemberData(nameof(SsaFormProblems))]
    public void ABrokenSsaFormIsRejected(string problem)
    {
        // if (x) x = -x; return x;
        var builder = new BodyBuilder();
        SlotId x = builder.NewSlot(IrType.Int32, SlotFlags.Parameter);
        BlockId side = builder.NewBlock(), join = builder.NewBlock();
        builder.Branch(builder.Load(x), side, join);
        builder.Begin(side);
        builder.Store(x, builder.Emit(Opcode.Negate, IrType.Int32, [builder.Load(x)]));
        builder.Jump(join);
        builder.Begin(join);
        builder.End(Opcode.Return, [builder.Load(x)], []);
        Body body = new SsaForm().Build(builder.Finish()).Body;
        Assert.Empty(Verifier.Verify(body));

        BrokenSsaForms[problem](body);

        Assert.Contains(problem, Assert.Single(Verifier.Verify(body)));
    }

    private static ValueId First(Body body, Opcode code) => new(Array.FindIndex(body.Ops.ToArray(), op => op.Code == code));

    private static ValueId One(BodyBuilder builder) => builder.Constant(IrType.Int32, 1);

    private static void Print(BodyBuilder builder, ValueId value) => builder.Emit(Opcode.Print, IrType.Void, [value]);

    private static BlockId Then(BodyBuilder builder, Action<BlockId> end)
    {
        BlockId next = builder.NewBlock();
        end(next);
        return next;
    }
}
