using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using Weir.Ir;
using CecilMethod = Mono.Cecil.MethodDefinition;

namespace Weir.Cil;

/// <summary>
/// The rewriting of one assembly. Mono.Cecil writes the image, and copies the code of methods that were not replaced; the PDB and
/// the debug directory are made here. An assembly that would not come out whole is refused, and so copied as it is.
/// </summary>
internal sealed class AssemblyRewrite(CilModule module, WriterWarnings warnings)
{
    private readonly Lock _lock = new();
    private CecilModule? _cecil;
    private CodeMap?[] _maps = [];
    private bool _hasChanged;
    private string? _refusal =
        module.Image.IsMixedMode() ? "its assembly is mixed-mode, and native code cannot be rewritten"
        : module.Image.HasSeveralFiles() ? "its assembly consists of several files"
        : null;

    /// <summary>Gives a method the body that <paramref name="emit"/> makes for it. Returns its number of instructions.</summary>
    public int Replace(MethodDefinitionHandle handle, Func<CecilMethod, EmittedMethod> emit)
    {
        var method = (CecilMethod)Open().Definition.LookupToken(MetadataTokens.GetToken(handle));
        Mono.Cecil.Cil.MethodBody? body = null;
        try
        {
            EmittedMethod emitted = emit(method);
            if (module.Pdb.Metadata is not null)
                _maps[MetadataTokens.GetRowNumber(handle)] = new CodeMap(emitted);
            (body, _hasChanged) = (emitted.Body, true);
            return body.Instructions.Count;
        }
        finally
        {
            method.Body = body; // Without a body in memory, Cecil copies the original bytes.
        }
    }

    public WrittenFile Finish(string debugName)
    {
        // The runtime stops when one part of a composite image has changed, so all parts must leave it.
        bool isComponent = module.Image.IsCompositeComponent();
        WrittenFile? written = _hasChanged || isComponent ? TryWrite(debugName) : null;
        (_cecil, _maps) = (null, []);
        if (written is null && _refusal is not null)
            warnings.Add(
                module.Image, $"copied unchanged, as {_refusal.Replace("its assembly", "it", StringComparison.Ordinal)}.");
        if (written is null)
            return new WrittenFile(null, Refusal: _refusal);

        if (module.Image.IsReadyToRun())
            warnings.Add(module.Image, WriterWarnings.ReadyToRun);
        if (isComponent)
            warnings.Add(module.Image, WriterWarnings.Composite);
        if (module.Image.HasStrongNameSignature())
            warnings.Add(module.Image, WriterWarnings.StrongName);
        if (module.Image.HasAuthenticodeSignature())
            warnings.Add(module.Image, WriterWarnings.Authenticode);
        return written;
    }

    /// <summary>Cecil has no exception of its own for what it cannot read or write: any may come.</summary>
    private static bool IsCecilFailure(Exception e) => e is not OutOfMemoryException;

    private static string Refusal(Exception e) =>
        $"Mono.Cecil cannot write its assembly ({e.GetType().Name}: {e.Message.TrimEnd('.')})";

    private CecilModule Open()
    {
        lock (_lock)
        {
            try
            {
                if (_refusal is null && _cecil is null)
                    (_cecil, _maps) = (new CecilModule(module.Image), new CodeMap?[module.Metadata.MethodDefinitions.Count + 1]);
            }
            catch (Exception e) when (IsCecilFailure(e))
            {
                _refusal = Refusal(e);
            }

            return _cecil ?? throw new UnwritableBodyException(_refusal!);
        }
    }

    private WrittenFile? TryWrite(string debugName)
    {
        PdbRewriter? pdb = null;
        byte[] image;
        try
        {
            image = Open().Write(inOutput => pdb = UnlessCorrupt(() =>
                module.Pdb.Metadata is { } original ? new PdbRewriter(original, module.Metadata, _maps, inOutput) : null));
        }
        catch (Exception e) when (IsCecilFailure(e))
        {
            _refusal ??= Refusal(e);
            return null;
        }

        using var output = new PEReader(ImmutableCollectionsMarshal.AsImmutableArray(image));
        if (MetadataLoss.Find(module.Metadata, output.GetMetadataReader(MetadataReaderOptions.None)) is { } loss)
        {
            _refusal = $"its assembly has {loss} that Mono.Cecil would not keep";
            return null;
        }

        PdbImage? symbols = UnlessCorrupt(() => pdb?.Serialize(output));
        if (symbols is not null)
        {
            bool embed = module.Pdb.FilePath is null;
            image = DebugDirectory.Append(image, output.PEHeaders, symbols, debugName, embed);
            return new WrittenFile(image, embed ? null : symbols.Bytes);
        }

        if (module.Pdb.Metadata is not null || File.Exists(Path.ChangeExtension(module.Image.Path, ".pdb")))
            warnings.Add(module.Image, WriterWarnings.UnusablePdb);
        return new WrittenFile(image);
    }

    private static T? UnlessCorrupt<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception e) when (Image.IsCorruption(e) || e is InvalidOperationException)
        {
            return null;
        }
    }
}
