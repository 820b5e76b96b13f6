using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace Weir.Cil;

/// <summary>
/// Makes the portable PDB of a rewritten assembly from the original, row by row, so that all it does not understand is kept.
/// (Mono.Cecil's own PDB writer loses documents and custom information.) Documents and import scopes keep their numbers.
/// </summary>
internal sealed class PdbRewriter
{
    private readonly MetadataReader _pdb;
    private readonly CodeMap?[] _maps;
    private readonly MetadataBuilder _builder = new();
    private readonly PdbBlobs _blobs;
    private readonly MethodDefinitionHandle[] _originals;
    private readonly MethodDefinitionHandle _entryPoint;

    /// <summary>Copies all but the sequence points.</summary>
    /// <param name="pdb">The original PDB.</param>
    /// <param name="input">The original assembly.</param>
    /// <param name="maps">By the row of each original method, how it was rewritten; null if it was not.</param>
    /// <param name="inOutput">The output's handle for one of the input's; nil if it has none. It is not called later.</param>
    public PdbRewriter(MetadataReader pdb, MetadataReader input, CodeMap?[] maps, Func<EntityHandle, EntityHandle> inOutput)
    {
        (_pdb, _maps, _blobs) = (pdb, maps, new PdbBlobs(pdb, _builder, inOutput));
        _entryPoint = (MethodDefinitionHandle)inOutput(pdb.DebugMetadataHeader!.EntryPoint);
        _originals = new MethodDefinitionHandle[input.MethodDefinitions.Count];
        foreach (MethodDefinitionHandle method in input.MethodDefinitions)
            _originals[MetadataTokens.GetRowNumber(inOutput(method)) - 1] = method;

        CopyDocumentsAndImports();
        for (int row = 1; row <= _originals.Length; row++)
        {
            MethodDefinitionHandle original = _originals[row - 1], method = MetadataTokens.MethodDefinitionHandle(row);
            if (InformationOf(original)?.GetStateMachineKickoffMethod() is { IsNil: false } kickoff)
                _builder.AddStateMachineMethod(method, (MethodDefinitionHandle)inOutput(kickoff));
            CopyCustom(original, method, MapOf(original));
            foreach (LocalScopeHandle scope in pdb.GetLocalScopes(original))
                CopyScope(scope, method, MapOf(original));
        }

        foreach (CustomDebugInformation information in pdb.CustomDebugInformation.Select(pdb.GetCustomDebugInformation))
        {
            if (information.Parent.Kind is not (HandleKind.MethodDefinition or >= HandleKind.Document))
                CopyCustom(information, inOutput(information.Parent), null);
        }
    }

    /// <summary>Adds the sequence points, which name the output's signatures of locals, and finishes the PDB.</summary>
    public PdbImage Serialize(PEReader output)
    {
        MetadataReader metadata = output.GetMetadataReader(MetadataReaderOptions.None);
        var blob = new BlobBuilder();
        foreach (MethodDefinitionHandle method in metadata.MethodDefinitions)
        {
            MethodDefinitionHandle original = _originals[MetadataTokens.GetRowNumber(method) - 1];
            MethodDefinition definition = metadata.GetMethodDefinition(method);
            DocumentHandle document = default;
            blob.Clear();
            if (CilModule.HasCil(definition) && InformationOf(original) is { } information
                && SequencePointBlob.Remap([.. information.GetSequencePoints()], MapOf(original)) is { Count: > 0 } points)
            {
                document = SequencePointBlob.Encode(
                    blob, points, output.GetMethodBody(definition.RelativeVirtualAddress).LocalSignature);
            }

            _builder.AddMethodDebugInformation(document, _builder.GetOrAddBlob(blob));
        }

        ImmutableArray<int> rowCounts =
            [.. Enumerable.Range(0, MetadataTokens.TableCount).Select(table => metadata.GetTableRowCount((TableIndex)table))];
        byte[] checksum = [];
        blob.Clear();
        BlobContentId id = new PortablePdbBuilder(
            _builder, rowCounts, _entryPoint, content => BlobContentId.FromHash(checksum = Hash(content))).Serialize(blob);
        return new PdbImage(blob.ToArray(), id, checksum);
    }

    private static byte[] Hash(IEnumerable<Blob> content)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (Blob part in content)
            hash.AppendData(part.GetBytes());
        return hash.GetHashAndReset();
    }

    private CodeMap? MapOf(MethodDefinitionHandle original) => _maps[MetadataTokens.GetRowNumber(original)];

    private MethodDebugInformation? InformationOf(MethodDefinitionHandle original) =>
        MetadataTokens.GetRowNumber(original) <= _pdb.MethodDebugInformation.Count
            ? _pdb.GetMethodDebugInformation(original)
            : null;

    private void CopyDocumentsAndImports()
    {
        foreach (DocumentHandle handle in _pdb.Documents)
        {
            Document document = _pdb.GetDocument(handle);
            CopyCustom(handle, _builder.AddDocument(
                _builder.GetOrAddDocumentName(_pdb.GetString(document.Name)),
                Copy(document.HashAlgorithm),
                _blobs.Copy(document.Hash),
                Copy(document.Language)));
        }

        foreach (ImportScopeHandle handle in _pdb.ImportScopes)
        {
            ImportScope scope = _pdb.GetImportScope(handle);
            CopyCustom(handle, _builder.AddImportScope(scope.Parent, _blobs.CopyImports(scope)));
        }
    }

    private void CopyScope(LocalScopeHandle handle, MethodDefinitionHandle method, CodeMap? map)
    {
        LocalScope scope = _pdb.GetLocalScope(handle);
        int start = map?.BoundaryOf(scope.StartOffset) ?? scope.StartOffset;
        int end = map?.BoundaryOf(scope.EndOffset) ?? scope.EndOffset;
        if (map is not null && end <= start)
            return;
        CopyCustom(handle, _builder.AddLocalScope(
            method,
            scope.ImportScope,
            MetadataTokens.LocalVariableHandle(_builder.GetRowCount(TableIndex.LocalVariable) + 1),
            MetadataTokens.LocalConstantHandle(_builder.GetRowCount(TableIndex.LocalConstant) + 1),
            start,
            end - start));

        foreach (LocalVariableHandle variableHandle in scope.GetLocalVariables())
        {
            LocalVariable variable = _pdb.GetLocalVariable(variableHandle);
            if ((map?.LocalOf(variable.Index) ?? variable.Index) is >= 0 and var index)
                CopyCustom(variableHandle, _builder.AddLocalVariable(variable.Attributes, index, Copy(variable.Name)));
        }

        foreach (LocalConstantHandle constantHandle in scope.GetLocalConstants())
        {
            LocalConstant constant = _pdb.GetLocalConstant(constantHandle);
            CopyCustom(constantHandle, _builder.AddLocalConstant(Copy(constant.Name), _blobs.CopyConstant(constant.Signature)));
        }
    }

    private void CopyCustom(EntityHandle original, EntityHandle parent, CodeMap? map = null)
    {
        foreach (CustomDebugInformationHandle information in _pdb.GetCustomDebugInformation(original))
            CopyCustom(_pdb.GetCustomDebugInformation(information), parent, map);
    }

    private void CopyCustom(CustomDebugInformation information, EntityHandle parent, CodeMap? map)
    {
        if (!parent.IsNil && _blobs.CopyCustom(information, map) is { } value)
            _builder.AddCustomDebugInformation(parent, Copy(information.Kind), value);
    }

    private GuidHandle Copy(GuidHandle guid) => _builder.GetOrAddGuid(_pdb.GetGuid(guid));

    private StringHandle Copy(StringHandle text) => _builder.GetOrAddString(_pdb.GetString(text));
}
