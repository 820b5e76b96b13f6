using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>What is known of an offset in a method's code.</summary>
[Flags]
internal enum Marks : byte
{
    None = 0,

    /// <summary>An instruction starts here, or the first of its prefixes.</summary>
    Start = 1 << 0,

    /// <summary>A branch leads here.</summary>
    Target = 1 << 1,

    /// <summary>More than one does.</summary>
    SharedTarget = 1 << 2,

    /// <summary>A protected region or a handler starts or ends here, or the code ends.</summary>
    Boundary = 1 << 3,

    /// <summary>The load of a spilled condition: see <see cref="ConditionTails"/>.</summary>
    Spill = 1 << 4,

    /// <summary>The join of a spill, whose one branch is taken if the condition is true.</summary>
    SkippedToIfTrue = 1 << 5,

    /// <summary>The same, if it is false.</summary>
    SkippedToIfFalse = 1 << 6,

    /// <summary>A block must start here.</summary>
    Leader = Target | Boundary,
}

/// <summary>An exception-handling clause, with the ends of its ranges in place of their lengths.</summary>
internal readonly record struct Clause(
    ExceptionRegionKind Kind, int TryStart, int TryEnd, int HandlerStart, int HandlerEnd, int TokenOrFilter);

/// <summary>
/// One method's header, code and clauses (ECMA-335, II.25.4), read in place. Loading walks the code once, to mark where
/// instructions and blocks start and to reject what cannot be decoded. One object serves method after method.
/// </summary>
internal sealed unsafe class MethodCode
{
    private const int FormatMask = 3, TinyFormat = 2, FatFormat = 3, MoreSections = 8, InitLocals = 0x10;
    private const int ClauseSection = 1, FatSection = 0x40, AnotherSection = 0x80;

    private byte* _start;
    private Marks[] _marks = [];
    private Clause[] _clauses = [];
    private int _clauseCount;

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Bytes => new(_start, Length);

    public Span<Clause> Clauses => _clauses.AsSpan(0, _clauseCount);

    /// <summary>The token of the locals' signature, or 0.</summary>
    public int Locals { get; private set; }

    public bool ZeroesLocals { get; private set; }

    /// <summary>The number of instructions, prefixes included.</summary>
    public int InstructionCount { get; private set; }

    /// <summary>Whether control does anything but run from the first instruction to a return or throw.</summary>
    public bool HasBranches { get; private set; }

    public static InvalidBodyException Invalid(int offset, string problem) => new($"{Label(offset)}: {problem}");

    public static string Label(int offset) => $"IL_{offset:x4}";

    public bool Has(int offset, Marks marks) => (_marks[offset] & marks) != 0;

    public void Mark(int offset, Marks marks) => _marks[offset] |= marks;

    public Instruction At(int offset) => new(Bytes, offset);

    public void Load(BlobReader body)
    {
        _clauseCount = 0;
        int flags = body.ReadByte();
        if ((flags & FormatMask) == TinyFormat)
        {
            (Length, Locals, flags) = (flags >> 2, 0, 0);
        }
        else if ((flags & FormatMask) == FatFormat && body.ReadByte() >> 4 == 3)
        {
            body.ReadUInt16(); // The stack's stated depth, which nothing here relies on.
            (Length, Locals) = (body.ReadInt32(), body.ReadInt32());
        }
        else
        {
            throw Invalid(0, "the method's header is corrupt.");
        }

        if (Length <= 0 || Length > body.RemainingBytes)
            throw Invalid(0, "the code is empty, or runs past the end of the file.");
        _start = body.CurrentPointer;
        ZeroesLocals = (flags & InitLocals) != 0;
        Buffers.Take(ref _marks, Length + 1).Clear();
        _marks[Length] = Marks.Boundary;
        Scan();
        if ((flags & MoreSections) != 0)
        {
            body.Offset += Length;
            ReadSections(ref body);
        }
    }

    /// <summary>Keeps only the first clauses.</summary>
    public void TruncateClauses(int count) => _clauseCount = count;

    private void Scan()
    {
        ReadOnlySpan<byte> code = Bytes;
        Form[] forms = FormTable.Forms;
        Marks[] marks = _marks;
        Marks start = Marks.Start;
        int count = 0;
        HasBranches = false;
        for (int offset = 0, next; offset < code.Length; offset = next, count++)
        {
            marks[offset] |= start;
            int index = code[offset];
            next = offset + 1;
            if (index == FormTable.Escape && next < code.Length)
                index = 256 + code[next++];
            ref readonly Form form = ref forms[index];
            next += form.OperandSize;
            if (next > code.Length)
                throw Invalid(offset, "the code ends inside an instruction.");
            start = Marks.Start;
            if (form.Family is >= Family.Jump and <= Family.Switch)
                next = MarkTargets(offset);
            else if (form.Family <= Family.Prefix)
                start = form.Family == Family.Prefix ? Marks.None : throw Invalid(offset, $"0x{code[offset]:x2} is no opcode.");
        }

        InstructionCount = count;
    }

    private int MarkTargets(int offset)
    {
        HasBranches = true;
        Instruction branch = At(offset);
        if (branch.Family != Family.Switch)
        {
            MarkTarget(offset, branch.Target);
            return branch.End;
        }

        if ((ulong)branch.Operand > (ulong)((Length - branch.End) / 4))
            throw Invalid(offset, "the code ends inside an instruction.");
        for (int value = 0; value < branch.Operand; value++)
            MarkTarget(offset, branch.CaseTarget(Bytes, value));
        return branch.Next;
    }

    private void MarkTarget(int offset, int target)
    {
        if ((uint)target >= (uint)Length)
            throw Invalid(offset, "the branch leaves the method.");
        _marks[target] |= Has(target, Marks.Target) ? Marks.SharedTarget : Marks.Target;
    }

    private void ReadSections(ref BlobReader body)
    {
        for (int kind = AnotherSection; (kind & AnotherSection) != 0;)
        {
            body.Offset += (int)(-(nint)body.CurrentPointer & 3);
            int header = body.ReadInt32();
            kind = header & 0xFF;
            bool isFat = (kind & FatSection) != 0;
            if ((kind & ClauseSection) == 0)
                throw Invalid(0, "a section after the code holds no exception clauses.");
            for (int count = isFat ? (header >>> 8) / 24 : (header >> 8 & 0xFF) / 12; count > 0; count--)
                ReadClause(ref body, isFat);
        }
    }

    private void ReadClause(ref BlobReader body, bool isFat)
    {
        var kind = (ExceptionRegionKind)((isFat ? body.ReadInt32() : body.ReadUInt16()) & 7);
        (int tryStart, int tryEnd) = ReadRange(ref body, isFat);
        (int handlerStart, int handlerEnd) = ReadRange(ref body, isFat);
        int tokenOrFilter = body.ReadInt32();
        if (kind == ExceptionRegionKind.Filter)
            MarkRange(tokenOrFilter, handlerStart);
        else if (kind is not (ExceptionRegionKind.Catch or ExceptionRegionKind.Finally or ExceptionRegionKind.Fault))
            throw Invalid(tryStart, "an exception clause is of no known kind.");
        Buffers.Reserve(ref _clauses, _clauseCount + 1);
        _clauses[_clauseCount++] = new Clause(kind, tryStart, tryEnd, handlerStart, handlerEnd, tokenOrFilter);
        HasBranches = true;
    }

    private (int Start, int End) ReadRange(ref BlobReader body, bool isFat)
    {
        int start = isFat ? body.ReadInt32() : body.ReadUInt16();
        int end = start + (isFat ? body.ReadInt32() : body.ReadByte());
        MarkRange(start, end);
        return (start, end);
    }

    private void MarkRange(int start, int end)
    {
        if (start < 0 || end <= start || end > Length || !Has(start, Marks.Start) || (end < Length && !Has(end, Marks.Start)))
            throw Invalid(0, "an exception clause does not cover whole instructions.");
        _marks[start] |= Marks.Boundary;
        _marks[end] |= Marks.Boundary;
    }
}
