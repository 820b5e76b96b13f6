using System.Reflection;
using System.Runtime.CompilerServices;
using Mono.Cecil;

namespace Weir.Cil;

/// <summary>All that the writer needs of Mono.Cecil 0.11 beyond its public API.</summary>
internal static class CecilInternals
{
    private const string Builder = "Mono.Cecil.MetadataBuilder, Mono.Cecil";
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    /// <summary>What Cecil locks while it reads a module.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_SyncRoot")]
    public static extern object LockOf(ModuleDefinition module);

    /// <summary>
    /// While a module is being written: the new token of a type or member, which gets a row if it has none yet.
    /// </summary>
    public static MetadataToken TokenInOutput(ModuleDefinition module, IMetadataTokenProvider member) =>
        LookupToken(Field(module, "metadata_builder"), member);

    /// <summary>
    /// What a token of the input stands for. Cecil would read generic parameters in the context of whatever it read last; here
    /// they stay unbound, which writes them back as they were.
    /// </summary>
    public static IMetadataTokenProvider? LookUpUnbound(ModuleDefinition module, int token)
    {
        object reader = Field(module, "reader");
        reader.GetType().GetField("context", Hidden)!.SetValue(reader, null);
        return module.LookupToken(token);
    }

    private static object Field(ModuleDefinition module, string name) =>
        typeof(ModuleDefinition).GetField(name, Hidden)!.GetValue(module)!;

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern MetadataToken LookupToken([UnsafeAccessorType(Builder)] object builder, IMetadataTokenProvider member);
}
