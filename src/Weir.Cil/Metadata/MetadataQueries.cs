using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>Small questions about metadata, answered without making strings.</summary>
internal static class MetadataQueries
{
    public const string CompilerServices = "System.Runtime.CompilerServices";

    /// <summary>Whether a token names a row that exists.</summary>
    public static bool HasRow(this MetadataReader metadata, int token) =>
        token >>> 24 <= (int)TableIndex.GenericParamConstraint
        && (uint)((token & 0xFFFFFF) - 1) < (uint)metadata.GetTableRowCount((TableIndex)(token >>> 24));

    /// <summary>Whether a token names a string literal that lies wholly in its heap.</summary>
    public static unsafe bool HasString(this MetadataReader metadata, int token)
    {
        int offset = token & 0xFFFFFF, rest = metadata.GetHeapSize(HeapIndex.UserString) - offset;
        if (token >>> 24 != (int)HandleKind.UserString || rest <= 0)
            return false;
        var heap = new BlobReader(metadata.MetadataPointer + metadata.GetHeapMetadataOffset(HeapIndex.UserString) + offset, rest);
        return heap.TryReadCompressedInteger(out int size) && size <= heap.RemainingBytes;
    }

    public static bool HasAttribute(
        this MetadataReader metadata, CustomAttributeHandleCollection attributes, string space, string name)
    {
        foreach (CustomAttributeHandle attribute in attributes)
        {
            if (metadata.IsNamed(metadata.OwnerOf(metadata.GetCustomAttribute(attribute).Constructor), space, name))
                return true;
        }

        return false;
    }

    /// <summary>Whether the assembly's <c>[Debuggable]</c> disables optimisations: one bit, for either constructor.</summary>
    public static bool IsDebugBuild(this MetadataReader metadata) => metadata.IsAssembly
        && metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute).Any(attribute =>
            metadata.IsNamed(metadata.OwnerOf(attribute.Constructor), "System.Diagnostics", "DebuggableAttribute")
            && metadata.GetBlobBytes(attribute.Value) is [1, 0, _, var flags, ..] && (flags & 1) != 0);

    /// <summary>Whether a handle is the definition of, or a reference to, a type of the given name.</summary>
    public static bool IsNamed(this MetadataReader metadata, EntityHandle type, string space, string name)
    {
        if (type.IsNil || type.Kind is not (HandleKind.TypeDefinition or HandleKind.TypeReference))
            return false;
        (StringHandle actualSpace, StringHandle actualName) = metadata.NameOf(type);
        return metadata.StringComparer.Equals(actualName, name) && metadata.StringComparer.Equals(actualSpace, space);
    }

    /// <summary>The namespace and name of a type definition or reference.</summary>
    public static (StringHandle Space, StringHandle Name) NameOf(this MetadataReader metadata, EntityHandle type)
    {
        if (type.Kind == HandleKind.TypeDefinition)
        {
            TypeDefinition definition = metadata.GetTypeDefinition((TypeDefinitionHandle)type);
            return (definition.Namespace, definition.Name);
        }

        TypeReference reference = metadata.GetTypeReference((TypeReferenceHandle)type);
        return (reference.Namespace, reference.Name);
    }

    /// <summary>The simple name of a method, field or member reference; else the empty string.</summary>
    public static StringHandle NameOfMember(this MetadataReader metadata, EntityHandle member) => member.Kind switch
    {
        HandleKind.MethodDefinition => metadata.GetMethodDefinition((MethodDefinitionHandle)member).Name,
        HandleKind.FieldDefinition => metadata.GetFieldDefinition((FieldDefinitionHandle)member).Name,
        HandleKind.MemberReference => metadata.GetMemberReference((MemberReferenceHandle)member).Name,
        _ => default,
    };

    /// <summary>What declares a method, field or member reference: nearly always a type.</summary>
    public static EntityHandle OwnerOf(this MetadataReader metadata, EntityHandle member) => member.Kind switch
    {
        HandleKind.MethodDefinition => metadata.GetMethodDefinition((MethodDefinitionHandle)member).GetDeclaringType(),
        HandleKind.FieldDefinition => metadata.GetFieldDefinition((FieldDefinitionHandle)member).GetDeclaringType(),
        HandleKind.MemberReference => metadata.GetMemberReference((MemberReferenceHandle)member).Parent,
        _ => default,
    };
}
