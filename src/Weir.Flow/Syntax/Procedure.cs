namespace Weir.Flow;

/// <summary>A whole program.</summary>
internal sealed class SyntaxTree(SourceText source)
{
    public SourceText Source { get; } = source;

    /// <summary>The procedures in source order, and then the main program.</summary>
    public List<Procedure> Procedures { get; } = [];

    public Procedure Main => Procedures[^1];

    public List<Selector> Selectors { get; } = [];

    /// <summary>What is legal but probably not meant, with its place.</summary>
    public List<string> Warnings { get; } = [];
}

/// <summary>A procedure, or the main program.</summary>
internal sealed class Procedure(Name name)
{
    public Name Name { get; set; } = name;

    /// <summary>Its place in <see cref="SyntaxTree.Procedures"/>.</summary>
    public int Index { get; set; }

    /// <summary>Its text, from <c>proc</c> to the closing brace. The main program is all the rest, and has none.</summary>
    public TextRange Range { get; set; }

    public List<Declaration> Declarations { get; } = [];

    /// <summary>The outermost statements.</summary>
    public List<Statement> Body { get; } = [];

    /// <summary>Every statement, at any depth, in source order.</summary>
    public List<Statement> Statements { get; } = [];

    /// <summary>The inputs, and then the other variables.</summary>
    public List<Variable> Variables { get; } = [];

    public List<Variable> Inputs { get; } = [];

    public List<Variable> Outputs { get; } = [];

    /// <summary>What each <see cref="Node.Origin"/> stands for. Origin 0 is no place at all.</summary>
    public List<Site?> Origins { get; } = [null];

    public bool HasGoto => Statements.Exists(statement => statement is Goto or IfGoto);

    /// <summary>The statement that runs first; null if there is none.</summary>
    public Statement? Entry => Body.Count > 0 ? Body[0] : null;
}

/// <summary>A node, and the statement that it is or is part of. A declaration is part of none.</summary>
internal sealed record Site(Node Node, Statement? Statement);

/// <summary>One name after <c>in</c>, <c>out</c> or <c>loc</c>. An input may have the links of a list or tree.</summary>
internal sealed record Declaration(Keyword Role, Name Name, bool IsTree, Name[] Links);

/// <summary>What a value can be.</summary>
[Flags]
internal enum ValueKinds : byte
{
    None = 0,
    Integer = 1,
    Pointer = 2,
    Any = Integer | Pointer,
}

/// <summary>Something that holds values. <see cref="KindInference"/> finds out which.</summary>
internal abstract class Holder(Name name) : Node(name.Range)
{
    public string Name { get; } = name.Text;

    /// <summary>Its place in <see cref="Procedure.Variables"/> or <see cref="SyntaxTree.Selectors"/>.</summary>
    public int Index { get; set; }

    /// <summary>Every kind of value that it holds in any run.</summary>
    public ValueKinds Kinds { get; set; }

    /// <summary>Whether its value, or a copy of it, is dereferenced or compared with <c>nil</c>.</summary>
    public bool IsUsedAsPointer { get; set; }

    /// <summary>The holders that its value is copied to.</summary>
    public List<Holder> CopiedTo { get; } = [];

    /// <summary>The holders whose values are copied to it.</summary>
    public List<Holder> CopiedFrom { get; } = [];
}

/// <summary>A variable. Its range is its declaration, or else its first use.</summary>
internal sealed class Variable(Name name) : Holder(name)
{
    /// <summary>The heap that an input can start with; null if it starts as an integer.</summary>
    public Shape? Shape { get; set; }
}

internal sealed class Selector(Name name) : Holder(name)
{
    /// <summary>Whether the cells of list and tree inputs can start with an integer in it.</summary>
    public bool IsData { get; set; }
}

/// <summary>
/// An acyclic, unshared list or tree. If it is not declared but inferred from uses, an integer is accepted too.
/// </summary>
internal sealed record Shape(bool IsTree, Selector[] Links, bool IsDeclared);
