using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// One thread's place of work: it holds one method at a time, and computes its forms and solutions when they are first asked
/// for. All of them reuse their memory for the next method, so none may be kept past <see cref="Load"/>.
/// </summary>
public sealed class Workspace
{
    private readonly IBodyReader _reader;
    private readonly BodyBuilder _builder = new();
    private readonly SsaForm _ssa = new();
    private Solution?[] _solutions = [];
    private ISourceMap? _source;
    private StatementMap? _statements;
    private long _version;
    private bool _hasSsa;

    /// <summary>A workspace for a program's methods.</summary>
    public Workspace(IProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        (Program, _reader) = (program, program.CreateReader());
    }

    /// <summary>The program.</summary>
    public IProgram Program { get; }

    /// <summary>The solver, with its strategy and budget.</summary>
    public Solver Solver { get; } = new();

    /// <summary>The method that is loaded.</summary>
    public MethodId Method { get; private set; }

    /// <summary>Its number of instructions in the input.</summary>
    public int Instructions { get; private set; }

    /// <summary>Whether any analysis of it has exhausted its budget.</summary>
    public bool IsDegraded { get; internal set; }

    /// <summary>Its slot form.</summary>
    public Body Body => _builder.Body;

    /// <summary>Its SSA form.</summary>
    public SsaForm Ssa
    {
        get
        {
            if (!_hasSsa)
                _ssa.Build(Body);
            _hasSsa = true;
            return _ssa;
        }
    }

    /// <summary>Its places and names.</summary>
    public ISourceMap Source => _source ??= Program.SourceMapOf(Method);

    /// <summary>Its statements.</summary>
    public StatementMap Statements => _statements ??= new StatementMap(Body, Source);

    /// <summary>What its set analyses are about.</summary>
    internal Universes Universes => field ??= new Universes(this);

    /// <summary>Under <see cref="Strategy.Chaotic"/>, the ops of the statements or blocks that a round starts with.</summary>
    internal IReadOnlyList<ValueId[]>? ChaoticOrder { get; set; }

    /// <summary>Reads a method that has a body. Returns this object.</summary>
    /// <exception cref="InvalidBodyException">The method's code breaks the rules of its format.</exception>
    public Workspace Load(MethodId method, View view = View.Source)
    {
        (Method, Instructions, IsDegraded, _source) = (method, 0, false, null);
        ForgetForms();
        Instructions = _reader.Read(method, view, _builder);
        return this;
    }

    /// <summary>The solution of an analysis for the loaded method.</summary>
    public TSolution Solve<TSolution>(Analysis<TSolution> analysis)
        where TSolution : Solution => (TSolution)Solve((Analysis)analysis);

    /// <summary>The solution of an analysis for the loaded method.</summary>
    public Solution Solve(Analysis analysis)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        Buffers.Reserve(ref _solutions, analysis.Index + 1);
        Solution solution = _solutions[analysis.Index] ??= analysis.CreateSolution(this);
        if (solution.Version != _version)
        {
            solution.Solve();
            solution.Version = _version;
            IsDegraded |= solution.Effort.Exhausted;
        }

        return solution;
    }

    /// <summary>Forgets all that was derived from <see cref="Body"/>, which has changed.</summary>
    internal void ForgetForms()
    {
        (_hasSsa, _statements) = (false, null);
        _version++;
        Universes.Forget();
    }

    /// <summary>Forgets the solutions but keeps the forms, so that the same work can be done with another strategy.</summary>
    internal void ForgetSolutions() => _version++;
}
