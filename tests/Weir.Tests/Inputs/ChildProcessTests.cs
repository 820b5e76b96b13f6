using System.Diagnostics;
using Weir.Testing;

namespace Weir.Tests;

public class ChildProcessTests
{
    [Fact]
    public void AServerThatKeepsThePipesOpenIsNotWaitedFor()
    {
        if (OperatingSystem.IsWindows())
            return;

        // The stand-in for a build server lives as long as the folder, so until after the call has returned.
        using var folder = new TemporaryFolder();
        const string Script = """(while [ -d "$0" ]; do sleep 1; done) & echo "$1"; echo problem >&2; exit 3""";

        var output = ChildProcess.Run(new ProcessStartInfo("sh", ["-c", Script, folder.Root, "é, $HOME; \"b\""]));

        Assert.Equal(3, output.ExitCode);
        Assert.Equal(["é, $HOME; \"b\"", "problem"], output.Lines);
    }
}
