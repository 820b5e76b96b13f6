using Weir.Checks;
using Weir.Flow;
using Weir.Testing;

namespace Weir.Tests;

public sealed class ConstantConditionTests
{
    private static readonly Rule Rule = Rules.All.Single(rule => rule.Name == "constant-condition");

    public static IEnumerable<object[]> Builds =>
        from name in (string[])["Numbers", "Nulls", "Places", "Lowerings", "Intended"]
        from optimize in (bool[])[false, true]
        from evidence in Enum.GetValues<Evidence>()
        select new object[] { name, optimize, evidence };

    [Theory]
    [MemberData(nameof(Builds))]
    public void FindsExactlyWhatIsMarked(string name, bool optimize, Evidence evidence) =>
        MarkedCase.Named(name).Verify(Rule, new CSharpCompiler { Optimize = optimize, Executable = name == "Places" }, evidence);
}
