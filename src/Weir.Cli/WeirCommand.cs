using System.CommandLine;

namespace Weir.Cli;

/// <summary>A command, with the arguments that every command takes.</summary>
internal abstract class WeirCommand : Command
{
    /// <summary><paramref name="formats"/> are those of <c>--format</c>, besides text and json.</summary>
    protected WeirCommand(string name, string description, params string[] formats)
        : base(name, description)
    {
        Formats = ["text", "json", .. formats];
        Format = new("--format")
        {
            Description = "The form of the results; by default as -o ends, or text.",
            HelpName = string.Join('|', Formats),
        };
        Arguments.Add(Inputs);
        foreach (Option option in (Option[])[Format, Output, Method, Threads, Reference, Configuration, NoBuild, ClosedWorld,
            NoCache, VerifyIr])
            Options.Add(option);
    }

    public Argument<string[]> Inputs { get; } = new("input")
    {
        Description = "A .dll or .exe, a folder of them, a .nupkg, a project or solution, a .cs file or a .flow file.",
        Arity = ArgumentArity.OneOrMore,
    };

    public string[] Formats { get; }

    public Option<string> Format { get; }

    public Option<string> Output { get; } =
        new("--output", "-o") { Description = "Write the results to this file.", HelpName = "file" };

    public Option<string[]> Method { get; } =
        new("--method") { Description = "Only methods whose Namespace.Type.Method matches; * stands for any text. Can be repeated.", HelpName = "glob" };

    public Option<string> Threads { get; } =
        new("--threads") { Description = "The number of threads; all cores by default.", HelpName = "n" };

    public Option<string[]> Reference { get; } =
        new("--reference") { Description = "A dependency, or a folder of them, that is not found by itself. Can be repeated.", HelpName = "path" };

    public Option<string> Configuration { get; } =
        new("--configuration", "-c") { Description = "How projects and .cs files are built; Debug by default.", HelpName = "name" };

    public Option<bool> NoBuild { get; } = new("--no-build") { Description = "Read what a project last built." };

    public Option<bool> ClosedWorld { get; } =
        new("--closed-world") { Description = "Promise that the input holds every caller. Facts within one method do not depend on it." };

    public Option<bool> NoCache { get; } =
        new("--no-cache") { Description = "Use no cache. Facts within one method are never cached." };

    public Option<bool> VerifyIr { get; } = new("--verify-ir") { Description = "Check Weir's own IR of every method." };

    /// <summary>Whether <c>-o</c> names the file for the report, and not something else that the command makes.</summary>
    public virtual bool OutputIsReport => true;

    /// <summary>Whether what follows <c>--</c> is for the user's program, and not more inputs.</summary>
    public virtual bool PassesArguments => false;

    public abstract ExitCode Run(Invocation invocation);

    /// <summary>Adds a command's own options, which its help lists before the common ones.</summary>
    protected void AddOwn(params Option[] options)
    {
        for (int i = 0; i < options.Length; i++)
            Options.Insert(i, options[i]);
    }

    /// <summary>For a command that reads no assemblies: its help leaves out the options that concern only those.</summary>
    protected void TakesOneFile(string description)
    {
        Inputs.Description = description;
        foreach (Option option in (Option[])[Method, Threads, Reference, Configuration, NoBuild, ClosedWorld, NoCache, VerifyIr])
            option.Hidden = true;
    }
}
