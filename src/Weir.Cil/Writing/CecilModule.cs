using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using Mono.Cecil;
using Mono.Cecil.Cil;
using EntityHandle = System.Reflection.Metadata.EntityHandle;
using HandleKind = System.Reflection.Metadata.HandleKind;

namespace Weir.Cil;

/// <summary>An input as Mono.Cecil models it, read from the very bytes that the lifter reads, and written once.</summary>
internal sealed unsafe class CecilModule : IMetadataResolver
{
    private readonly int _ownReferences;
    private TypeDefinition? _anyEnum;

    public CecilModule(Image image)
    {
        PEMemoryBlock bytes = image.Reader.GetEntireImage();
        Definition = ModuleDefinition.ReadModule(
            new UnmanagedMemoryStream(bytes.Pointer, bytes.Length), new ReaderParameters { MetadataResolver = this });
        _ownReferences = Definition.AssemblyReferences.Count;
        if (image.IsReadyToRun())
        {
            // The precompiled code is left behind, and with it the machine and system that it was for.
            Definition.Attributes = (Definition.Attributes & ~ModuleAttributes.ILLibrary) | ModuleAttributes.ILOnly;
            Definition.Architecture = TargetArchitecture.I386;
        }
    }

    public ModuleDefinition Definition { get; }

    /// <summary>The image, without a debug directory.</summary>
    /// <param name="whileWriting">
    /// Called while rows can still be added, with a function from the input's handles to the output's, as Cecil numbers them
    /// anew. It knows types, methods and fields, and gives nil for the rest.
    /// </param>
    public byte[] Write(Action<Func<EntityHandle, EntityHandle>> whileWriting)
    {
        SortAddedReferences();
        _anyEnum = CreateAnyEnum();
        using var stream = new MemoryStream();
        var hook = new SymbolHook(() => whileWriting(InOutput));
        Definition.Types[0].CustomDebugInformations.Add(new BinaryCustomDebugInformation(Guid.Empty, []));
        Definition.Write(stream, new WriterParameters { DeterministicMvid = true, SymbolWriterProvider = hook });
        return stream.ToArray();
    }

    /// <summary>
    /// To write a constant, Cecil asks for the underlying type of its enum, which may lie in an assembly that is missing or of
    /// another version. The answer "object" makes it take the type that the constant had in the input. So no reference is needed.
    /// </summary>
    TypeDefinition? IMetadataResolver.Resolve(TypeReference type) => _anyEnum;

    FieldDefinition? IMetadataResolver.Resolve(FieldReference field) => null;

    MethodDefinition? IMetadataResolver.Resolve(MethodReference method) => null;

    private static TypeDefinition CreateAnyEnum()
    {
        var scratch = ModuleDefinition.CreateModule("Scratch", ModuleKind.Dll);
        return new TypeDefinition("", "AnyEnum", TypeAttributes.Sealed, new TypeReference("System", "Enum", scratch, scratch))
        {
            Fields = { new FieldDefinition("value__", FieldAttributes.Public, scratch.TypeSystem.Object) },
        };
    }

    private EntityHandle InOutput(EntityHandle handle)
    {
        if (handle.IsNil || handle.Kind is HandleKind.ModuleDefinition or HandleKind.AssemblyDefinition)
            return handle;
        return CecilInternals.LookUpUnbound(Definition, MetadataTokens.GetToken(handle)) is MemberReference member
            ? MetadataTokens.EntityHandle(CecilInternals.TokenInOutput(Definition, member).ToInt32())
            : default;
    }

    /// <summary>Threads add references in any order. The input's own keep their rows, by which the PDB names them.</summary>
    private void SortAddedReferences()
    {
        var references = Definition.AssemblyReferences;
        AssemblyNameReference[] added =
            [.. references.Skip(_ownReferences).OrderBy(name => name.FullName, StringComparer.Ordinal)];
        for (int i = 0; i < added.Length; i++)
            references[_ownReferences + i] = added[i];
    }

    /// <summary>
    /// Writes no symbols. Cecil calls it for a type that has debug information, once all types and members have tokens.
    /// </summary>
    private sealed class SymbolHook(Action action) : ISymbolWriterProvider, ISymbolWriter
    {
        public ISymbolWriter GetSymbolWriter(ModuleDefinition module, string fileName) => this;

        public ISymbolWriter GetSymbolWriter(ModuleDefinition module, Stream symbolStream) => this;

        public ISymbolReaderProvider GetReaderProvider() => throw new NotSupportedException();

        public ImageDebugHeader GetDebugHeader() => new();

        public void Write(ICustomDebugInformationProvider provider) => action();

        public void Write(MethodDebugInformation info)
        {
        }

        public void Write()
        {
        }

        public void Dispose()
        {
        }
    }
}
