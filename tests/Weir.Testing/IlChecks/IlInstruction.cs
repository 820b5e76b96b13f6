using System.Reflection.Emit;

namespace Weir.Testing;

/// <summary>An instruction with its prefixes, decoded by the runtime's own table of opcodes.</summary>
/// <param name="Offset">That of its first prefix, if it has any.</param>
/// <param name="End">The offset of the next.</param>
/// <param name="Code">Its opcode.</param>
/// <param name="Operand">Its token or variable.</param>
/// <param name="Targets">Where it may jump.</param>
/// <param name="Prefixes">Its prefixes, with their operands.</param>
internal sealed record IlInstruction(
    int Offset, int End, OpCode Code, int Operand, int[] Targets, (OpCode Code, int Operand)[] Prefixes)
{
    private static readonly Dictionary<int, (OpCode Code, string Stem, string Suffix)> Table = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .Where(code => code.OpCodeType != OpCodeType.Nternal)
        .ToDictionary(code => (int)(ushort)code.Value, code => (code, code.Name!.Split('.')[0], SuffixOf(code.Name!)));

    /// <summary>Its name up to the first dot: <c>conv</c> for <c>conv.ovf.i4.un</c>.</summary>
    public string Stem => Table[(ushort)Code.Value].Stem;

    /// <summary>The type or variable in its name, if any: <c>i4</c> for <c>conv.ovf.i4.un</c>.</summary>
    public string Suffix => Table[(ushort)Code.Value].Suffix;

    public bool FallsThrough =>
        Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw) && Code != OpCodes.Jmp;

    public bool Has(OpCode prefix) => Array.Exists(Prefixes, own => own.Code == prefix);

    public static List<IlInstruction> Decode(byte[] il)
    {
        using var reader = new BinaryReader(new MemoryStream(il));
        List<IlInstruction> code = [];
        List<(OpCode, int)> prefixes = [];
        for (int start = 0; start < il.Length;)
        {
            int value = reader.ReadByte();
            OpCode opcode = Table.TryGetValue(value == 0xFE ? 0xFE00 | reader.ReadByte() : value, out var known)
                ? known.Code
                : throw new InvalidProgramException($"IL_{start:x4}: no such opcode");
            int operand = ReadOperand(reader, opcode.OperandType);
            int[] jumps = opcode.OperandType switch
            {
                OperandType.InlineSwitch => [.. Enumerable.Range(0, operand).Select(_ => reader.ReadInt32()).ToList()],
                OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget => [operand],
                _ => [],
            };
            if (opcode.OpCodeType == OpCodeType.Prefix)
            {
                prefixes.Add((opcode, operand));
                continue;
            }

            int end = (int)reader.BaseStream.Position;
            code.Add(new IlInstruction(start, end, opcode, operand, Array.ConvertAll(jumps, jump => end + jump), [.. prefixes]));
            prefixes.Clear();
            start = end;
        }

        return code;
    }

    private static string SuffixOf(string name) =>
        name.Split('.').Skip(1).FirstOrDefault(part => part is not ("ovf" or "un" or "s")) ?? "";

    private static int ReadOperand(BinaryReader reader, OperandType type) => type switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI => reader.ReadSByte(),
        OperandType.ShortInlineVar => reader.ReadByte(),
        OperandType.InlineVar => reader.ReadUInt16(),
        OperandType.InlineI8 or OperandType.InlineR => (int)reader.ReadInt64(),
        _ => reader.ReadInt32(),
    };
}
