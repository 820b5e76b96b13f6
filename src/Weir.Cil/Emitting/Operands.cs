using System.Buffers.Binary;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Mono.Cecil;
using Weir.Ir;
using OperandType = Mono.Cecil.Cil.OperandType;

namespace Weir.Cil;

/// <summary>
/// Cecil's object for each symbol of a method. They are taken from the original body, where Cecil has read each token in the
/// method's own generic context; that needs no lock, and no lookup in a context that another thread left behind.
/// </summary>
internal sealed unsafe class Operands
{
    private readonly Dictionary<long, object> _objects = [];
    private Func<Symbol, IMetadataTokenProvider>? _import;

    public CilModule Module { get; private set; } = null!;

    public void Load(CilModule module, Mono.Cecil.MethodDefinition method, Func<Symbol, IMetadataTokenProvider>? import)
    {
        (Module, _import) = (module, import);
        bool wasLarge = _objects.Count > 256;
        _objects.Clear();
        if (wasLarge)
            _objects.TrimExcess(); // Clearing takes as long as the table is large.

        MethodBodyBlock original = MethodBodyBlock.Create(module.Image.At(method.RVA));
        BlobReader reader = original.GetILReader();
        var code = new ReadOnlySpan<byte>(reader.StartPointer, reader.Length);
        foreach (Mono.Cecil.Cil.Instruction instruction in method.Body.Instructions)
        {
            if (!NamesSymbol(instruction.OpCode.OperandType))
                continue;
            int token = BinaryPrimitives.ReadInt32LittleEndian(code[(instruction.Offset + instruction.OpCode.Size)..]);
            Add(token, instruction.Operand);
        }

        for (int i = 0; i < original.ExceptionRegions.Length; i++)
        {
            if (original.ExceptionRegions[i].Kind == ExceptionRegionKind.Catch)
                Add(MetadataTokens.GetToken(original.ExceptionRegions[i].CatchType), method.Body.ExceptionHandlers[i].CatchType);
        }
    }

    public static bool NamesSymbol(OperandType type) => type is OperandType.InlineMethod or OperandType.InlineField
        or OperandType.InlineType or OperandType.InlineTok or OperandType.InlineString or OperandType.InlineSig;

    public object this[Symbol symbol] => _objects.TryGetValue(symbol.Handle, out object? found) ? found
        : _objects[symbol.Handle] = _import?.Invoke(symbol)
            ?? throw new UnwritableBodyException("it names something that its original did not");

    private void Add(int token, object? operand) =>
        _objects[Module.SymbolOf(token).Handle] = operand
            ?? throw new UnwritableBodyException("a token of the original cannot be read");
}
