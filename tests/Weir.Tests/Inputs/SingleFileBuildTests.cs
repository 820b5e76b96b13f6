using Weir.Testing;
using static Weir.Tests.InputFixtures;

namespace Weir.Tests;

/// <summary>These run the SDK's compiler.</summary>
public sealed class SingleFileBuildTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public SingleFileBuildTests() => folder.Write("Directory.Build.props", "This is not XML, so no build may read it.");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void LibraryCodeCompilesAndLeavesNothingBehind()
    {
        string source = folder.Write("é, a;b/my code, 1;2.cs", """
            static unsafe class Domain
            {
                static int Mainly(int* p) { int unused; return new List<int> { *p }.Sum(); }
            #if DEBUG && NET8_0_OR_GREATER
                static void InDebug() { }
            #endif
            }
            """);

        using var resolved = Resolve(source);

        string assembly = Assert.Single(resolved.Assemblies);
        Assert.Equal(["Mainly", "InDebug"], MethodsOf(assembly));
        Assert.True(File.Exists(Path.ChangeExtension(assembly, ".pdb")));
        Assert.Single(Directory.GetFileSystemEntries(Path.GetDirectoryName(source)!));
    }

    [Fact]
    public void TopLevelStatementsBecomeAProgramThatRuns()
    {
        string source = folder.Write("app.cs", """
            #!/usr/bin/env dotnet
            #if RELEASE && !DEBUG
            var debuggable = typeof(Program).Assembly.GetCustomAttributes(false).OfType<System.Diagnostics.DebuggableAttribute>();
            Console.WriteLine("optimised: " + !debuggable.Single().IsJITOptimizerDisabled);
            #endif
            """);

        using var resolved = InputResolver.Resolve([source], new InputOptions { Configuration = "Release" });

        Assert.Equal(["optimised: True"], DotnetSdk.Find(source).Run(folder.Root, resolved.Assemblies).Lines);
    }

    [Fact]
    public void AnErrorIsShownWithItsPlace() =>
        Assert.Contains("bröken.cs(2,19): error CS0103", Refusal(folder.Write("bröken.cs", "\nclass C { int x = y; }")));

    [Fact]
    public void DirectivesAreHonoured()
    {
        string source = folder.Write("app/lib.cs", """
            #:property DefineConstants=FROM_DIRECTIVE
            #if FROM_DIRECTIVE
            static unsafe class C { static int Read(int* p) => *p; }
            #endif
            """);

        using var resolved = Resolve(source);

        Assert.Contains("Read", MethodsOf(Assert.Single(resolved.Assemblies)));
        Assert.Single(Directory.GetFileSystemEntries(folder.PathOf("app")));
    }
}
