using System.Diagnostics;
using Weir.Analyses;
using Weir.Ir;

namespace Weir;

/// <summary>A .NET program or its tests, which run as a process from a copy of their folder.</summary>
internal sealed class DotnetSubject : ISubject
{
    private const string ProbeFile = "Weir.Probes.dll";

    /// <summary>A scrambled run counts as endless after this many times the plain run's time, and this much more.</summary>
    private const int PatienceFactor = 10;
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(20);

    private readonly ResolvedInputs _inputs;
    private readonly VerifyOptions _options;
    private readonly EntryAssembly _entry;
    private readonly Rewriter _rewriter;
    private readonly RecordedInput _input;
    private readonly bool _staysBeside;
    private readonly string _probes;
    private RunFolder? _folder;
    private TimeSpan _plainTime;
    private bool _runsOnce;

    public DotnetSubject(string input, ResolvedInputs inputs, VerifyOptions options)
    {
        (_inputs, _options, _input) = (inputs, options, new RecordedInput(options.StandardInput));
        _entry = EntryAssembly.Find(input, inputs.Assemblies);
        _staysBeside = _entry.HasTests || ProjectBuild.IsProject(input);
        _probes = Path.Join(inputs.Scratch.Create(), ProbeFile);
        using (Stream source = typeof(DotnetSubject).Assembly.GetManifestResourceStream(ProbeFile)!, target =
            File.Create(_probes))
            source.CopyTo(target);
        IEnumerable<string> neighbours = inputs.Assemblies.Where(file => Path.GetDirectoryName(file) == _entry.Folder);
        _rewriter = Rewriter.Open(
            [.. _entry.With(options.Include).Union(neighbours)], new InputOptions { References = inputs.References });
    }

    public IProgram Program => _rewriter.Program;

    public IEnumerable<string> Warnings => [.. Program.Warnings, .. _inputs.Warnings, .. _folder?.Warnings ?? []];

    public string OriginalFolder => _entry.Folder;

    private RunFolder Folder => _folder ??= new RunFolder(_entry.Folder, _inputs.Scratch, _staysBeside);

    public IInstrumented Instrument(IReadOnlyList<Analysis> analyses)
    {
        _options.Inputs.Progress?.Invoke($"Instrumenting {Path.GetFileName(_entry.File)}");
        _runsOnce = !_options.Scramble && _options.Analyses.All(analyses.Contains);
        return new InstrumentedAssemblies(this, _rewriter, _probes, _inputs.Scratch.Create(), analyses, _options.Analyzer);
    }

    public Behaviour RunPlain()
    {
        Folder.Reset();
        long start = Stopwatch.GetTimestamp();
        Behaviour behaviour = Run(new ProgramProcess(_input, null, Timeout.InfiniteTimeSpan));
        _plainTime = Stopwatch.GetElapsedTime(start);
        return behaviour;
    }

    /// <summary>Sets up the folder for a run with the files in another in place of their originals, and gives its path.</summary>
    public string Install(string replacements)
    {
        Folder.Reset();
        Folder.Replace(Directory.GetFiles(replacements), _probes);
        return Folder.Root;
    }

    /// <summary>
    /// Runs what was installed. A program that runs only once gets the user's own input, which may be a terminal.
    /// </summary>
    public Behaviour RunInstalled(bool isScrambled) => Run(isScrambled
        ? new ProgramProcess(_input, null, _plainTime * PatienceFactor + LeastPatience)
        : new ProgramProcess(
            _runsOnce && _options.StandardInput is null
                ? null
                : _input, ProgramProcess.ShowingOn(_options.Output), Timeout.InfiniteTimeSpan));

    public void Dispose()
    {
        _folder?.Dispose();
        _rewriter.Dispose();
    }

    /// <summary>A test runner prints times, so of tests only the verdict is compared.</summary>
    private Behaviour Run(ProgramProcess process)
    {
        Behaviour behaviour = _entry.RunIn(Folder.Root, _options.Arguments, process.Run);
        return _entry.HasTests ? behaviour with { Output = default } : behaviour;
    }
}
