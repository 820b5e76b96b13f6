using System.Collections.Immutable;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Testing;

/// <summary>
/// Decodes the signature of a call site, which reflection gives only as bytes: that of <c>calli</c> or of a vararg call.
/// </summary>
internal sealed class CallSignature(Module module, Type[] typeArguments, Type[] methodArguments)
    : ISignatureTypeProvider<Type, object?>
{
    public unsafe MethodSignature<Type> Decode(int token)
    {
        byte[] bytes = module.ResolveSignature(token);
        fixed (byte* start = bytes)
        {
            var blob = new BlobReader(start, bytes.Length);
            return new SignatureDecoder<Type, object?>(this, null!, null).DecodeMethodSignature(ref blob);
        }
    }

    public Type GetPrimitiveType(PrimitiveTypeCode typeCode) => Type.GetType($"System.{typeCode}")!;

    public Type GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) => Resolve(handle);

    public Type GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) => Resolve(handle);

    public Type GetTypeFromSpecification(
        MetadataReader reader, object? genericContext, TypeSpecificationHandle handle, byte rawTypeKind) =>
        Resolve(handle);

    public Type GetGenericInstantiation(Type genericType, ImmutableArray<Type> typeArguments) =>
        genericType.MakeGenericType([.. typeArguments]);

    public Type GetGenericTypeParameter(object? genericContext, int index) => typeArguments[index];

    public Type GetGenericMethodParameter(object? genericContext, int index) => methodArguments[index];

    public Type GetSZArrayType(Type elementType) => elementType.MakeArrayType();

    public Type GetArrayType(Type elementType, ArrayShape shape) => elementType.MakeArrayType(shape.Rank);

    public Type GetByReferenceType(Type elementType) => elementType.MakeByRefType();

    public Type GetPointerType(Type elementType) => elementType.MakePointerType();

    public Type GetFunctionPointerType(MethodSignature<Type> signature) => typeof(nint);

    public Type GetModifiedType(Type modifier, Type unmodifiedType, bool isRequired) => unmodifiedType;

    public Type GetPinnedType(Type elementType) => elementType;

    private Type Resolve(EntityHandle handle) =>
        module.ResolveType(MetadataTokens.GetToken(handle), typeArguments, methodArguments);
}
