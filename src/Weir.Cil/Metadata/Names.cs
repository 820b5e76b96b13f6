using System.Globalization;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Text;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Names what tokens stand for, as people write it: <c>Namespace.Outer.Inner.Member</c>, without arity suffixes.
/// </summary>
internal sealed class Names(MetadataReader metadata)
{
    private readonly StringBuilder _text = new();
    private int _depth;

    /// <summary>An instruction as ECMA-335 spells it.</summary>
    public static string Spell(ILOpCode instruction) => instruction.ToString().ToLowerInvariant().Replace('_', '.');

    /// <summary>
    /// The name of a type, member or signature, or the token itself if the metadata is too corrupt to give one.
    /// </summary>
    public string Of(int token)
    {
        _text.Clear();
        _depth = 0;
        try
        {
            Append(MetadataTokens.EntityHandle(token));
            return _text.ToString();
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            return $"0x{token:x8}";
        }
    }

    /// <summary>What an op names, after its prefixes, and after its instruction where that says more than the op.</summary>
    public string? Describe(Opcode code, int token, OpDetail detail)
    {
        if (code == Opcode.String)
            return Quote(metadata.GetUserString(MetadataTokens.UserStringHandle(token)));
        List<string> parts = [];
        if (detail.IsConstrained)
            parts.Add($"constrained. {Of(detail.ConstrainedType)}");
        if (detail.SkippedChecks != 0)
            parts.Add($"no. {detail.SkippedChecks}");
        if (detail.Alignment != 0)
            parts.Add($"unaligned. {detail.Alignment}");
        if (detail.IsReadOnly)
            parts.Add("readonly.");
        if (code == Opcode.Intrinsic || detail.Instruction == ILOpCode.Jmp
            || (token == 0 && code is Opcode.Store or Opcode.StoreElement))
            parts.Add(Spell(detail.Instruction));
        if (token != 0)
            parts.Add(Of(token));
        return parts.Count == 0 ? null : string.Join(' ', parts);
    }

    private static string Quote(string literal)
    {
        var text = new StringBuilder("\"");
        foreach (char c in literal)
        {
            if (c is '"' or '\\')
                text.Append('\\').Append(c);
            else if (char.IsControl(c) || char.IsSurrogate(c))
                text.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            else
                text.Append(c);
        }

        return text.Append('"').ToString();
    }

    private void Append(EntityHandle handle)
    {
        Descend();
        switch (handle.Kind)
        {
            case HandleKind.TypeDefinition:
                AppendType(metadata.GetTypeDefinition((TypeDefinitionHandle)handle).GetDeclaringType(), handle);
                break;
            case HandleKind.TypeReference:
                EntityHandle scope = metadata.GetTypeReference((TypeReferenceHandle)handle).ResolutionScope;
                AppendType(scope.Kind == HandleKind.TypeReference ? scope : default, handle);
                break;
            case HandleKind.TypeSpecification:
                BlobReader type =
                    metadata.GetBlobReader(metadata.GetTypeSpecification((TypeSpecificationHandle)handle).Signature);
                AppendType(ref type);
                break;
            case HandleKind.MethodDefinition:
                AppendMember(handle, metadata.GetMethodDefinition((MethodDefinitionHandle)handle).Name);
                break;
            case HandleKind.FieldDefinition:
                AppendMember(handle, metadata.GetFieldDefinition((FieldDefinitionHandle)handle).Name);
                break;
            case HandleKind.MemberReference:
                AppendMember(handle, metadata.GetMemberReference((MemberReferenceHandle)handle).Name);
                break;
            case HandleKind.MethodSpecification:
                MethodSpecification instance = metadata.GetMethodSpecification((MethodSpecificationHandle)handle);
                Append(instance.Method);
                BlobReader arguments = metadata.GetBlobReader(instance.Signature);
                arguments.ReadSignatureHeader();
                AppendTypes(ref arguments, arguments.ReadCompressedInteger());
                break;
            case HandleKind.StandaloneSignature:
                BlobReader signature =
                    metadata.GetBlobReader(metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle).Signature);
                AppendFunction(ref signature);
                break;
            case HandleKind.ModuleReference:
                _text.Append(metadata.GetString(metadata.GetModuleReference((ModuleReferenceHandle)handle).Name));
                break;
        }

        _depth--;
    }

    private void Descend()
    {
        // A specification can name another many times over, so the length is bounded too.
        if (++_depth > Signatures.MaxDepth || _text.Length > ushort.MaxValue)
            throw new BadImageFormatException("A name nests without end.");
    }

    private void AppendMember(EntityHandle member, StringHandle name)
    {
        EntityHandle owner = metadata.OwnerOf(member);
        Append(owner);
        if (owner.Kind != HandleKind.MethodDefinition)
            _text.Append('.').Append(metadata.GetString(name));
    }

    private void AppendType(EntityHandle outer, EntityHandle type)
    {
        (StringHandle space, StringHandle handle) = metadata.NameOf(type);
        if (!outer.IsNil)
        {
            Append(outer);
            _text.Append('.');
        }

        if (metadata.GetString(space) is { Length: > 0 } prefix)
            _text.Append(prefix).Append('.');
        ReadOnlySpan<char> name = metadata.GetString(handle), bare = name.TrimEnd("0123456789");
        _text.Append(bare.Length < name.Length && bare is [.., '`'] ? bare[..^1] : name);
    }

    private void AppendType(ref BlobReader blob)
    {
        Descend();
        BlobReader start = blob;
        switch (Signatures.ReadCode(ref blob))
        {
            case Signatures.Class or Signatures.ValueType:
                Append(blob.ReadTypeHandle());
                break;
            case SignatureTypeCode.GenericTypeInstance:
                AppendType(ref blob);
                AppendTypes(ref blob, blob.ReadCompressedInteger());
                break;
            case SignatureTypeCode.GenericTypeParameter:
                _text.Append('!').Append(blob.ReadCompressedInteger());
                break;
            case SignatureTypeCode.GenericMethodParameter:
                _text.Append("!!").Append(blob.ReadCompressedInteger());
                break;
            case SignatureTypeCode.FunctionPointer:
                AppendFunction(ref blob);
                break;
            case SignatureTypeCode.Array:
                AppendType(ref blob);
                _text.Append('[').Append(',', Math.Clamp(blob.ReadCompressedInteger(), 1, 32) - 1).Append(']');
                blob = start;
                Signatures.SkipType(ref blob);
                break;
            case SignatureTypeCode.Sentinel:
                AppendType(ref blob);
                break;
            case var code and (SignatureTypeCode.SZArray or SignatureTypeCode.Pointer or SignatureTypeCode.ByReference):
                AppendType(ref blob);
                _text.Append(code == SignatureTypeCode.SZArray ? "[]" : code == SignatureTypeCode.Pointer ? "*" : "&");
                break;
            case var primitive:
                _text.Append("System.").Append(primitive);
                break;
        }

        _depth--;
    }

    private void AppendFunction(ref BlobReader blob)
    {
        int count = Signatures.ReadMethodHeader(ref blob, out _);
        AppendType(ref blob);
        AppendTypes(ref blob, count, "()");
    }

    private void AppendTypes(ref BlobReader blob, int count, string brackets = "<>")
    {
        _text.Append(brackets[0]);
        for (int i = 0; i < count; i++)
        {
            _text.Append(i > 0 ? ", " : "");
            AppendType(ref blob);
        }

        _text.Append(brackets[1]);
    }
}
