using Weir.Analyses;
using Weir.Ir;

namespace Weir.Verification;

/// <summary>The methods of the probe library. Each takes a value, what is claimed of it, and the number of the fact.</summary>
internal enum ProbeKind
{
    Never,
    Between,
    Integer,
    Float,
    Same,
    NotNull,
    Flip32,
    Flip64,
}

/// <summary>
/// Puts a call of a probe into a slot form for each assertion. Probes never throw, so they need no guard and add no way out of
/// a protected region. One instance serves one thread.
/// </summary>
/// <param name="probes">The symbol of each <see cref="ProbeKind"/>.</param>
internal sealed class Instrumenter(IReadOnlyList<Symbol> probes)
{
    private readonly BodyEditor _editor = new();

    /// <summary>The op before which the current probe goes, and its fact.</summary>
    private ValueId _before;
    private int _fact;

    /// <summary>Changes a body in place. The assertions get the numbers from <paramref name="firstFact"/> on.</summary>
    public void Instrument(Body body, IReadOnlyList<OpAssertion> assertions, int firstFact)
    {
        _editor.Reset(body);
        for (int i = 0; i < assertions.Count; i++)
        {
            OpAssertion assertion = assertions[i];
            ref readonly Op op = ref body[assertion.Op];
            _fact = firstFact + i;
            _before = assertion.Site switch
            {
                Site.Edge => _editor.OnEdge(op.Block, assertion.Successor),
                Site.Block when op.Code != Opcode.CaughtException => assertion.Op,
                _ => _editor.After(assertion.Op),
            };
            Test(assertion.Claim, assertion.Op, op.Type);
        }

        _editor.Apply();
    }

    private void Test(in Claim claim, ValueId value, IrType type)
    {
        switch (claim.Kind)
        {
            case ClaimKind.Never:
                Call(ProbeKind.Never);
                break;
            case ClaimKind.Integer when claim == Claim.Between(claim.Min, claim.Max):
                Call(ProbeKind.Between, Widen(value, type, IrType.Int64), Number(claim.Min), Number(claim.Max));
                break;
            case ClaimKind.Integer:
                Call(ProbeKind.Integer, Widen(value, type, IrType.Int64), Number(claim.Min), Number(claim.Max),
                    Number(claim.Gap.Min), Number(claim.Gap.Max), Number((long)claim.Zeros), Number((long)claim.Ones));
                break;
            case ClaimKind.Equal when type.Kind == TypeKind.Float:
                Call(ProbeKind.Float, Widen(value, type, IrType.Float64), Number(claim.Payload));
                break;
            case ClaimKind.Equal:
                Call(ProbeKind.Same, value, _editor.Constant(_before, IrType.Reference, 0));
                break;
            case ClaimKind.String:
                Call(ProbeKind.Same, value, _editor.Insert(_before, Opcode.String, type, [], OpFlags.NotNull, claim.Payload));
                break;
            case ClaimKind.NotNull:
                Call(ProbeKind.NotNull, value);
                break;
            case ClaimKind.Undemanded:
                Flip(value, type, claim.Payload);
                break;
        }
    }

    private void Flip(ValueId value, IrType type, long bits)
    {
        var (probe, held) = type.Bits == 64 ? (ProbeKind.Flip64, IrType.Int64) : (ProbeKind.Flip32, IrType.Int32);
        bool extendsSign = !type.IsUnsigned && type.DeclaredBits < type.Bits;
        ValueId flipped = Call(probe, extendsSign ? held : type, [value, _editor.Constant(_before, held, held.Wrap(bits))]);
        _editor.Intercept(value, extendsSign ? _editor.Insert(_before, Opcode.Convert, type, [flipped]) : flipped);
    }

    private ValueId Widen(ValueId value, IrType type, IrType wide) =>
        type.IsHeldLike(wide) ? value : _editor.Insert(_before, Opcode.Convert, wide, [value]);

    private ValueId Number(long value) => _editor.Constant(_before, IrType.Int64, value);

    private void Call(ProbeKind probe, params ReadOnlySpan<ValueId> arguments) => Call(probe, IrType.Void, arguments);

    private ValueId Call(ProbeKind probe, IrType result, ReadOnlySpan<ValueId> arguments) => _editor.Insert(
        _before, Opcode.Call, result, [.. arguments, _editor.Constant(_before, IrType.Int32, _fact)], OpFlags.None,
            probes[(int)probe].Handle);
}
