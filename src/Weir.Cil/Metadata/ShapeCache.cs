using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Runtime.CompilerServices;

namespace Weir.Cil;

/// <summary>
/// The <see cref="Shape"/> of each token of one module, computed on first use and kept in a flat array for each table.
/// A token that is out of range or of the wrong kind is a <see cref="BadImageFormatException"/>.
/// </summary>
internal sealed class ShapeCache(Image image, TypeIndex types, ReferenceScope references)
{
    private readonly MetadataReader _metadata = image.Metadata;

    // A member reference is either a field or a method, and must not be taken for the other: so each role has its own rows.
    private readonly Shape[]?[] _types = new Shape[MetadataTokens.TableCount][];
    private readonly Shape[]?[] _fields = new Shape[MetadataTokens.TableCount][];
    private readonly Shape[]?[] _callees = new Shape[MetadataTokens.TableCount][];

    public Shape OfType(int token)
    {
        ref Shape shape = ref Entry(_types, token);
        return shape.IsComputed ? shape : shape = ComputeType(MetadataTokens.EntityHandle(token));
    }

    public Shape OfField(int token)
    {
        ref Shape shape = ref Entry(_fields, token);
        return shape.IsComputed ? shape : shape = ComputeField(MetadataTokens.EntityHandle(token));
    }

    /// <summary>The shape of a call to a method, or through a stand-alone signature.</summary>
    public Shape OfCallee(int token)
    {
        ref Shape shape = ref Entry(_callees, token);
        return shape.IsComputed ? shape : shape = ComputeCallee(MetadataTokens.EntityHandle(token), default);
    }

    /// <summary>The type that declares a field or method.</summary>
    public Shape OfOwner(int token)
    {
        EntityHandle owner = _metadata.OwnerOf(MetadataTokens.EntityHandle(token));
        if (owner.Kind == HandleKind.MethodDefinition) // A call site with variable arguments.
            owner = _metadata.OwnerOf(owner);
        return owner.Kind == HandleKind.ModuleReference ? new(CilType.Opaque) : OfType(MetadataTokens.GetToken(owner));
    }

    /// <summary>The type of the parameter or local at which a blob stands. Moves past it.</summary>
    public Shape ReadVariable(ref BlobReader blob, out bool isPinned)
    {
        BlobReader type = blob;
        SignatureTypeCode code = Signatures.ReadCode(ref type);
        isPinned = code == SignatureTypeCode.Pinned;
        Signatures.SkipType(ref blob);
        return NotVoid(TypeAt(isPinned ? Signatures.ReadCode(ref type) : code, ref type, default, default));
    }

    private static Shape NotVoid(Shape shape) =>
        shape.Type != CilType.Void ? shape : throw new BadImageFormatException("A variable or field has the type void.");

    private static BadImageFormatException Expected(string what, EntityHandle handle) =>
        new($"The token 0x{MetadataTokens.GetToken(handle):x8} is not that of a {what}.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Shape Entry(Shape[]?[] tables, int token)
    {
        int table = token >>> 24, index = (token & 0xFFFFFF) - 1;
        if (table < tables.Length && tables[table] is { } rows && (uint)index < (uint)rows.Length)
            return ref rows[index];
        return ref FirstEntry(tables, token);
    }

    private ref Shape FirstEntry(Shape[]?[] tables, int token)
    {
        if (!_metadata.HasRow(token))
            throw new BadImageFormatException($"The token 0x{token:x8} names nothing.");
        Shape[] rows = tables[token >>> 24] ??= new Shape[_metadata.GetTableRowCount((TableIndex)(token >>> 24))];
        return ref rows[(token & 0xFFFFFF) - 1];
    }

    private Shape ComputeType(EntityHandle handle)
    {
        switch (handle.Kind)
        {
            case HandleKind.TypeDefinition:
                return types.ShapeOf((TypeDefinitionHandle)handle);
            case HandleKind.TypeReference:
                return references.ShapeOf(types, (TypeReferenceHandle)handle);
            case HandleKind.TypeSpecification:
                BlobReader blob =
                    _metadata.GetBlobReader(_metadata.GetTypeSpecification((TypeSpecificationHandle)handle).Signature);
                return ReadType(ref blob, default, default);
            default:
                throw Expected("type", handle);
        }
    }

    private Shape ComputeField(EntityHandle handle)
    {
        BlobHandle signature;
        BlobReader typeArguments = default;
        ShapeFlags flags = ShapeFlags.None;
        switch (handle.Kind)
        {
            case HandleKind.FieldDefinition:
                FieldDefinition field = _metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
                signature = field.Signature;
                flags = (field.Attributes & FieldAttributes.Static) != 0 ? ShapeFlags.Static : ShapeFlags.None;
                break;
            case HandleKind.MemberReference:
                MemberReference member = _metadata.GetMemberReference((MemberReferenceHandle)handle);
                signature = member.Signature;
                typeArguments = TypeArgumentsOf(member.Parent);
                break;
            default:
                throw Expected("field", handle);
        }

        BlobReader blob = _metadata.GetBlobReader(signature);
        if (blob.ReadSignatureHeader().Kind != SignatureKind.Field)
            throw Expected("field", handle);
        return new Shape(NotVoid(ReadType(ref blob, typeArguments, default)).Type, flags);
    }

    private Shape ComputeCallee(EntityHandle handle, in BlobReader methodArguments)
    {
        BlobHandle signature;
        StringHandle name = default;
        BlobReader typeArguments = default;
        switch (handle.Kind)
        {
            case HandleKind.MethodDefinition:
                MethodDefinition method = _metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                (signature, name) = (method.Signature, method.Name);
                break;
            case HandleKind.MemberReference:
                MemberReference member = _metadata.GetMemberReference((MemberReferenceHandle)handle);
                (signature, name) = (member.Signature, member.Name);
                typeArguments = TypeArgumentsOf(member.Parent);
                break;
            case HandleKind.MethodSpecification:
                MethodSpecification instance = _metadata.GetMethodSpecification((MethodSpecificationHandle)handle);
                BlobReader arguments = _metadata.GetBlobReader(instance.Signature);
                arguments.ReadSignatureHeader();
                return ComputeCallee(instance.Method, arguments);
            case HandleKind.StandaloneSignature:
                signature = _metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle).Signature;
                break;
            default:
                throw Expected("method", handle);
        }

        BlobReader blob = _metadata.GetBlobReader(signature);
        int count = Signatures.ReadMethodHeader(ref blob, out bool hasThis);
        CilType result = ReadType(ref blob, typeArguments, methodArguments).Type;
        if (result == CilType.Int32 && hasThis && count == 0 && _metadata.StringComparer.Equals(name, "get_Length")
            && OfOwner(MetadataTokens.GetToken(handle)).Has(ShapeFlags.HasLength))
        {
            result = CilType.Length;
        }

        return hasThis ? new Shape(result, ShapeFlags.HasThis, count + 1) : new Shape(result, ShapeFlags.None, count);
    }

    /// <summary>A blob that stands at the count of a generic instance's arguments; an empty one for any other type.</summary>
    private BlobReader TypeArgumentsOf(EntityHandle type)
    {
        if (type.Kind != HandleKind.TypeSpecification)
            return default;
        BlobReader blob = _metadata.GetBlobReader(_metadata.GetTypeSpecification((TypeSpecificationHandle)type).Signature);
        if (Signatures.ReadCode(ref blob) != SignatureTypeCode.GenericTypeInstance)
            return default;
        Signatures.SkipType(ref blob);
        return blob;
    }

    /// <summary>Reads only as much of a type as decides its shape.</summary>
    private Shape ReadType(ref BlobReader blob, in BlobReader typeArguments, in BlobReader methodArguments) =>
        TypeAt(Signatures.ReadCode(ref blob), ref blob, typeArguments, methodArguments);

    private Shape TypeAt(SignatureTypeCode code, ref BlobReader blob, in BlobReader typeArguments, in BlobReader methodArguments)
    {
        if (code == SignatureTypeCode.GenericTypeInstance)
            code = Signatures.ReadCode(ref blob);
        switch (code)
        {
            case Signatures.ValueType:
                EntityHandle type = blob.ReadTypeHandle();
                if (type.Kind == HandleKind.TypeSpecification)
                    throw Expected("named type", type);
                Shape shape = OfType(MetadataTokens.GetToken(type));
                return shape.Type == CilType.Reference ? new Shape(CilType.Opaque) : shape;
            case SignatureTypeCode.GenericTypeParameter:
                return Argument(typeArguments, blob.ReadCompressedInteger());
            case SignatureTypeCode.GenericMethodParameter:
                return Argument(methodArguments, blob.ReadCompressedInteger());
            default:
                CilType simple =
                    Signatures.Simple(code) ?? throw new BadImageFormatException($"0x{(int)code:x2} is no element type.");
                return new Shape(
                    simple, simple is > CilType.Void and <= CilType.Float64 ? ShapeFlags.PlainValue : ShapeFlags.None);
        }
    }

    private Shape Argument(BlobReader arguments, int index)
    {
        if (arguments.Length == 0 || index >= arguments.ReadCompressedInteger())
            return new Shape(CilType.Opaque);
        for (; index > 0; index--)
            Signatures.SkipType(ref arguments);
        return NotVoid(ReadType(ref arguments, default, default));
    }
}
