using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>One input of a <see cref="CilProgram"/>, with what has been worked out about it so far.</summary>
internal sealed class CilModule(int index, int firstMethod, TypeIndex types, ReferenceScope references, WarningSet warnings)
{
    /// <summary>The <see cref="MethodId"/> of its first MethodDef row.</summary>
    public int FirstMethod => firstMethod;

    public Image Image { get; } = types.Image;

    public MetadataReader Metadata { get; } = types.Metadata;

    public ReferenceScope References => references;

    public ShapeCache Shapes { get; } = new(types.Image, types, references);

    public PortablePdb Pdb { get; } = new(types.Image, warnings);

    /// <summary>The source files that have been read for their tests, by path; null for one that is not to be had.</summary>
    public ConcurrentDictionary<string, SourceDocument?> Documents { get; } = new(StringComparer.Ordinal);

    /// <summary>Whether a method has CIL, and not native code, an implementation in the runtime or none.</summary>
    public static bool HasCil(MethodDefinition method) =>
        (method.ImplAttributes & MethodImplAttributes.CodeTypeMask) == MethodImplAttributes.IL
            && method.RelativeVirtualAddress != 0;

    /// <summary>The index of the input that a symbol belongs to, and its token there.</summary>
    public static (int Module, int Token) Split(Symbol symbol) => ((int)(symbol.Handle >> 32), (int)symbol.Handle);

    public Symbol SymbolOf(int token) => new((long)index << 32 | (uint)token);
}
