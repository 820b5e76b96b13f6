using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>One method's sequence points and names. An origin is an IL offset, and a sequence point covers a statement.</summary>
internal sealed class CilSourceMap : ISourceMap
{
    private readonly List<int> _offsets = [];
    private readonly List<SourceSpan?> _statements = [];
    private readonly Dictionary<int, List<ScopedName>> _locals = [];
    private readonly CilModule _module;
    private readonly MethodDefinitionHandle _method;
    private string[] _arguments = [];

    /// <summary>The number of locals that go by their index, for want of a PDB.</summary>
    private int _unnamedLocals;

    public CilSourceMap(CilModule module, MethodDefinitionHandle method)
    {
        (_module, _method) = (module, method);
        try
        {
            ReadDeclarations(module, module.Metadata.GetMethodDefinition(method));
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            return; // Lifting the method says what is wrong.
        }

        try
        {
            if (module.Pdb.Metadata is not { } pdb)
                return;
            ReadSequencePoints(pdb, method);
            ReadScopes(pdb, method);
            _unnamedLocals = 0;
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            module.Pdb.ReportCorruption();
            _offsets.Clear();
            _locals.Clear();
            HasSource = false;
        }
    }

    public bool HasSource { get; private set; }

    /// <summary>Where each sequence point starts, ascending.</summary>
    public List<int> Offsets => _offsets;

    public IReadOnlyList<WrittenTest> TestsIn(Body body) => Authorship.TestsIn(_module, _method, this, body);

    public IReadOnlyList<WrittenAssignment> AssignmentsAmong(Body body, IReadOnlyList<ValueId> deadStores) =>
        HasSource ? Authorship.AssignmentsAmong(_module, _method, this, body, deadStores) : [];

    public SourceSpan? StatementOf(int origin)
    {
        int index = _offsets.BinarySearch(origin);
        index = index >= 0 ? index : ~index - 1;
        return index >= 0 ? _statements[index] : null;
    }

    public SourceSpan? SpanOf(int origin) => StatementOf(origin);

    public string LabelOf(int origin) => MethodCode.Label(origin);

    public string? NameOf(SlotId slot, int origin)
    {
        int local = slot.Index - _arguments.Length;
        if (local < 0)
            return slot.IsNone ? null : _arguments[slot.Index];
        if (local < _unnamedLocals)
            return $"V_{local}";
        if (!_locals.TryGetValue(local, out List<ScopedName>? names))
            return null;

        // Scopes are sorted outermost first.
        for (int i = names.Count - 1; i >= 0; i--)
        {
            if (names[i].Start <= origin && origin < names[i].End)
                return names[i].Name;
        }

        return null;
    }

    private static bool IsCompilersName(ReadOnlySpan<char> name) =>
        name is [] or ['<' or '$', ..] or ['C', 'S', '$', ..] or ['V', 'B', '$', ..];

    private void ReadDeclarations(CilModule module, MethodDefinition method)
    {
        MetadataReader metadata = module.Metadata;
        BlobReader signature = metadata.GetBlobReader(method.Signature);
        int count = Signatures.ReadMethodHeader(ref signature, out bool hasThis), first = hasThis ? 1 : 0;
        _arguments = new string[first + count];
        for (int i = 0; i < _arguments.Length; i++)
            _arguments[i] = i < first ? "this" : $"A_{i}";
        foreach (ParameterHandle handle in method.GetParameters())
        {
            Parameter parameter = metadata.GetParameter(handle);
            if (parameter.SequenceNumber >= 1 && parameter.SequenceNumber <= count
                && metadata.GetString(parameter.Name) is { Length: > 0 } name)
                _arguments[first + parameter.SequenceNumber - 1] = name;
        }

        if (CilModule.HasCil(method)
            && module.Image.Reader.GetMethodBody(method.RelativeVirtualAddress).LocalSignature is { IsNil: false } locals)
        {
            signature = metadata.GetBlobReader(metadata.GetStandaloneSignature(locals).Signature);
            signature.ReadSignatureHeader();
            _unnamedLocals = signature.ReadCompressedInteger();
        }
    }

    private void ReadSequencePoints(MetadataReader pdb, MethodDefinitionHandle method)
    {
        if (pdb.MethodDebugInformation.Count == 0)
            return;
        (DocumentHandle Handle, string Name) document = (default, "");
        foreach (SequencePoint point in pdb.GetMethodDebugInformation(method).GetSequencePoints())
        {
            if (point.Document != document.Handle)
                document = (point.Document, pdb.GetString(pdb.GetDocument(point.Document).Name));
            bool isVisible = !point.IsHidden && !point.Document.IsNil;
            _offsets.Add(point.Offset);
            var span = new SourceSpan(document.Name, point.StartLine, point.StartColumn, point.EndLine, point.EndColumn);
            _statements.Add(isVisible ? span : null);
            HasSource |= isVisible;
        }
    }

    private void ReadScopes(MetadataReader pdb, MethodDefinitionHandle method)
    {
        foreach (LocalScopeHandle handle in pdb.GetLocalScopes(method))
        {
            LocalScope scope = pdb.GetLocalScope(handle);
            foreach (LocalVariableHandle variableHandle in scope.GetLocalVariables())
            {
                LocalVariable variable = pdb.GetLocalVariable(variableHandle);
                string name = pdb.GetString(variable.Name);
                if (variable.Attributes == LocalVariableAttributes.DebuggerHidden || IsCompilersName(name))
                    continue;
                if (!_locals.TryGetValue(variable.Index, out List<ScopedName>? names))
                    _locals[variable.Index] = names = [];
                names.Add(new ScopedName(name, scope.StartOffset, scope.EndOffset));
            }
        }
    }

    private sealed record ScopedName(string Name, int Start, int End);
}
