using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>Copies the blobs of a portable PDB into a new one, and renews the tokens and IL offsets inside them.</summary>
/// <param name="pdb">The original.</param>
/// <param name="builder">The new one.</param>
/// <param name="inOutput">The output assembly's handle for one of the input's.</param>
internal sealed class PdbBlobs(MetadataReader pdb, MetadataBuilder builder, Func<EntityHandle, EntityHandle> inOutput)
{
    private static readonly Guid AsyncSteps = new("54FD2AC5-E925-401A-9C2A-F94F171072F8");
    private static readonly Guid HoistedLocalScopes = new("6DA9A61E-F8C7-4874-BE62-68BC5630DF71");

    /// <summary>
    /// Edit and Continue's maps of local slots, lambdas and states, which describe the code as the compiler laid it out.
    /// </summary>
    private static readonly Guid[] EditAndContinueMaps =
    [
        new("755F52A8-91C5-45BE-B4B8-209571E552BD"),
        new("A643004C-0240-496F-A783-30D64F4979DE"),
        new("8B78CD68-2EDE-420B-980B-E15884B8AAA3"),
    ];

    private readonly BlobBuilder _blob = new();

    public BlobHandle Copy(BlobHandle blob) => builder.GetOrAddBlob(pdb.GetBlobBytes(blob));

    /// <summary>
    /// Custom debug information for its new parent; null if it is void. <paramref name="map"/> is that of a rewritten method.
    /// </summary>
    public BlobHandle? CopyCustom(CustomDebugInformation information, CodeMap? map)
    {
        Guid kind = pdb.GetGuid(information.Kind);
        return kind == AsyncSteps ? CopyAsyncSteps(pdb.GetBlobReader(information.Value), map)
            : map is null ? Copy(information.Value)
            : kind == HoistedLocalScopes ? CopyHoistedScopes(pdb.GetBlobReader(information.Value), map)
            : EditAndContinueMaps.Contains(kind) ? null
            : Copy(information.Value);
    }

    public BlobHandle CopyImports(ImportScope scope)
    {
        foreach (ImportDefinition import in scope.GetImports())
        {
            _blob.WriteByte((byte)import.Kind);
            if (import.Kind >= ImportDefinitionKind.ImportXmlNamespace)
                _blob.WriteCompressedInteger(MetadataTokens.GetHeapOffset(Copy(import.Alias)));
            if (!import.TargetAssembly.IsNil)
                _blob.WriteCompressedInteger(MetadataTokens.GetRowNumber(import.TargetAssembly));
            if (import.Kind is ImportDefinitionKind.ImportType or ImportDefinitionKind.AliasType)
                WriteType(import.TargetType);
            else if (import.Kind is not (ImportDefinitionKind.ImportAssemblyReferenceAlias
                or ImportDefinitionKind.AliasAssemblyReference))
                _blob.WriteCompressedInteger(MetadataTokens.GetHeapOffset(Copy(import.TargetNamespace)));
        }

        return Close();
    }

    /// <summary>
    /// A local constant is modifiers, then a type and perhaps a value, or a primitive value and perhaps its enum.
    /// </summary>
    public BlobHandle CopyConstant(BlobHandle signature)
    {
        BlobReader reader = pdb.GetBlobReader(signature);
        SignatureTypeCode code;
        do
        {
            _blob.WriteByte((byte)(code = (SignatureTypeCode)reader.ReadByte()));
            if (IsModifier(code) || (SignatureTypeKind)code is SignatureTypeKind.Class or SignatureTypeKind.ValueType)
                WriteType(reader.ReadTypeHandle());
        }
        while (IsModifier(code));

        _blob.WriteBytes(reader.ReadBytes(code switch
        {
            SignatureTypeCode.Boolean or SignatureTypeCode.SByte or SignatureTypeCode.Byte => 1,
            SignatureTypeCode.Char or SignatureTypeCode.Int16 or SignatureTypeCode.UInt16 => 2,
            SignatureTypeCode.Int32 or SignatureTypeCode.UInt32 => 4,
            SignatureTypeCode.Int64 or SignatureTypeCode.UInt64 => 8,
            _ => reader.RemainingBytes,
        }));
        if (reader.RemainingBytes > 0)
            WriteType(reader.ReadTypeHandle());
        return Close();

        static bool IsModifier(SignatureTypeCode code) =>
            code is SignatureTypeCode.OptionalModifier or SignatureTypeCode.RequiredModifier;
    }

    /// <summary>
    /// The catch handler's offset plus one, or zero; then for each await where it yields, and where and in what it resumes.
    /// </summary>
    private BlobHandle CopyAsyncSteps(BlobReader reader, CodeMap? map)
    {
        int handler = reader.ReadInt32();
        _blob.WriteInt32(handler == 0 ? 0 : Moved(handler - 1) + 1);
        while (reader.RemainingBytes > 0)
        {
            _blob.WriteInt32(Moved(reader.ReadInt32()));
            _blob.WriteInt32(Moved(reader.ReadInt32()));
            EntityHandle method = inOutput(MetadataTokens.MethodDefinitionHandle(reader.ReadCompressedInteger()));
            _blob.WriteCompressedInteger(MetadataTokens.GetRowNumber(method));
        }

        return Close();

        int Moved(int offset) => map?.PointOf(offset) ?? offset;
    }

    private BlobHandle CopyHoistedScopes(BlobReader reader, CodeMap map)
    {
        while (reader.RemainingBytes > 0)
        {
            int start = reader.ReadInt32(), end = start + reader.ReadInt32();
            _blob.WriteInt32(map.BoundaryOf(start));
            _blob.WriteInt32(map.BoundaryOf(end) - map.BoundaryOf(start));
        }

        return Close();
    }

    private void WriteType(EntityHandle type) => _blob.WriteCompressedInteger(CodedIndex.TypeDefOrRefOrSpec(inOutput(type)));

    private BlobHandle Close()
    {
        BlobHandle handle = builder.GetOrAddBlob(_blob);
        _blob.Clear();
        return handle;
    }
}
