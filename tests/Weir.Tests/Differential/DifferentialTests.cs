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

        // Both arms read one variable, so nothing in SSA form uses what they read.
        "Log((a != 5 ? a : a) & 3);",

        // The caught exception waits in a new local, which needs its type.
        """
        Cell v1 = null, v2;
        if (v1 != null) v2 = null; else v2 = null;
        try { Log(a / b); } catch (Exception x) { LogObject(v2 ??= v2); }
        """,

        // The compiler compares a native integer with a negative 32-bit constant.
        "LogObject((nint)c is (nint)(-1) or (nint)(-243)); if ((nint)b is (nint)(-2) or (nint)(-1)) Log(a);",

        // Without the dead store both ways of a branch start the try. One of four neighbours is scrambled that far.
        .. Enumerable.Repeat("""
            object v = null;
            for (int i = 0; i < 2; i++)
            {
                Log(c);
                v = d < 7 ? "a" : null;
                try { Log(a / b); } catch (Exception) { Log(i); } finally { v = b; }
            }
            LogObject(v);
            """, 4),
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
