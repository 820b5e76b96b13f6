using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// .NET assemblies as a program. Its methods are the MethodDef rows of each input in turn. The files are never changed or run.
/// </summary>
public sealed class CilProgram : IProgram
{
    private readonly AssemblyLoader _loader = new();
    private readonly WarningSet _warnings = new();
    private readonly List<CilModule> _modules = [];
    private readonly Lock _surveyLock = new();
    private bool _isSurveyed;
    private int[] _firstMethods = [];

    private CilProgram()
    {
    }

    /// <inheritdoc/>
    public int MethodCount { get; private set; }

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (_surveyLock)
            {
                if (!_isSurveyed)
                    Survey();
                _isSurveyed = true;
            }

            return _warnings.ToSorted();
        }
    }

    /// <summary>
    /// The inputs, in the order of their methods. The upper half of a <see cref="Symbol"/> is an index into them.
    /// </summary>
    internal IReadOnlyList<CilModule> Modules => _modules;

    /// <summary>Opens assemblies for analysis.</summary>
    /// <param name="assemblies">The files whose methods are analysed. One that is named twice counts once.</param>
    /// <param name="references">Files and folders in which to seek what they refer to, besides the usual places.</param>
    /// <exception cref="InputException">
    /// An assembly is missing, unreadable or not <see cref="AssemblyKind.Managed"/>, or a reference is missing.
    /// </exception>
    public static CilProgram Open(IReadOnlyList<string> assemblies, IReadOnlyList<string> references)
    {
        ArgumentNullException.ThrowIfNull(assemblies);
        ArgumentNullException.ThrowIfNull(references);
        var program = new CilProgram();
        try
        {
            program.Load(assemblies, references);
            return program;
        }
        catch
        {
            program.Dispose();
            throw;
        }
    }

    /// <summary>Tells from its headers what a file is.</summary>
    /// <exception cref="InputException">The file is missing or unreadable.</exception>
    public static AssemblyKind Classify(string path)
    {
        using Image image = InputFiles.Read(path, static fullPath => new Image(fullPath));
        return image.Kind;
    }

    /// <inheritdoc/>
    public bool HasBody(MethodId method)
    {
        (CilModule module, MethodDefinitionHandle handle) = Locate(method);
        try
        {
            return CilModule.HasCil(module.Metadata.GetMethodDefinition(handle));
        }
        catch (BadImageFormatException)
        {
            return true; // Reading it will say what is wrong.
        }
    }

    /// <inheritdoc/>
    public string NameOf(MethodId method)
    {
        (CilModule module, MethodDefinitionHandle handle) = Locate(method);
        return new Names(module.Metadata).Of(MetadataTokens.GetToken(handle));
    }

    /// <inheritdoc/>
    public MethodTraits TraitsOf(MethodId method)
    {
        (CilModule module, MethodDefinitionHandle handle) = Locate(method);
        return GeneratedCode.TraitsOf(module.Metadata, handle);
    }

    /// <inheritdoc/>
    public IBodyReader CreateReader() => new MethodLifter(this);

    /// <inheritdoc/>
    public IProgramWriter CreateWriter() => new CilWriter(this);

    /// <inheritdoc/>
    public ISourceMap SourceMapOf(MethodId method)
    {
        (CilModule module, MethodDefinitionHandle handle) = Locate(method);
        return new CilSourceMap(module, handle);
    }

    /// <inheritdoc/>
    public string? ReadSource(string file) => SourceFiles.Read(file, _modules);

    /// <inheritdoc/>
    public string? Describe(in Op op)
    {
        if (op.Code < Opcode.LoadField ? op.Code != Opcode.String : op.IsTerminator)
            return null;
        (int module, int token) = CilModule.Split(op.Symbol);
        return new Names(_modules[module].Metadata).Describe(op.Code, token, new OpDetail(op.Detail));
    }

    /// <inheritdoc/>
    public string? MemberReadBy(in Op op)
    {
        (int module, int token) = CilModule.Split(op.Symbol);
        int arguments = op.Code is Opcode.LoadField or Opcode.LoadStatic or Opcode.FieldAddress or Opcode.StaticAddress ? 0
            : op.Code is Opcode.Call or Opcode.CallVirtual
            ? op.OperandCount - (_modules[module].Shapes.OfCallee(token).Has(ShapeFlags.HasThis) ? 1 : 0)
            : -1;
        return arguments == 0
            ? new Names(_modules[module].Metadata).Of(token).Replace(".get_", ".", StringComparison.Ordinal)
            : null;
    }

    /// <inheritdoc/>
    public string TextOf(Symbol literal)
    {
        (int module, int token) = CilModule.Split(literal);
        return _modules[module].Metadata.GetUserString(MetadataTokens.UserStringHandle(token));
    }

    /// <summary>Unmaps the files. No thread may still be reading from the program.</summary>
    public void Dispose()
    {
        _firstMethods = [];
        foreach (CilModule module in _modules)
            module.Pdb.Dispose();
        _modules.Clear();
        _loader.Dispose();
    }

    internal (CilModule Module, MethodDefinitionHandle Handle) Locate(MethodId method)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)method.Index, (uint)MethodCount, nameof(method));
        int[] firsts = _firstMethods;
        ObjectDisposedException.ThrowIf(firsts.Length == 0, this);
        int low = 0;
        for (int count = firsts.Length; count > 1; count -= count / 2)
            low += firsts[low + count / 2] <= method.Index ? count / 2 : 0;
        return (_modules[low], MetadataTokens.MethodDefinitionHandle(method.Index - firsts[low] + 1));
    }

    private void Load(IReadOnlyList<string> assemblies, IReadOnlyList<string> references)
    {
        List<string> given = [];
        foreach (string reference in references)
            given.Add(InputFiles.Reference(reference));

        HashSet<TypeIndex> opened = [];
        List<int> firstMethods = [];
        Dictionary<string, ReferenceScope> scopes = new(StringComparer.Ordinal);
        foreach (string path in assemblies)
        {
            TypeIndex assembly = InputFiles.Read(path, _loader.Open);
            InputFiles.RequireManaged(path, assembly.Image);
            if (!opened.Add(assembly))
                continue;
            given.Add(assembly.Image.Path);
            string folder = Path.GetDirectoryName(assembly.Image.Path)!;
            if (!scopes.TryGetValue(folder, out ReferenceScope? scope))
                scopes[folder] = scope = new ReferenceScope(folder, given, _loader, _warnings);
            _modules.Add(new CilModule(_modules.Count, MethodCount, assembly, scope, _warnings));
            firstMethods.Add(MethodCount);
            MethodCount += assembly.Metadata.MethodDefinitions.Count;
        }

        _firstMethods = [.. firstMethods];
    }

    /// <summary>
    /// Looks for what is missing or stale, so that the warnings about it do not depend on which methods were read.
    /// </summary>
    private void Survey()
    {
        foreach (CilModule module in _modules)
        {
            module.Pdb.Check();
            try
            {
                module.References.FindAll(module.Metadata);
            }
            catch (Exception e) when (Image.IsCorruption(e))
            {
                _warnings.Add(
                    $"{module.Image.Path} has a corrupt table of references, so less is known of its types. Build it again.");
            }
        }
    }
}
