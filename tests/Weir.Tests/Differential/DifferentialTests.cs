using Weir.Testing;

namespace Weir.Tests;

public class DifferentialTests
{
    [Fact]
    public void RandomProgramsSurviveEveryTransformation()
    {
        var programs = Enumerable.Range(0, 100).Select(seed => RandomCSharpPrograms.Generate(seed));

        if (DifferentialTester.Check([.. programs], Transformations.All) is [var first, ..] failures)
            Assert.Fail($"{failures.Count} failed. The first, shrunk: {DifferentialTester.Shrink(first)}");
    }
}
