using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Tells a compiler's or tool's methods from a person's, by attributes and by the names that C#, VB and F# make up.
/// </summary>
internal static class GeneratedCode
{
    public static MethodTraits TraitsOf(MetadataReader metadata, MethodDefinitionHandle handle)
    {
        try
        {
            MethodDefinition method = metadata.GetMethodDefinition(handle);
            TypeDefinition type = metadata.GetTypeDefinition(method.GetDeclaringType());
            string name = metadata.GetString(method.Name), typeName = metadata.GetString(type.Name);
            bool isStateMachine = IsStateMachine(metadata, type, typeName);

            // The compiler marks the methods that it moves a person's code into as its own, so only a tool's mark counts on them.
            bool hasPersonsCode = isStateMachine ? IsStep(name) : IsMovedCode(name, typeName);
            bool isGenerated = (isStateMachine && !hasPersonsCode)
                || IsMarked(metadata, method.GetCustomAttributes(), hasPersonsCode)
                || IsInMarkedType(metadata, type, hasPersonsCode);
            return (isStateMachine ? MethodTraits.StateMachine : 0) | (isGenerated ? MethodTraits.Generated : 0);
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            return MethodTraits.None;
        }
    }

    /// <summary>A lambda, a local function or the top-level statements.</summary>
    private static bool IsMovedCode(string method, string type) =>
        KindOf(method) is 'b' or 'g' or '$' || method.StartsWith("_Lambda$", StringComparison.Ordinal)
            || (method == "Invoke" && type.Contains('@'));

    /// <summary>The methods of a state machine that hold the statements of its source.</summary>
    private static bool IsStep(string method) =>
        method is "MoveNext" or "GenerateNext" or "Close" || method.StartsWith("<>m__Finally", StringComparison.Ordinal);

    /// <summary>The character that tells the kind of a name that C# made up, such as the d of <c>&lt;Main&gt;d__0</c>.</summary>
    private static char KindOf(string name) =>
        name.StartsWith('<') && name.LastIndexOf('>') + 1 is int at && at < name.Length ? name[at] : '\0';

    private static bool IsStateMachine(MetadataReader metadata, TypeDefinition type, string name)
    {
        if (KindOf(name) == 'd' || name.StartsWith("VB$StateMachine", StringComparison.Ordinal))
            return true;
        if (!name.Contains('@'))
            return false;
        foreach (InterfaceImplementationHandle implemented in type.GetInterfaceImplementations())
        {
            EntityHandle contract = metadata.GetInterfaceImplementation(implemented).Interface;
            if (metadata.IsNamed(contract, MetadataQueries.CompilerServices, "IAsyncStateMachine"))
                return true;
        }

        return metadata.IsNamed(
            GenericTypeOf(metadata, type.BaseType), "Microsoft.FSharp.Core.CompilerServices", "GeneratedSequenceBase`1");
    }

    private static EntityHandle GenericTypeOf(MetadataReader metadata, EntityHandle instance)
    {
        if (instance.Kind != HandleKind.TypeSpecification)
            return default;
        BlobReader blob = metadata.GetBlobReader(metadata.GetTypeSpecification((TypeSpecificationHandle)instance).Signature);
        return Signatures.ReadCode(ref blob) == SignatureTypeCode.GenericTypeInstance
            && Signatures.ReadCode(ref blob) == Signatures.Class
            ? blob.ReadTypeHandle()
            : default;
    }

    private static bool IsInMarkedType(MetadataReader metadata, TypeDefinition type, bool onlyByTool)
    {
        for (int depth = 0; !IsMarked(metadata, type.GetCustomAttributes(), onlyByTool); depth++)
        {
            if (!type.IsNested || depth == Signatures.MaxDepth)
                return false;
            type = metadata.GetTypeDefinition(type.GetDeclaringType());
        }

        return true;
    }

    private static bool IsMarked(MetadataReader metadata, CustomAttributeHandleCollection attributes, bool onlyByTool) =>
        metadata.HasAttribute(attributes, "System.CodeDom.Compiler", "GeneratedCodeAttribute")
        || (!onlyByTool && metadata.HasAttribute(attributes, MetadataQueries.CompilerServices, "CompilerGeneratedAttribute"));
}
