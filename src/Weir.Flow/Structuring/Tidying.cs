namespace Weir.Flow;

/// <summary>
/// Gives nested statements the form that a person would: no empty first arm, no <c>else</c> after a jump, and a loop's first test
/// in its <c>while</c>. It recurses on the nesting, which <see cref="Nesting"/> bounds.
/// </summary>
internal static class Tidying
{
    public static List<Code> Tidy(List<Code> block)
    {
        List<Code> tidy = [];
        foreach (Code code in block)
        {
            if (code is IfCode choice)
                AddChoice(tidy, choice.Test, Tidy(choice.Then), Tidy(choice.Else));
            else if (code is WhileCode loop)
                tidy.Add(Loop(Tidy(loop.Body)));
            else if ((code is DeferredCode deferred ? deferred.Resolve() : code) is { } kept)
                tidy.Add(kept);
        }

        return tidy;
    }

    private static void AddChoice(List<Code> block, Test test, List<Code> first, List<Code> second)
    {
        if (Urgency(second) > Urgency(first) && test.Opposite() is { } opposite)
            (test, first, second) = (opposite, second, first);
        bool leaves = first is [.., JumpCode];
        block.Add(new IfCode(test, first, leaves ? [] : second));
        block.AddRange(leaves ? second : []);
    }

    /// <summary>How much an arm gains by being the first.</summary>
    private static int Urgency(List<Code> arm) => arm switch
    {
        [JumpCode jump] => jump == JumpCode.Break ? 4 : 3,
        [.., JumpCode] => 2,
        [] => 0,
        _ => 1,
    };

    private static WhileCode Loop(List<Code> body) => body switch
    {
        [IfCode { Then: [var only], Else: [] } exit, ..] when only.Equals(JumpCode.Break) && exit.Test.Opposite() is { } stays =>
            new(stays.Term, body[1..]),
        [IfCode { Else: [var only] } stay, ..] when only.Equals(JumpCode.Break) =>
            new(stay.Test.Term, [.. stay.Then, .. body[1..]]),
        _ => new(Term.True, body),
    };
}
