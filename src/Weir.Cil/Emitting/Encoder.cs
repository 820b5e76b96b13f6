using System.Reflection.Metadata;
using Mono.Cecil.Cil;
using Weir.Ir;
using CecilInstruction = Mono.Cecil.Cil.Instruction;

namespace Weir.Cil;

/// <summary>Turns drafts into Cecil's instructions, each in its shortest form and with its offset.</summary>
internal sealed class Encoder(Operands operands, Variables variables)
{
    /// <summary>
    /// Branches start long and only shrink, so the code is right after any number of rounds. Few gain from more.
    /// </summary>
    private const int MaxShrinkRounds = 4;

    private static readonly OpCode[] Table = CollectOpCodes();

    private readonly List<CecilInstruction> _branches = [];

    public void Encode(Linearizer code, Mono.Cecil.Cil.MethodBody body, int argumentCount)
    {
        ReadOnlySpan<Draft> drafts = code.Drafts.All;
        var instructions = body.Instructions;
        instructions.Capacity = drafts.Length;
        foreach (ref readonly Draft draft in drafts)
        {
            instructions.Add(!Variables.IsAccess(draft.Code) ? Plain(draft)
                : draft.Argument >= 0 && draft.Argument < argumentCount ? Argument(draft, body, argumentCount)
                : Local(draft.Code, variables[draft.Argument]));
        }

        _branches.Clear();
        for (int i = 0; i < drafts.Length; i++)
        {
            if (Linearizer.IsBranch(drafts[i].Code))
            {
                instructions[i].Operand = instructions[(int)drafts[i].Argument];
                _branches.Add(instructions[i]);
            }
            else if (drafts[i].Code == ILOpCode.Switch)
            {
                instructions[i].Operand = Array.ConvertAll(code.TargetsOf(drafts[i]).ToArray(), target => instructions[target]);
            }
        }

        int rounds = 0;
        do
        {
            int offset = 0;
            foreach (CecilInstruction instruction in instructions)
                (instruction.Offset, offset) = (offset, offset + instruction.GetSize());
        }
        while (rounds++ < MaxShrinkRounds && ShrinkBranches());
    }

    private static int IndexOf(int code) => (ushort)code < 256 ? code : 256 + (byte)code;

    private static OpCode[] CollectOpCodes()
    {
        var table = new OpCode[512];
        foreach (var field in typeof(OpCodes).GetFields())
        {
            if (field.GetValue(null) is OpCode code)
                table[IndexOf(code.Value)] = code;
        }

        return table;
    }

    private static CecilInstruction Create(ILOpCode code, object? operand = null)
    {
        var instruction = CecilInstruction.Create(OpCodes.Nop);
        (instruction.OpCode, instruction.Operand) = (Table[IndexOf((int)code)], operand);
        return instruction;
    }

    private static CecilInstruction Local(ILOpCode code, VariableDefinition local) => (code, local.Index) switch
    {
        (ILOpCode.Ldloc, < 4) => Create(ILOpCode.Ldloc_0 + (ushort)local.Index),
        (ILOpCode.Stloc, < 4) => Create(ILOpCode.Stloc_0 + (ushort)local.Index),
        (_, < 256) => Create(ILOpCode.Ldloc_s + (ushort)(code - ILOpCode.Ldloc), local),
        _ => Create(code, local),
    };

    private static CecilInstruction Argument(in Draft draft, Mono.Cecil.Cil.MethodBody body, int argumentCount)
    {
        int index = (int)draft.Argument, parameter = index - (argumentCount - body.Method.Parameters.Count);
        return draft.Code == ILOpCode.Ldloc && index < 4
            ? Create(ILOpCode.Ldarg_0 + (ushort)index)
            : Create(
                (index < 256 ? ILOpCode.Ldarg_s : ILOpCode.Ldarg) + (ushort)(draft.Code - ILOpCode.Ldloc),
                parameter < 0 ? body.ThisParameter : body.Method.Parameters[parameter]);
    }

    /// <summary>
    /// A float from the bits of a double. A NaN keeps its payload, which the processor's conversion may change.
    /// </summary>
    private static float Narrow(long bits) => BitConverter.Int64BitsToDouble(bits) is var value && double.IsNaN(value)
        ? BitConverter.Int32BitsToSingle((int)(bits >> 32) & int.MinValue | 0xFF << 23 | (int)(bits >> 29) & 0x7FFFFF)
        : (float)value;

    private CecilInstruction Plain(in Draft draft) => draft.Code switch
    {
        ILOpCode.Ldc_i4 when draft.Argument is >= -1 and <= 8 => Create(ILOpCode.Ldc_i4_m1 + (ushort)(draft.Argument + 1)),
        ILOpCode.Ldc_i4 when draft.Argument == (sbyte)draft.Argument => Create(ILOpCode.Ldc_i4_s, (sbyte)draft.Argument),
        ILOpCode.Ldc_i4 => Create(draft.Code, (int)draft.Argument),
        ILOpCode.Ldc_i8 => Create(draft.Code, draft.Argument),
        ILOpCode.Ldc_r4 => Create(draft.Code, Narrow(draft.Argument)),
        ILOpCode.Ldc_r8 => Create(draft.Code, BitConverter.Int64BitsToDouble(draft.Argument)),
        ILOpCode.Unaligned or FormTable.No => Create(draft.Code, (byte)draft.Argument),
        _ when Operands.NamesSymbol(Table[IndexOf((int)draft.Code)].OperandType) =>
            Create(draft.Code, operands[new Symbol(draft.Argument)]),
        _ => Create(draft.Code),
    };

    private bool ShrinkBranches()
    {
        bool hasShrunk = false;
        foreach (CecilInstruction branch in _branches)
        {
            int target = ((CecilInstruction)branch.Operand).Offset;
            int distance = target - branch.Offset - (target > branch.Offset ? branch.GetSize() : 2);
            if (branch.OpCode.OperandType == OperandType.InlineBrTarget && distance == (sbyte)distance)
            {
                branch.OpCode = Table[(int)((ILOpCode)branch.OpCode.Value).GetShortBranch()];
                hasShrunk = true;
            }
        }

        return hasShrunk;
    }
}
