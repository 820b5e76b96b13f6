using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>An instruction that can be kept in a list.</summary>
/// <param name="Offset">Where it starts.</param>
/// <param name="Form">What it is.</param>
/// <param name="Operand">Its literal or token; for a branch, its target; for a variable's access, the slot.</param>
internal readonly record struct Step(int Offset, Form Form, long Operand)
{
    public Family Family => Form.Family;

    public bool IsLoad => Family is Family.LoadArgument or Family.LoadLocal;

    public bool IsConditional => Family is Family.BranchTrue or Family.BranchFalse or Family.BranchCompare;

    /// <summary>Whether both load one variable.</summary>
    public bool LoadsLike(Step other) => IsLoad && other.IsLoad && Operand == other.Operand;
}

/// <summary>One method as instructions, as slot form and as statements, with the small questions that relate the three.</summary>
internal sealed class CompiledMethod
{
    private readonly MethodCode _code = new();
    private readonly List<Step> _steps = [];
    private readonly int[] _stepAt;
    private readonly int[] _loads;
    private readonly List<bool> _isBoolean = [];
    private ILookup<string?, SlotId>? _slotsByName;
    private Language? _language;

    public CompiledMethod(CilModule module, MethodDefinitionHandle handle, CilSourceMap source, Body body)
    {
        (Module, Source, Body, Statements) = (module, source, body, new StatementTable(source));
        MethodDefinition method = module.Metadata.GetMethodDefinition(handle);
        _code.Load(module.Image.At(method.RelativeVirtualAddress));
        int arguments = ReadVariables(module.Metadata, method);
        (_stepAt, _loads) = (new int[_code.Length], new int[_code.Length]);
        foreach (ref readonly Op op in body.Ops)
            _loads[op.Origin] += IsExplicitLoad(op) ? 1 : 0;
        for (int offset = 0; offset < _code.Length; offset = _code.At(offset).Next)
        {
            Instruction instruction = _code.At(offset);
            _stepAt[offset] = _steps.Count;
            if (instruction.Family == Family.Prefix)
                continue;
            _steps.Add(new Step(offset, instruction.Form, instruction.Family switch
            {
                >= Family.LoadArgument and <= Family.ArgumentAddress => instruction.Variable,
                >= Family.LoadLocal and <= Family.LocalAddress => arguments + instruction.Variable,
                >= Family.Jump and <= Family.BranchCompare => instruction.Target,
                _ => instruction.Operand,
            }));
        }
    }

    public CilModule Module { get; }

    public CilSourceMap Source { get; }

    public Body Body { get; }

    public StatementTable Statements { get; }

    /// <summary>The language that its assembly seems to be written in, by the runtime library that it needs.</summary>
    public Language Language => _language ??= GuessLanguage(Module.Metadata);

    /// <summary>An instruction by its number; past either end, an invalid one.</summary>
    public Step this[int index] => (uint)index < (uint)_steps.Count ? _steps[index] : default;

    public int IndexAt(long offset) => _stepAt[offset];

    public bool IsTarget(int index) => _code.Has(this[index].Offset, Marks.Target);

    /// <summary>Whether nothing shows two offsets to be in different statements.</summary>
    public bool InOneStatement(int offset, int other) => Statements.At(offset) == Statements.At(other);

    /// <summary>The name that the person gave a variable.</summary>
    public string? NameOf(SlotId slot, int offset) =>
        Source.HasSource || Body[slot].Has(SlotFlags.Parameter) ? Source.NameOf(slot, offset) : null;

    /// <summary>Whether a parameter, or a local that is in scope, has a name.</summary>
    public bool HasVariable(string name, int offset)
    {
        _slotsByName ??= Body.Ops.ToArray().Where(op => !op.Slot.IsNone).Select(op => (op.Slot, Name: NameOf(op.Slot, op.Origin)))
            .Distinct().ToLookup(variable => variable.Name, variable => variable.Slot);
        return _slotsByName[name].Any(slot => NameOf(slot, offset) == name);
    }

    public bool IsBoolean(SlotId slot) => slot.Index < _isBoolean.Count && _isBoolean[slot.Index];

    /// <summary>Whether a value is loaded from a <c>bool</c> variable.</summary>
    public bool IsBoolean(ValueId value) => Body[value].Code == Opcode.LoadSlot && IsBoolean(Body[value].Slot);

    /// <summary>Whether a value is loaded by one of several ops that jump threading made of one instruction.</summary>
    public bool IsCopy(ValueId value) => IsExplicitLoad(Body[value]) && _loads[Body[value].Origin] > 1;

    /// <summary>The simple name of the field or method that an instruction names; else empty.</summary>
    public string MemberOf(Step step)
    {
        MetadataReader metadata = Module.Metadata;
        if (step.Family is not (Family.Call or Family.Field or Family.Static) || !metadata.HasRow((int)step.Operand))
            return "";
        EntityHandle member = MetadataTokens.EntityHandle((int)step.Operand);
        if (member.Kind == HandleKind.MethodSpecification)
            member = metadata.GetMethodSpecification((MethodSpecificationHandle)member).Method;
        return metadata.GetString(metadata.NameOfMember(member));
    }

    public string MemberOf(ValueId value) => MemberOf(this[IndexAt(Body[value].Origin)]);

    public bool IsEmptyString(Step step) => step.Family == Family.String
        && Module.Metadata.GetUserString(MetadataTokens.UserStringHandle((int)step.Operand)).Length == 0;

    /// <summary>A value before any conversions.</summary>
    public ValueId Unconverted(ValueId value)
    {
        while (Body[value].Code is Opcode.Convert or Opcode.Reinterpret)
            value = Body.Operand(Body[value], 0);
        return value;
    }

    /// <summary>If a value is loaded from a variable that was assigned just before, that assignment.</summary>
    public ValueId StoreBefore(ValueId load) =>
        load.Index > 0 && Body[load] is { Code: Opcode.LoadSlot } op
            && Body.Ops[load.Index - 1] is { Code: Opcode.StoreSlot } store
        && store.Slot == op.Slot && store.Block == op.Block ? new ValueId(load.Index - 1) : ValueId.None;

    /// <summary>
    /// Whether an op's block ends in a branch on it, or ends a filter with it, after nothing but negations and copies.
    /// </summary>
    public bool IsBranchedOn(ValueId test)
    {
        ValueId end = Body.Terminator(Body[test].Block);
        if (Body[end].Code is not (Opcode.Branch or Opcode.EndFilter))
            return false;
        for (ValueId value = end; value != test; value = Body.Operand(Body[value], 0))
        {
            if (StoreBefore(value) is { IsNone: false } store)
                value = store;
            else if (value != end && Body[value].Code is not (Opcode.Compare or Opcode.Convert))
                return false;
        }

        return true;
    }

    private static Language GuessLanguage(MetadataReader metadata)
    {
        if (!metadata.IsAssembly)
            return Language.CSharp;
        AssemblyDefinition assembly = metadata.GetAssemblyDefinition();
        if (metadata.HasAttribute(assembly.GetCustomAttributes(), "Microsoft.FSharp.Core", "FSharpInterfaceDataVersionAttribute"))
            return Language.FSharp;
        return metadata.AssemblyReferences.Select(handle => metadata.GetAssemblyReference(handle).Name).Append(assembly.Name)
            .Any(name => metadata.StringComparer.StartsWith(name, "Microsoft.VisualBasic"))
                ? Language.VisualBasic
                : Language.CSharp;
    }

    private static bool IsExplicitLoad(in Op op) => op.Code == Opcode.LoadSlot && !op.Has(OpFlags.Implicit);

    /// <summary>Notes which variables are <c>bool</c>, which the IR holds as bytes. Returns the number of arguments.</summary>
    private int ReadVariables(MetadataReader metadata, MethodDefinition method)
    {
        BlobReader signature = metadata.GetBlobReader(method.Signature);
        int count = Signatures.ReadMethodHeader(ref signature, out bool hasThis);
        Signatures.SkipType(ref signature);
        if (hasThis)
            _isBoolean.Add(false);
        ReadTypes(signature, count);
        int arguments = _isBoolean.Count;
        if (_code.Locals != 0)
        {
            signature = metadata.GetBlobReader(
                metadata.GetStandaloneSignature(MetadataTokens.StandaloneSignatureHandle(_code.Locals)).Signature);
            signature.ReadSignatureHeader();
            count = signature.ReadCompressedInteger();
            ReadTypes(signature, count);
        }

        return arguments;
    }

    private void ReadTypes(BlobReader signature, int count)
    {
        for (int i = 0; i < count; i++, Signatures.SkipType(ref signature))
        {
            BlobReader type = signature;
            _isBoolean.Add(Signatures.ReadCode(ref type) == SignatureTypeCode.Boolean);
        }
    }
}
