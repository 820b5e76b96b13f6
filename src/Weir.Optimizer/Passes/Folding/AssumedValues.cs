using System.Collections.Concurrent;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Gives the readers of assumed members their values, in one run over a program, and notes what the user should know.
/// </summary>
internal sealed class AssumedValues(IReadOnlyList<Assumption> assumptions)
{
    private readonly ConcurrentDictionary<Assumption, bool> _read = [];
    private readonly ConcurrentDictionary<string, bool> _warnings = [];

    public Pass Pass => new("assume", "uses the values that are assumed", Run);

    public IEnumerable<string> Warnings => assumptions.Where(assumption => !_read.ContainsKey(assumption))
        .Select(assumption => $"Nothing reads {assumption.Member}, so assuming its value changed nothing. "
            + "Check its name; a const is gone from compiled code.")
        .Concat(_warnings.Keys.Order(StringComparer.Ordinal));

    private void Run(PassContext pass)
    {
        IProgram program = pass.Method.Program;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref pass.Body[value];
            if (!op.HasResult || op.OperandCount > 1 || program.MemberReadBy(op) is not { } name
                || assumptions.FirstOrDefault(assumption => assumption.Names(name)) is not { } match)
                continue;
            _read[match] = true;
            if (op.Code is Opcode.StaticAddress or Opcode.FieldAddress || op.Has(OpFlags.Tail))
            {
                _warnings[$"{program.NameOf(pass.Method.Method)} uses {name} by its address or in a tail call, "
                    + "and there sees its real value, not the assumed one."] = true;
            }
            else if (match.As(op.Type, name) is var literal && pass.UseCount(value) > 0)
            {
                pass.Editor.Replace(value, pass.Editor.Constant(pass.Editor.After(value), op.Type, literal));
                pass.Note(value, "has its assumed value");
            }
        }
    }
}
