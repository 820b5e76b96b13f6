using Weir.Ir;

namespace Weir.Flow;

/// <summary>The <see cref="Symbol"/> handles of a program. A procedure's is the index of its <see cref="MethodId"/>.</summary>
internal static class Symbols
{
    /// <summary>The one type of all cells.</summary>
    public const long Cell = 1L << 32;

    private const long FirstSelector = 2L << 32;

    public static long Of(Procedure procedure) => procedure.Index;

    public static long Of(Selector selector) => FirstSelector + selector.Index;

    public static string? Describe(SyntaxTree tree, in Op op) => op.Code switch
    {
        Opcode.Call => tree.Procedures[(int)op.Immediate].Name.Text,
        Opcode.LoadField or Opcode.StoreField => tree.Selectors[(int)(op.Immediate - FirstSelector)].Name,
        Opcode.New => "cell",
        _ => null,
    };
}
