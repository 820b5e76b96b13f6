using Weir.Testing;

namespace Weir.Tests;

public class DifferentialTests
{
    /// <summary>Random programs that once failed, shrunk. Each is the body of <c>Test</c>.</summary>
    private static readonly string[] Regressions =
    [
        // A filter and a finally make a loop with a side entry, and no code can run on its edges.
        """
        int? v1 = a;
        ref int? v2 = ref v1;
        int[] v3 = new int[4];
        for (int i = 0; i <= 0; i++)
        {
            try { try { Log(a / b); } finally { Log(i); } }
            catch (Exception) when ((v3[0] += 2) != 4) { }
        }
        try { try { throw new Fault(b); } finally { Log(1); } }
        catch (Fault x) when (v2 is int n && n > 0) { using (new Guard(x.Code)) { } }
        """,
    ];

    [Fact]
    public void ProgramsThatOnceFailedSurviveEveryTransformation()
    {
        var programs = Regressions.Select(body => CSharpProgram.OfBody(body, "1 0 3 4 5; 7 2 -1 4294967295 -3; 0 -1 0 0 0;"));

        Assert.Empty(DifferentialTester.Check([.. programs], Transformations.All));
    }

    [Fact]
    public void RandomProgramsSurviveEveryTransformation()
    {
        var programs = Enumerable.Range(0, 100).Select(seed => RandomCSharpPrograms.Generate(seed));

        if (DifferentialTester.Check([.. programs], Transformations.All) is [var first, ..] failures)
            Assert.Fail($"{failures.Count} failed. The first, shrunk: {DifferentialTester.Shrink(first)}");
    }
}
