using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

#pragma warning disable CA1822, CS9113
internal sealed class SourceLibrary(WarningSet warnings) : IDisposable, ISourceMap
{
    public bool HasSource => false;
    public ISourceMap MapOf(CilModule module, MethodDefinitionHandle method) => this;
    public string? Read(string file, List<CilModule> modules) => null;
    public void Check(CilModule module) { }
    public void Dispose() { }
    public SourceSpan? StatementOf(int origin) => null;
    public SourceSpan? SpanOf(int origin) => null;
    public string LabelOf(int origin) => MethodCode.Label(origin);
    public string? NameOf(SlotId slot, int origin) => null;
}

internal static class GeneratedCode
{
    public static MethodTraits TraitsOf(MetadataReader metadata, MethodDefinitionHandle method) => MethodTraits.None;
}
