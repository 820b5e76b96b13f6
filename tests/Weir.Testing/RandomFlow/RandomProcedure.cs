namespace Weir.Testing;

/// <summary>
/// Writes one random procedure, or the main program if <paramref name="index"/> is <paramref name="procedures"/>. Each
/// <c>while</c> counts its rounds, each backward jump burns <c>fuel</c>, and each call lowers <c>depth</c>; no random statement
/// assigns those.
/// </summary>
internal sealed class RandomProcedure(Random random, FlowFeatures features, int index, int procedures)
{
    private const int MaxNesting = 3;

    private readonly RandomExpressions _expressions = new(random, features);
    private readonly List<string> _lines = [];

    /// <summary>The lines that a jump may land on, which leaves out those behind a guard.</summary>
    private readonly List<int> _targets = [];

    /// <summary>The jumps that still need their label.</summary>
    private readonly List<(int Line, bool IsBackward)> _jumps = [];
    private int _nesting;
    private int _loops;

    private bool IsMain => index == procedures;

    public List<string> Write(int size)
    {
        if (!IsMain)
            _lines.Add($"proc p{index} {{");
        Declare();
        Statements(size);
        ResolveJumps();
        if (!IsMain)
            _lines.Add("}");
        return _lines;
    }

    private bool Has(FlowFeatures wanted) => features.HasFlag(wanted);

    private string Target() => _expressions.Pick("x", "y", "z", "x", "y", "z", "a", "b", "c");

    private string Pointer() => _expressions.Pick("p", "q");

    private void Add(string line) => _lines.Add(new string(' ', 2 * (_nesting + (IsMain ? 0 : 1))) + line);

    private void Declare()
    {
        bool heap = Has(FlowFeatures.Heap);
        string[] counters = Has(FlowFeatures.Loops | FlowFeatures.Structured) ? ["i", "j"] : [];
        string[] fuel = Has(FlowFeatures.Loops | FlowFeatures.Gotos) ? ["fuel"] : [];
        string[] pointers = !heap ? [] : IsMain ? ["p", "q"] : ["q"];
        string[] mixed = Has(FlowFeatures.Heap | FlowFeatures.Traps) ? ["m"] : [];
        string shared = heap && !IsMain ? ", p" : "";
        Add($"in {(IsMain ? "" : "depth, ")}a, b, c{shared}; out x, "
            + $"y{shared}; loc {string.Join(", ", ["z", .. counters, .. fuel, .. pointers, .. mixed])};");

        _expressions.Variables.AddRange(["a", "b", "c"]);
        foreach (string name in (string[])["x", "y", "z"])
        {
            Add($"{name} := {(random.Next(2) == 0 ? _expressions.Constant() : _expressions.Value())};");
            _expressions.Variables.Add(name);
        }

        _expressions.Variables.AddRange(counters);
        foreach (string name in counters.Concat(mixed))
            Add($"{name} := 0;");
        foreach (string name in fuel)
            Add($"{name} := {random.Next(2, 8)};");
        foreach (string name in pointers)
            Add($"{name} := nil;");
    }

    private void Statements(int size)
    {
        while (size > 0)
        {
            _targets.Add(_lines.Count);
            size -= Statement(size);
        }
    }

    /// <summary>Writes one statement, and returns how much of the size it took.</summary>
    private int Statement(int size)
    {
        bool nests = Has(FlowFeatures.Structured) && _nesting < MaxNesting && size > 1;
        int inner = nests ? random.Next(1, Math.Min(size, 9)) : 0;
        switch (random.Next(24))
        {
            case < 3 when nests:
                If(inner);
                return 1 + inner;
            case 3 or 4 when nests && Has(FlowFeatures.Loops) && _loops < 2:
                While(inner);
                return 1 + inner;
            case >= 5 and < 9 when Has(FlowFeatures.Gotos):
                Goto();
                break;
            case 9 or 10 when _loops > 0:
                Guarded(_expressions.Condition(), _expressions.Pick("break;", "continue;"));
                break;
            case 11 or 12 when procedures > 0 && (index > 0 || Has(FlowFeatures.Recursion)):
                Call();
                break;
            case >= 13 and < 19 when Has(FlowFeatures.Heap):
                HeapStatement();
                break;
            case 19 when Has(FlowFeatures.Reads):
                Add($"read {Target()};");
                break;
            case 20:
                Add(random.Next(5) == 0 ? "skip;" : $"print {_expressions.Value()};");
                break;
            default:
                Add($"{Target()} := {_expressions.Value()};");
                break;
        }

        return 1;
    }

    private void Block(int size)
    {
        _nesting++;
        Statements(size);
        _nesting--;
    }

    private void If(int size)
    {
        Add($"if {_expressions.Condition()} {{");
        while (size > 1 && random.Next(2) == 0)
        {
            int part = random.Next(1, size);
            Block(part);
            size -= part;
            bool isLast = random.Next(3) > 0;
            Add(isLast ? "} else {" : $"}} else if {_expressions.Condition()} {{");
            if (isLast)
                break;
        }

        Block(size);
        Add("}");
    }

    private void While(int size)
    {
        string counter = _loops++ == 0 ? "i" : "j";
        Add($"{counter} := {random.Next(-1, 2)};");
        string bound = Has(FlowFeatures.AllOperators) && random.Next(3) == 0 ? $"({Target()} & 3)" : $"{random.Next(1, 6)}";
        string further = Has(FlowFeatures.AllOperators) && random.Next(4) == 0 ? $" and ({_expressions.Condition()})" : "";
        Add($"while {counter} < {bound}{further} {{");
        Add($"  {counter} := {counter} + {_expressions.Pick("1", "1", "2")};");
        Block(size);
        Add("}");
        _loops--;
    }

    private void Goto()
    {
        bool isBackward = Has(FlowFeatures.Loops) && random.Next(5) < 2;
        if (isBackward)
            Add("fuel := fuel - 1;");
        _jumps.Add((_lines.Count, isBackward));
        string further = Has(FlowFeatures.AllOperators) && random.Next(2) == 0 ? $" and ({_expressions.Condition()})" : "";
        Add(isBackward ? $"if fuel > 0{further} goto " : random.Next(8) == 0 ? "goto " : $"if {_expressions.Condition()} goto ");
    }

    private void ResolveJumps()
    {
        var labelled = new HashSet<int>();
        foreach (var (line, isBackward) in _jumps)
        {
            int following = ~_targets.BinarySearch(line) is >= 0 and int next ? next : _targets.BinarySearch(line) + 1;
            int choice = isBackward ? random.Next(Math.Max(0, following - 10), following) : following + random.Next(7);
            _lines[line] += choice < _targets.Count ? $"L{choice};" : "end;";
            if (choice < _targets.Count && labelled.Add(choice))
            {
                string target = _lines[_targets[choice]];
                _lines[_targets[choice]] = target.Insert(target.Length - target.TrimStart().Length, $"L{choice}: ");
            }
        }
    }

    private void Guarded(string condition, string statement)
    {
        if (Has(FlowFeatures.Structured))
        {
            Add($"if {condition} {{");
            Add($"  {statement}");
            Add("}");
            return;
        }

        string label = $"G{_lines.Count}";
        Add($"if not ({condition}) goto {label};");
        Add(statement);
        Add($"{label}: skip;");
    }

    private void Call()
    {
        int callee = random.Next(Has(FlowFeatures.Recursion) ? procedures : index);
        string values = string.Join(", ",
            Enumerable.Range(0, 3).Select(_ => random.Next(3) == 0 ? _expressions.Constant() : _expressions.Value()));
        string Cell() => Has(FlowFeatures.Heap) ? $", {Pointer()}" : "";
        string call =
            $"p{callee}({(IsMain ? $"{random.Next(3)}" : "depth - 1")}, {values}{Cell()}, {Target()}, {Target()}{Cell()});";
        if (IsMain || !Has(FlowFeatures.Recursion))
            Add(call);
        else
            Guarded("depth > 0", call);
    }

    private void HeapStatement()
    {
        string pointer = Pointer();
        switch (random.Next(Has(FlowFeatures.Traps) ? 11 : 8))
        {
            case < 3:
                Add($"malloc {pointer};");
                Add($"{pointer}.val := {_expressions.Value()};");
                break;
            case 3:
                Add($"{pointer} := {_expressions.Pick("p", "q", "nil")};");
                break;
            case 4:
                Add($"{Target()} := {pointer} {_expressions.Pick("=", "!=")} {_expressions.Pick("p", "q", "nil")};");
                break;
            case < 8:
                Guarded($"{pointer} != nil", Access(pointer));
                break;
            case 8:
                Add(Access(_expressions.Pick(pointer, pointer, "m")));
                break;
            default:
                Add(_expressions.Pick($"m := {pointer};", $"m := {Target()};", "x := m = 0;", $"y := m != {pointer};", "z := "
                    + "not m;", "print m;", "z := m + 1;"));
                break;
        }
    }

    private string Access(string pointer) => _expressions.Pick(
        $"{pointer}.next := {Pointer()};",
        $"{Pointer()} := {pointer}.next;",
        $"{pointer}.val := {_expressions.Value()};",
        $"{Target()} := {pointer}.val + 1;",
        $"print {pointer};");
}
