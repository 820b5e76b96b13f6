using System.Text;

namespace Weir.Ir;

/// <summary>
/// Writes a body as text, in the user's names, with its blocks in the order of the flow and each op's origin beside it.
/// </summary>
public sealed class Printer
{
    private const int CommentColumn = 64;

    private readonly Body _body;
    private readonly IProgram? _program;
    private readonly ISourceMap? _source;
    private readonly StringBuilder _text = new();

    private Printer(Body body, IProgram? program, ISourceMap? source) => (_body, _program, _source) = (body, program, source);

    /// <summary>The text of a body. Without a program and a source map, symbols and slots are numbers.</summary>
    public static string Print(Body body, IProgram? program = null, ISourceMap? source = null)
    {
        ArgumentNullException.ThrowIfNull(body);
        var printer = new Printer(body, program, source);
        printer.WriteDeclarations();
        foreach (int block in body.Flow.Order.Nodes)
            printer.WriteBlock(new BlockId(block));
        for (int block = 0; block < body.Flow.BlockCount; block++)
        {
            if (body.Flow.Order.Position(block) < 0 && !body.IsSsa)
                printer.WriteBlock(new BlockId(block));
        }

        return printer._text.ToString();
    }

    /// <summary>The operator of a comparison, as C# spells it.</summary>
    internal static string Spell(Comparison comparison) => comparison switch
    {
        Comparison.Less => "<",
        Comparison.LessOrEqual => "<=",
        Comparison.Equal => "==",
        Comparison.NotEqual => "!=",
        Comparison.GreaterOrEqual => ">=",
        _ => ">",
    };

    internal static string Words<T>(T value)
        where T : struct, Enum
    {
        var words = new StringBuilder();
        foreach (char c in value.ToString().Replace(",", ""))
            words.Append(char.IsUpper(c) && words.Length > 0 && words[^1] != ' ' ? "-" : "").Append(char.ToLowerInvariant(c));
        return words.ToString();
    }

    private void WriteDeclarations()
    {
        for (int i = 0; i < _body.Slots.Length; i++)
        {
            Slot slot = _body.Slots[i];
            WriteLine($"slot {new SlotId(i)}: {slot.Type}{(slot.Flags == SlotFlags.None ? "" : " " + Words(slot.Flags))}");
        }

        for (int i = 0; i < _body.Flow.Regions.Length; i++)
        {
            Region region = _body.Flow.Regions[i];
            WriteLine($"region {new RegionId(i)}: {Words(region.Kind)}{(region.Protected.IsNone ? "" : $" for {region.Protected}")}"
                + $" at {region.Entry}{(region.Parent.IsNone ? "" : $" in {region.Parent}")}");
        }
    }

    private void WriteBlock(BlockId block)
    {
        RegionId region = _body.Flow.RegionOf(block);
        var sources = _body.Flow.Graph.Predecessors(block.Index).ToArray().Select(source => new BlockId(source));
        WriteLine($"{block}{(region.IsNone ? "" : $" in {region}")}:",
            sources.Any() ? $"from {string.Join(", ", sources)}" : null);
        string? last = null;
        for (int i = _body[block].Start; i < _body[block].End; i++)
        {
            int origin = _body.Ops[i].Origin;
            string? place = _source?.StatementOf(origin) is { } span ? $"line {span.Line}"
                : _source?.HasSource == false ? _source.LabelOf(origin) : null;
            WriteLine("  " + Spell(new ValueId(i)), place == last ? null : place);
            last = place;
        }
    }

    private void WriteLine(string line, string? comment = null) =>
        _text.Append(Literals.Printable(comment is null ? line : $"{line.PadRight(CommentColumn - 1)} ; {comment}")).Append('\n');

    private string Spell(ValueId value)
    {
        ref readonly Op op = ref _body[value];
        OpFlags shown =
            op.Flags & ~(OpFlags.Implicit | OpFlags.Refinement | OpFlags.Dereferences | OpFlags.BitsSet | OpFlags.BitsClear);
        string?[] parts =
        [
            op.HasResult ? $"{value}: {op.Type} =" : null,
            Words(op.Code),
            op.Slot.IsNone ? null : $"{op.Slot}{(_source?.NameOf(op.Slot, op.Origin) is { } name ? $"({name})" : "")}",
            op.Code is Opcode.Constant or (>= Opcode.Parameter and <= Opcode.Pi) or Opcode.Switch ? null : _program?.Describe(op),
            Arguments(op),
            op.IsTerminator ? Successors(op) : null,
            shown == OpFlags.None ? null : $"[{Words(shown)}]",
        ];
        return string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    private string Arguments(in Op op)
    {
        ValueId[] operands = _body.Operands(op).ToArray();
        string edge = op.Code == Opcode.Pi && op.Edge >= 0 ? $" towards {new BlockId(_body.Flow.Graph.Target(op.Edge))}" : "";
        return op.Code switch
        {
            Opcode.Constant => Literals.Spell(op.Type, op.Immediate),
            Opcode.Result => $"{operands[0]}, {op.Immediate}",
            Opcode.Pi when op.Has(OpFlags.BitsSet | OpFlags.BitsClear) =>
                $"{operands[0]} has {Literals.Hex((ulong)op.Immediate & op.Type.Mask)} {(op.Has(OpFlags.BitsSet) ? "set" : "clear")}{edge}",
            Opcode.Pi when operands.Length == 3 =>
                $"{operands[0]} {(op.Comparison == Comparison.Equal ? "within" : "outside")} {operands[1]}..{operands[2]}{edge}",
            Opcode.Pi or Opcode.Compare =>
                $"{operands[0]} {Spell(op.Comparison)} {(operands.Length > 1 ? operands[1] : Literals.Spell(op.Type, op.Immediate))}{edge}",
            _ => string.Join(", ", operands),
        };
    }

    private string? Successors(in Op op)
    {
        long[] cases = op.Code == Opcode.Switch ? _body.Cases(op).ToArray() : [];
        int[] successors = _body.Flow.Graph.Successors(op.Block.Index).ToArray();
        var targets = successors.Select(
            (block, i) => $"{(i < cases.Length ? Literals.Spell(IrType.Int64, cases[i]) + ": " : "")}{new BlockId(block)}");
        return successors.Length == 0 ? null : $"-> {string.Join(", ", targets)}";
    }
}
