using Weir.Ir;
using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

public sealed class ProgramLoaderTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SeveralInputsFormOneProgramWithAllTheirWarnings()
    {
        folder.Write("App.dll", Managed("App", "Start"));
        string launcher = folder.Write("App.exe", Native());
        string package = folder.Write("lib.nupkg", Zip(("lib/net10.0/Lib.dll", Managed("Lib", "Help"))));

        using var program = ProgramLoader.Open([launcher, package]);

        Assert.Equal(["Sample.Start", "Sample.Help"], NamesIn(program).Where(name => !name.Contains("ctor")));
        Assert.Contains(program.Warnings, warning => warning.Contains("native launcher"));
    }

    [Fact]
    public void AFileThatIsNamedIsNeverPassedOver()
    {
        string good = folder.Write("Good.dll", Managed("Good"));
        string reference = folder.Write("Contract.dll", Managed("Contract", isReference: true));

        Assert.Contains("reference assembly", Assert.Throws<InputException>(() => ProgramLoader.Open([good, reference])).Message);
    }

    [Fact]
    public void AFlowFileGoesToItsOwnFrontEnd()
    {
        using var program = ProgramLoader.Open(Repository.Textbook("factorial"));

        Assert.IsType<Weir.Flow.FlowProgram>(program);
    }

    private static string[] NamesIn(IProgram program) =>
        [.. Enumerable.Range(0, program.MethodCount).Select(index => program.NameOf(new MethodId(index)))];
}
