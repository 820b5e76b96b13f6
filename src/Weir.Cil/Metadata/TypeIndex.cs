using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>The types that one assembly defines or forwards: finds them by name, and says how their values are held.</summary>
internal sealed class TypeIndex(Image image)
{
    private Dictionary<string, int>? _topLevel;

    public Image Image => image;

    public MetadataReader Metadata => image.Metadata;

    /// <summary>
    /// Whether this is the library that defines the real <c>System</c> types, and not one that borrows their names.
    /// </summary>
    private bool IsCoreLibrary => Metadata.AssemblyReferences.Count == 0;

    /// <summary>
    /// A top-level type's definition, or the reference to the assembly that it is forwarded to; nil if neither.
    /// </summary>
    public EntityHandle Find(string fullName) =>
        (_topLevel ??= IndexTopLevel()).TryGetValue(fullName, out int token) ? MetadataTokens.EntityHandle(token) : default;

    public TypeDefinitionHandle FindNested(TypeDefinitionHandle outer, string name)
    {
        foreach (TypeDefinitionHandle nested in Metadata.GetTypeDefinition(outer).GetNestedTypes())
        {
            if (Metadata.StringComparer.Equals(Metadata.GetTypeDefinition(nested).Name, name))
                return nested;
        }

        return default;
    }

    public string FullName(StringHandle space, StringHandle name) => $"{Metadata.GetString(space)}.{Metadata.GetString(name)}";

    public Shape ShapeOf(TypeDefinitionHandle handle)
    {
        TypeDefinition type = Metadata.GetTypeDefinition(handle);
        if (IsCoreLibrary && Metadata.StringComparer.Equals(type.Namespace, "System")
            && SystemShape(Metadata.GetString(type.Name)) is { IsComputed: true } special)
        {
            return special;
        }

        if (Metadata.IsNamed(type.BaseType, "System", "ValueType"))
            return Plain(CilType.Opaque);
        if (Metadata.IsNamed(type.BaseType, "System", "Enum"))
            return Plain(UnderlyingType(type));
        return new Shape(CilType.Reference);
    }

    private static Shape SystemShape(string name) => name switch
    {
        "Boolean" or "Byte" => Plain(CilType.UInt8),
        "SByte" => Plain(CilType.Int8),
        "Int16" => Plain(CilType.Int16),
        "UInt16" or "Char" => Plain(CilType.UInt16),
        "Int32" => Plain(CilType.Int32),
        "UInt32" => Plain(CilType.UInt32),
        "Int64" => Plain(CilType.Int64),
        "UInt64" => Plain(CilType.UInt64),
        "IntPtr" => Plain(CilType.Native),
        "UIntPtr" => Plain(CilType.NativeUnsigned),
        "Single" => Plain(CilType.Float32),
        "Double" => Plain(CilType.Float64),
        "Enum" => new Shape(CilType.Reference),
        "Nullable`1" => new Shape(CilType.Opaque),
        "String" or "Array" => new Shape(CilType.Reference, ShapeFlags.HasLength),
        "Span`1" or "ReadOnlySpan`1" => new Shape(CilType.Opaque, ShapeFlags.PlainValue | ShapeFlags.HasLength),
        _ => default,
    };

    private static Shape Plain(CilType type) => new(type, ShapeFlags.PlainValue);

    private CilType UnderlyingType(TypeDefinition enumeration)
    {
        foreach (FieldDefinitionHandle handle in enumeration.GetFields())
        {
            FieldDefinition field = Metadata.GetFieldDefinition(handle);
            if ((field.Attributes & FieldAttributes.Static) != 0)
                continue;
            BlobReader blob = Metadata.GetBlobReader(field.Signature);
            blob.ReadSignatureHeader();
            CilType? type = Signatures.Simple(Signatures.ReadCode(ref blob));
            return type is > CilType.Void and <= CilType.Float64 ? type.Value : CilType.Opaque;
        }

        return CilType.Opaque;
    }

    private Dictionary<string, int> IndexTopLevel()
    {
        var index = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (TypeDefinitionHandle handle in Metadata.TypeDefinitions)
        {
            TypeDefinition type = Metadata.GetTypeDefinition(handle);
            if (!type.IsNested)
                index.TryAdd(FullName(type.Namespace, type.Name), MetadataTokens.GetToken(handle));
        }

        foreach (ExportedTypeHandle handle in Metadata.ExportedTypes)
        {
            ExportedType type = Metadata.GetExportedType(handle);
            if (type.Implementation.Kind == HandleKind.AssemblyReference)
                index.TryAdd(FullName(type.Namespace, type.Name), MetadataTokens.GetToken(type.Implementation));
        }

        return index;
    }
}
