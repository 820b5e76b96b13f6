namespace Weir.Ir;

/// <summary>An op of a <see cref="Body"/>, and the value that it computes.</summary>
/// <param name="Index">Its place in <see cref="Body.Ops"/>.</param>
public readonly record struct ValueId(int Index)
{
    /// <summary>No value.</summary>
    public static ValueId None => new(-1);

    /// <summary>Whether this is <see cref="None"/>.</summary>
    public bool IsNone => Index < 0;

    /// <inheritdoc/>
    public override string ToString() => IsNone ? "_" : $"%{Index}";
}

/// <summary>A basic block. Both forms of a method have the same blocks.</summary>
/// <param name="Index">Its node in <see cref="ControlFlow.Graph"/>.</param>
public readonly record struct BlockId(int Index)
{
    /// <summary>No block.</summary>
    public static BlockId None => new(-1);

    /// <summary>Where every run starts. No edge leads to it.</summary>
    public static BlockId Entry => new(0);

    /// <summary>Whether this is <see cref="None"/>.</summary>
    public bool IsNone => Index < 0;

    /// <inheritdoc/>
    public override string ToString() => IsNone ? "_" : $"b{Index}";
}

/// <summary>A variable of a method.</summary>
/// <param name="Index">Its place in <see cref="Body.Slots"/>.</param>
public readonly record struct SlotId(int Index)
{
    /// <summary>No slot.</summary>
    public static SlotId None => new(-1);

    /// <summary>Whether this is <see cref="None"/>.</summary>
    public bool IsNone => Index < 0;

    /// <inheritdoc/>
    public override string ToString() => IsNone ? "_" : $"${Index}";
}

/// <summary>A protected region or a handler.</summary>
/// <param name="Index">Its place in <see cref="ControlFlow.Regions"/>.</param>
public readonly record struct RegionId(int Index)
{
    /// <summary>No region: the method's outermost level.</summary>
    public static RegionId None => new(-1);

    /// <summary>Whether this is <see cref="None"/>.</summary>
    public bool IsNone => Index < 0;

    /// <inheritdoc/>
    public override string ToString() => IsNone ? "_" : $"r{Index}";
}

/// <summary>A method of an <see cref="IProgram"/>.</summary>
/// <param name="Index">From 0 up to <see cref="IProgram.MethodCount"/>.</param>
public readonly record struct MethodId(int Index);

/// <summary>A type, field, callee, signature or string literal, which only the front end can interpret.</summary>
/// <param name="Handle">The front end's number for it, unique in the program. Two handles may name one thing.</param>
public readonly record struct Symbol(long Handle);
