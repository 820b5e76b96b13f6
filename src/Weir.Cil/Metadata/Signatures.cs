using System.Reflection.Metadata;
using static System.Reflection.Metadata.SignatureTypeCode;

namespace Weir.Cil;

/// <summary>Steps through signature blobs (ECMA-335, II.23.2) without building anything.</summary>
internal static class Signatures
{
    public const SignatureTypeCode ValueType = (SignatureTypeCode)SignatureTypeKind.ValueType;
    public const SignatureTypeCode Class = (SignatureTypeCode)SignatureTypeKind.Class;

    /// <summary>How deep types may nest, in a signature or in one another.</summary>
    public const int MaxDepth = 512;

    /// <summary>The type that an element type denotes by itself, or null if more must be read or it is none.</summary>
    public static CilType? Simple(SignatureTypeCode code) => code switch
    {
        SignatureTypeCode.Void => CilType.Void,
        SignatureTypeCode.Boolean or SignatureTypeCode.Byte => CilType.UInt8,
        SignatureTypeCode.SByte => CilType.Int8,
        SignatureTypeCode.Int16 => CilType.Int16,
        SignatureTypeCode.UInt16 or SignatureTypeCode.Char => CilType.UInt16,
        SignatureTypeCode.Int32 => CilType.Int32,
        SignatureTypeCode.UInt32 => CilType.UInt32,
        SignatureTypeCode.Int64 => CilType.Int64,
        SignatureTypeCode.UInt64 => CilType.UInt64,
        SignatureTypeCode.Single => CilType.Float32,
        SignatureTypeCode.Double => CilType.Float64,
        SignatureTypeCode.IntPtr => CilType.Native,
        SignatureTypeCode.UIntPtr or Pointer or FunctionPointer => CilType.NativeUnsigned,
        SignatureTypeCode.String or SignatureTypeCode.Object or Class or SZArray or SignatureTypeCode.Array => CilType.Reference,
        ByReference => CilType.Address,
        SignatureTypeCode.TypedReference => CilType.Opaque,
        _ => null,
    };

    /// <summary>Reads the next element type, past any custom modifiers.</summary>
    public static SignatureTypeCode ReadCode(ref BlobReader blob)
    {
        while (true)
        {
            var code = (SignatureTypeCode)blob.ReadByte();
            if (code is not (RequiredModifier or OptionalModifier))
                return code;
            blob.ReadCompressedInteger();
        }
    }

    /// <summary>Reads a method signature up to its return type, and returns the number of its listed parameters.</summary>
    public static int ReadMethodHeader(ref BlobReader blob, out bool hasThis)
    {
        SignatureHeader header = blob.ReadSignatureHeader();
        if (header.Kind != SignatureKind.Method)
            throw new BadImageFormatException("A method's signature was expected.");
        if (header.IsGeneric)
            blob.ReadCompressedInteger();
        hasThis = header.IsInstance && !header.HasExplicitThis;
        int count = blob.ReadCompressedInteger();
        return count < Shape.MaxArguments ? count : throw new BadImageFormatException("A signature has too many parameters.");
    }

    /// <summary>Moves past one whole type.</summary>
    public static void SkipType(ref BlobReader blob, int depth = 0)
    {
        if (depth > MaxDepth)
            throw new BadImageFormatException($"A signature nests types more than {MaxDepth} deep.");
        int inner = 0;
        switch (ReadCode(ref blob))
        {
            case Pointer or ByReference or SZArray or Pinned or Sentinel:
                inner = 1;
                break;
            case Class or ValueType or GenericTypeParameter or GenericMethodParameter:
                blob.ReadCompressedInteger();
                break;
            case GenericTypeInstance:
                SkipType(ref blob, depth + 1);
                inner = blob.ReadCompressedInteger();
                break;
            case FunctionPointer:
                inner = ReadMethodHeader(ref blob, out _) + 1;
                break;
            case SignatureTypeCode.Array:
                SkipType(ref blob, depth + 1);
                blob.ReadCompressedInteger();
                SkipNumbers(ref blob); // sizes
                SkipNumbers(ref blob); // lower bounds
                break;
        }

        for (; inner > 0; inner--)
            SkipType(ref blob, depth + 1);
    }

    private static void SkipNumbers(ref BlobReader blob)
    {
        for (int count = blob.ReadCompressedInteger(); count > 0; count--)
            blob.ReadCompressedInteger();
    }
}
