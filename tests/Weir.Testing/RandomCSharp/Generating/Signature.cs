namespace Weir.Testing;

/// <summary>A parameter, whose modifier is empty or one of <c>ref</c>, <c>in</c> and <c>out</c> with a space.</summary>
internal sealed record Parameter(string Modifier, CSharpType Type, string Name)
{
    public const string Ref = "ref ", In = "in ", Out = "out ";

    public Variable Variable => new(Name, Type, Modifier == In ? Access.Read : Access.Reference);

    public override string ToString() => $"{Modifier}{Type} {Name}";
}

/// <summary>The head of a generated method. The first parameter is an <c>int</c>.</summary>
internal sealed record Signature(string Name, CSharpType? Result, Parameter[] Parameters)
{
    public static Signature Test { get; } = new("Test", null,
    [
        new("", CSharpType.Int, "a"), new("", CSharpType.Int, "b"), new("", CSharpType.Long, "c"), new("", CSharpType.UInt, "d"),
        new("", CSharpType.Double, "e"),
    ]);

    public bool IsGeneric => Parameters.Any(parameter => parameter.Type == CSharpType.Parameter);

    public static Signature Random(Dice dice, CSharpType[] numbers)
    {
        List<Parameter> parameters = [new("", CSharpType.Int, dice.Name("p"))];
        for (int count = dice.Between(1, 3); count > 0; count--)
        {
            var type = dice.Chance(0.7) ? dice.Pick<CSharpType>(numbers)
                : dice.Pick(CSharpType.Pair, CSharpType.Cell, CSharpType.Bool, CSharpType.Int.Array);
            string modifier = dice.Pick("", "", "", Parameter.Ref, Parameter.Ref, Parameter.In, Parameter.Out);
            parameters.Add(new(modifier, type, dice.Name("p")));
        }

        if (dice.Chance(0.25))
            parameters.Add(new("", CSharpType.Parameter, dice.Name("p")));
        return new(dice.Name("M"), dice.Pick([.. numbers, CSharpType.Bool, CSharpType.Pair]), [.. parameters]);
    }

    public override string ToString() => IsGeneric
        ? $"static {Result} {Name}<T>({string.Join<Parameter>(", ", Parameters)}) where T : ICounter"
        : $"static {Result?.Name ?? "void"} {Name}({string.Join<Parameter>(", ", Parameters)})";
}
