using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>
/// Compares a written assembly with its input. Mono.Cecil drops in silence what its model has no place for, such as the data of a
/// field whose size it cannot tell or the rarer parts of a marshalling descriptor, and that would be a changed program.
/// </summary>
internal static class MetadataLoss
{
    /// <summary>The tables that declare something. Those of references and signatures follow the code.</summary>
    private static readonly TableIndex[] Declarations =
    [
        TableIndex.TypeDef, TableIndex.Field, TableIndex.MethodDef, TableIndex.InterfaceImpl, TableIndex.Constant,
        TableIndex.CustomAttribute, TableIndex.FieldMarshal, TableIndex.DeclSecurity, TableIndex.ClassLayout,
        TableIndex.FieldLayout, TableIndex.Event, TableIndex.Property, TableIndex.MethodSemantics, TableIndex.MethodImpl,
        TableIndex.ImplMap, TableIndex.FieldRva, TableIndex.ExportedType, TableIndex.ManifestResource, TableIndex.NestedClass,
        TableIndex.GenericParam, TableIndex.GenericParamConstraint,
    ];

    /// <summary>What the output lacks or has changed; null if nothing.</summary>
    public static string? Find(MetadataReader input, MetadataReader output)
    {
        foreach (TableIndex table in Declarations)
        {
            if (input.GetTableRowCount(table) != output.GetTableRowCount(table))
                return $"rows of the {table} table";
        }

        return !AreAlike(Constants) ? "constants" : !AreAlike(MarshallingDescriptors) ? "marshalling descriptors" : null;

        bool AreAlike(Func<MetadataReader, IEnumerable<string>> list) =>
            list(input).Order(StringComparer.Ordinal).SequenceEqual(list(output).Order(StringComparer.Ordinal));
    }

    private static IEnumerable<string> Constants(MetadataReader metadata) =>
        Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.Constant))
            .Select(row => metadata.GetConstant(MetadataTokens.ConstantHandle(row)))
            .Select(constant => (char)constant.TypeCode + Convert.ToBase64String(metadata.GetBlobBytes(constant.Value)));

    private static IEnumerable<string> MarshallingDescriptors(MetadataReader metadata) =>
        Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.Param))
            .Select(row => metadata.GetParameter(MetadataTokens.ParameterHandle(row)).GetMarshallingDescriptor())
            .Concat(metadata.FieldDefinitions.Select(field => metadata.GetFieldDefinition(field).GetMarshallingDescriptor()))
            .Where(blob => !blob.IsNil)
            .Select(blob => Convert.ToBase64String(metadata.GetBlobBytes(blob)));
}
