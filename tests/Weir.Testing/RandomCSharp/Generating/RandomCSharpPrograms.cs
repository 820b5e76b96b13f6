namespace Weir.Testing;

/// <summary>
/// Seeded random C# programs that compile, end and are deterministic. Every loop and backward jump spends a counter that nothing
/// else assigns, and a method calls only earlier ones. No address, hash code or NaN payload is observed.
/// </summary>
public static class RandomCSharpPrograms
{
    private const int Runs = 6;

    /// <summary>
    /// A program of about <paramref name="size"/> statements, and a few more that log its variables at the end.
    /// </summary>
    public static CSharpProgram Generate(int seed, int size = 32)
    {
        var dice = new Dice(seed);

        // With few types in one program, its variables meet in the same expressions.
        CSharpType[] numbers = [CSharpType.Int, .. Enumerable.Range(0, 3).Select(_ => dice.Pick<CSharpType>(CSharpType.Numbers))];
        var methods = new List<Signature>();
        var written = new List<Node>();
        int helpers = dice.Between(0, 2), helperSize = size / 6;
        for (int i = 0; i < helpers; i++)
        {
            var signature = Signature.Random(dice, numbers);
            written.Add(new MethodGenerator(dice, numbers, [.. methods], signature).Write(helperSize));
            methods.Add(signature);
        }

        Node test = new MethodGenerator(dice, numbers, [.. methods], Signature.Test).Write(size - (helpers * helperSize));

        // Drawn last, the inputs fall on and beside the constants that the program compares with.
        Node inputs = Node.List(
            Enumerable.Range(0, Runs).Select(_ => Node.Fragment($"+ \"{Input()} {Input()} {Input()} {Input()} {Input()};\"")));
        return new CSharpProgram(Node.Fragment($"const string Inputs = \"\"\n{inputs};\n{Node.List(written)}\n{test}"));

        long Input() => (long)dice.AnyNumberSoFar();
    }
}
