using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Runtime.CompilerServices;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Lifts CIL into slot form by running each reachable block once on a stack of values (ECMA-335, III.1.7). Time is linear in
/// the code. A method is lifted again in two rare cases: stack types disagreed at a join, or a try was never reached.
/// This file has the method as a whole; the others have its blocks, its arithmetic, its memory accesses and its jump threading.
/// </summary>
internal sealed partial class MethodLifter : IBodyReader
{
    private readonly CilProgram _program;
    private readonly MethodCode _code = new();
    private readonly EvaluationStack _stack = new();
    private readonly RegionTree _tree = new();
    private readonly ExceptionFlow _exceptions;
    private readonly ConditionTails _tails;
    private BodyBuilder _builder = null!;
    private CilModule _module = null!;
    private View _view;
    private int _argumentCount;
    private int _localCount;
    private bool _returnsValue;

    // The prefixes of the instruction being lifted.
    private OpFlags _prefixFlags;
    private OpDetail _prefixes;

    public MethodLifter(CilProgram program)
    {
        _program = program;
        _exceptions = new ExceptionFlow(_tree);
        _tails = new ConditionTails(_code, _tree);
    }

    public int Read(MethodId method, View view, BodyBuilder builder)
    {
        (_module, MethodDefinitionHandle handle) = _program.Locate(method);
        (_builder, _view) = (builder, view);
        builder.Origin = 0;
        try
        {
            MethodDefinition definition = _module.Metadata.GetMethodDefinition(handle);
            if (!CilModule.HasCil(definition))
                throw new InvalidBodyException("The method has no CIL.");
            _code.Load(_module.Image.At(definition.RelativeVirtualAddress));
            StartMethod();
            do
            {
                builder.Reset();
                (_prefixFlags, _prefixes) = (OpFlags.None, default);
                DeclareArguments(handle, definition);
                DeclareLocals();
            }
            while (!TryLiftBlocks());
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            throw new InvalidBodyException($"{MethodCode.Label(builder.Origin)}: the metadata is corrupt. {e.Message}", e);
        }

        builder.Finish();
        return _code.InstructionCount;
    }

    private void DeclareArguments(MethodDefinitionHandle handle, MethodDefinition method)
    {
        BlobReader signature = _module.Metadata.GetBlobReader(method.Signature);
        int count = Signatures.ReadMethodHeader(ref signature, out bool hasThis);
        BlobReader result = signature;
        _returnsValue = Signatures.ReadCode(ref result) != SignatureTypeCode.Void;
        Signatures.SkipType(ref signature);
        if (hasThis)
        {
            bool isClass = _module.Shapes.OfOwner(MetadataTokens.GetToken(handle)).Type == CilType.Reference;
            _builder.NewSlot(isClass ? IrType.Reference : IrType.Address, SlotFlags.Parameter | SlotFlags.Receiver);
        }

        for (int i = 0; i < count; i++)
            _builder.NewSlot(_module.Shapes.ReadVariable(ref signature, out _).IrType, SlotFlags.Parameter);
        _argumentCount = hasThis ? count + 1 : count;
    }

    private void DeclareLocals()
    {
        _localCount = 0;
        if (_code.Locals == 0)
            return;
        MetadataReader metadata = _module.Metadata;
        if (_code.Locals >>> 24 != (int)TableIndex.StandAloneSig || !metadata.HasRow(_code.Locals))
            throw _builder.Invalid("the header names no signature for the locals.");
        BlobReader signature = metadata.GetBlobReader(
            metadata.GetStandaloneSignature(MetadataTokens.StandaloneSignatureHandle(_code.Locals)).Signature);
        if (signature.ReadSignatureHeader().Kind != SignatureKind.LocalVariables)
            throw _builder.Invalid("the header names no signature for the locals.");
        SlotFlags flags = _code.ZeroesLocals ? SlotFlags.StartsAsZero : SlotFlags.None;
        _localCount = signature.ReadCompressedInteger();
        for (int i = 0; i < _localCount; i++)
        {
            IrType type = _module.Shapes.ReadVariable(ref signature, out bool isPinned).IrType;
            _builder.NewSlot(type, isPinned ? flags | SlotFlags.Pinned | SlotFlags.InMemory : flags);
        }
    }

    /// <summary>Lifts instructions into the current block, until one ends it or another block starts.</summary>
    [SkipLocalsInit]
    private void LiftFrom(int offset)
    {
        ReadOnlySpan<byte> code = _code.Bytes;
        BodyBuilder builder = _builder;
        EvaluationStack stack = _stack;
        do
        {
            builder.Origin = offset;
            var instruction = new Instruction(code, offset);
            if (instruction.Family == Family.Prefix)
                instruction = ReadPrefixes(offset);
            offset = instruction.End;
            switch (instruction.Family)
            {
                case Family.Nop: builder.Emit(Opcode.Nop, IrType.Void, []); break;
                case Family.Duplicate: stack.Push(stack.Top); break;
                case Family.Pop: stack.Pop(); break;
                case Family.Constant:
                    stack.Push(builder.Constant(Shape.ToIr(instruction.Form.Result.GetValueOrDefault()), instruction.Operand));
                    break;
                case Family.Single: stack.Push(builder.Constant(IrType.Float32, WidenSingle((int)instruction.Operand))); break;
                case Family.String: LoadString(instruction.Token); break;
                case Family.LoadArgument: stack.Push(builder.Load(Argument(instruction.Variable))); break;
                case Family.LoadLocal: stack.Push(builder.Load(Local(instruction.Variable))); break;
                case Family.StoreArgument: Assign(Argument(instruction.Variable), stack.Pop()); break;
                case Family.StoreLocal: Assign(Local(instruction.Variable), stack.Pop()); break;
                case Family.ArgumentAddress: LoadAddress(Argument(instruction.Variable), offset); break;
                case Family.LocalAddress: LoadAddress(Local(instruction.Variable), offset); break;
                case Family.Binary: Binary(instruction.Form); break;
                case Family.Shift: Shift(instruction.Form); break;
                case Family.Unary: Unary(instruction.Form); break;
                case Family.Compare: stack.Push(Compare(instruction.Form)); break;
                case Family.Convert: offset = Convert(instruction.Form, offset); break;
                case Family.CheckFinite:
                    Emit(instruction.Form, builder.TypeOf(stack.Top), stack.Pop(1), instruction.Form.Flags);
                    break;
                case Family.Field or Family.Static: AccessField(instruction.Form, instruction.Token); break;
                case Family.Element or Family.Indirect or Family.Plain: AccessMemory(instruction.Form, instruction.Token); break;
                case Family.Length: LoadLength(instruction.Form, offset); break;
                case Family.Typed: UseType(instruction.Form, instruction.Token); break;
                case Family.Token: LoadToken(instruction.Form, instruction.Token); break;
                case Family.Call or Family.New or Family.FunctionAddress: Call(instruction.Form, instruction.Token); break;
                default: EndBlock(instruction); return;
            }

            (_prefixFlags, _prefixes) = (OpFlags.None, default);
        }
        while (!_code.Has(offset, Marks.Leader));
        GoTo(offset, OpFlags.Implicit);
    }

    private Instruction ReadPrefixes(int offset)
    {
        while (true)
        {
            Instruction instruction = offset < _code.Length
                ? _code.At(offset)
                : throw _builder.Invalid("the code ends with a prefix.");
            if (instruction.Family != Family.Prefix)
            {
                return instruction.Family is >= Family.Field and < Family.Jump
                    ? instruction
                    : throw _builder.Invalid("the instruction takes no prefix.");
            }

            offset = instruction.End;
            switch (instruction.Form.Instruction)
            {
                case ILOpCode.Volatile: _prefixFlags |= OpFlags.Volatile; break;
                case ILOpCode.Tail: _prefixFlags |= OpFlags.Tail; break;
                case ILOpCode.Readonly: _prefixes = _prefixes.WithReadOnly(); break;
                case FormTable.No: _prefixes = _prefixes.WithSkippedChecks((int)instruction.Operand); break;
                case ILOpCode.Unaligned:
                    _prefixes = instruction.Operand is 1 or 2 or 4
                        ? _prefixes.WithAlignment((int)instruction.Operand)
                        : throw _builder.Invalid("an alignment is 1, 2 or 4.");
                    break;
                default:
                    _module.Shapes.OfType(instruction.Token);
                    _prefixes = _prefixes.WithConstrained(instruction.Token);
                    break;
            }
        }
    }

    private SlotId Argument(int index) => index < _argumentCount ? new(index) : throw NoSuch("argument", index);

    private SlotId Local(int index) => index < _localCount ? new(_argumentCount + index) : throw NoSuch("local", index);

    private InvalidBodyException NoSuch(string variable, int index) => _builder.Invalid($"there is no {variable} {index}.");

    private void Assign(SlotId slot, ValueId value) => _builder.Store(slot, _builder.Fit(value, _builder.Body[slot].Type));

    /// <summary>
    /// Writes an instruction's op with its prefixes, guards it if a handler could see it throw, and pushes its result.
    /// </summary>
    private void Emit(in Form form, IrType type, ReadOnlySpan<ValueId> operands, OpFlags flags, int token = 0)
    {
        if ((flags & OpFlags.Dereferences) != 0 && !RejectsNull(operands[0]))
            flags &= ~OpFlags.Dereferences;
        ValueId value =
            _builder.Emit(form.Code, type, operands, flags | _prefixFlags, token == 0 ? 0 : _module.SymbolOf(token).Handle);
        _builder.Edit(value).Detail = _prefixes.With(form.Instruction).Bits;
        if (!_region.IsNone && (flags & OpFlags.MayThrow) != 0)
            Guard();
        if (type.Kind != TypeKind.Void)
            _stack.Push(value);
    }

    private bool RejectsNull(ValueId operand) =>
        _builder.TypeOf(operand).Kind == TypeKind.Reference && !_prefixes.IsConstrained && _prefixes.SkippedChecks == 0;
}
