using System.Reflection;
using System.Reflection.Emit;
using BlockKind = Weir.Testing.ProtectedRegions.BlockKind;

namespace Weir.Testing;

/// <summary>
/// Checks one method by abstract interpretation of its evaluation stack (ECMA-335, III.1.7 and III.1.8), with the runtime's own
/// reflection for its types. It demands correct code, not verifiable code: pointers are allowed, and access rights and the escape
/// of references are not checked. It ends because a stack entry only ever gains types, of which the method names finitely many.
/// </summary>
internal sealed partial class IlTypeChecker
{
    private readonly MethodBase _method;
    private readonly MethodBody _body;
    private readonly Type[] _typeArguments;
    private readonly Type[] _methodArguments;
    private readonly Type[] _arguments;
    private readonly Type[] _locals;
    private readonly List<IlInstruction> _code;
    private readonly Dictionary<int, int> _indexAt;
    private readonly ProtectedRegions _regions;
    private readonly StackType[]?[] _before;
    private readonly SortedSet<int> _pending = [];
    private readonly List<StackType> _stack = [];
    private IlInstruction _current;

    public IlTypeChecker(MethodBase method)
    {
        (_method, _body) = (method, method.GetMethodBody()!);
        _typeArguments = method.DeclaringType?.GetGenericArguments() ?? [];
        _methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : [];
        _arguments = [.. method.IsStatic ? [] : (Type[])[ThisOf(method.DeclaringType!)], .. ParametersOf(method)];
        _locals = [.. _body.LocalVariables.Select(local => local.LocalType)];
        _code = IlInstruction.Decode(_body.GetILAsByteArray()!);
        _current = _code.Count > 0 ? _code[0] : throw new InvalidProgramException("there is no code");
        _indexAt = _code.Index().ToDictionary(pair => pair.Item.Offset, pair => pair.Index);
        _regions = new ProtectedRegions(
            _body.ExceptionHandlingClauses, offset => _indexAt.ContainsKey(offset) || offset == _code[^1].End);
        _before = new StackType[]?[_code.Count];
    }

    /// <exception cref="InvalidProgramException">The method breaks a rule; the message says where and which.</exception>
    public void Check()
    {
        Require(_regions.CheckTransfer(-1, 0, isLeave: false) is null, "the method starts in a handler");
        Reach(0);
        foreach (ExceptionHandlingClause clause in _body.ExceptionHandlingClauses)
        {
            _stack.Clear();
            if (clause.Flags is ExceptionHandlingClauseOptions.Clause or ExceptionHandlingClauseOptions.Filter)
                Push(StackType.Boxed(clause.Flags == ExceptionHandlingClauseOptions.Clause ? clause.CatchType! : typeof(object)));
            Reach(clause.HandlerOffset);
            if (clause.Flags == ExceptionHandlingClauseOptions.Filter)
                Reach(clause.FilterOffset);
        }

        while (_pending.Count > 0)
        {
            int index = _pending.Min;
            _pending.Remove(index);
            Step(index);
        }

        CheckSinglePass();
    }

    private static Type ThisOf(Type type) => type.IsValueType ? type.MakeByRefType() : type;

    private static Type[] ParametersOf(MethodBase method) =>
        Array.ConvertAll(method.GetParameters(), parameter => parameter.ParameterType);

    private static Type ResultOf(MethodBase method) => (method as MethodInfo)?.ReturnType ?? typeof(void);

    private void Step(int index)
    {
        _current = _code[index];
        _stack.Clear();
        _stack.AddRange(_before[index]!);
        CheckPrefixes(index);
        if (!(Control() || Arithmetic() || Memory() || Objects()))
            Fail("this instruction is not known to the check");

        foreach (int target in _current.FallsThrough ? [.. _current.Targets, _current.End] : _current.Targets)
        {
            if (_regions.CheckTransfer(_current.Offset, target, _current.Stem == "leave") is { } fault)
                Fail(fault);
            Reach(target);
        }
    }

    private void Reach(int offset)
    {
        Require(_indexAt.TryGetValue(offset, out int index), "control goes where no instruction starts");
        Require(_stack.Count == 0 || !_regions.StartsTry(offset), "the stack is not empty at the start of a try block");
        if (_before[index] is not { } known)
        {
            _before[index] = [.. _stack];
            _pending.Add(index);
            return;
        }

        if (known.Length != _stack.Count)
            Fail($"the stack has {_stack.Count} entries, but {known.Length} on another path to IL_{offset:x4}");
        for (int i = 0; i < known.Length; i++)
        {
            StackType merged = known[i].Merge(_stack[i]) ?? throw Error($"{_stack[i]} meets {known[i]} at IL_{offset:x4}");
            if (merged != known[i])
                _pending.Add(index);
            known[i] = merged;
        }
    }

    /// <summary>One pass from the first instruction to the last must tell the stack at each (III.1.7.5).</summary>
    private void CheckSinglePass()
    {
        HashSet<int> announced = [0];
        for (int i = 0; i < _code.Count; i++)
        {
            _current = _code[i];
            if (_before[i] is { Length: > 0 } && !announced.Contains(_current.Offset))
                Require(_regions.StartsHandler(_current.Offset), "only a backward branch leads here, so the stack must be empty");
            Require(_current.Targets.All(_indexAt.ContainsKey), "control goes where no instruction starts");
            announced.UnionWith(_current.Targets);
            if (_current.FallsThrough)
                announced.Add(_current.End);
        }
    }

    private void CheckPrefixes(int index)
    {
        foreach (var (prefix, operand) in _current.Prefixes)
        {
            bool accessesMemory =
                _current.Stem is "ldind" or "stind" or "ldfld" or "stfld" or "ldobj" or "stobj" or "initblk" or "cpblk";
            bool fits = prefix.Name switch
            {
                "volatile." => accessesMemory || _current.Stem is "ldsfld" or "stsfld",
                "unaligned." => accessesMemory && operand is 1 or 2 or 4,
                "readonly." => _current.Stem == "ldelema"
                    || (_current.Stem is "call" or "callvirt" && Callee() is { Name: "Address", DeclaringType.IsArray: true }),
                "constrained." => _current.Stem == "callvirt" || (_current.Stem is "call" or "ldftn" && Callee().IsStatic),
                _ => _current.Stem is "call" or "callvirt" or "calli" && index + 1 < _code.Count
                    && _code[index + 1].Code == OpCodes.Ret,
            };
            Require(
                fits && _current.Prefixes.Count(other => other.Code == prefix) == 1, $"the prefix {prefix.Name} is out of place");
        }
    }

    private bool Control()
    {
        switch (_current.Stem)
        {
            case "nop" or "break" or "br":
                break;
            case "brtrue" or "brfalse":
                Pop(value => value.Kind is not (StackKind.Float or StackKind.Value), "an integer or a reference");
                break;
            case "switch":
                PopIndex();
                break;
            case "leave":
                _stack.Clear();
                break;
            case "ret" or "jmp":
                if (_current.Stem == "ret" && ResultOf(_method) != typeof(void))
                    Pop(ResultOf(_method));
                Require(_stack.Count == 0, "the stack is not empty");
                Require(!_regions.Around(_current.Offset).Any(), "a protected region or handler is left only by leave");
                break;
            case "throw":
                PopReference();
                break;
            case "rethrow":
                Require(EnclosingHandler() is { Kind: BlockKind.Catch }, "this is not in a catch handler");
                break;
            case "endfinally":
                Require(_regions.Around(_current.Offset).FirstOrDefault() is { Kind: BlockKind.Finally },
                    "this is not in a finally or fault handler");
                break;
            case "endfilter":
                Pop(typeof(int));
                Require(EnclosingHandler() is { Kind: BlockKind.Filter } filter && filter.End == _current.End,
                    "this is not the end of a filter");
                Require(_stack.Count == 0, "the stack is not empty");
                break;
            case "dup":
                Push(Pop());
                Push(_stack[^1]);
                break;
            case "pop":
                Pop();
                break;
            default:
                return false;
        }

        return true;
    }

    private ProtectedRegions.Block? EnclosingHandler() =>
        _regions.Around(_current.Offset).FirstOrDefault(block => block.Kind != BlockKind.Try);

    private void Push(Type type) => Push(StackType.Of(type));

    private void Push(StackType value)
    {
        _stack.Add(value);
        if (_stack.Count > _body.MaxStackSize)
            Fail($"the stack grows past its declared maximum of {_body.MaxStackSize}");
    }

    private StackType Pop()
    {
        Require(_stack.Count > 0, "the stack is empty");
        StackType value = _stack[^1];
        _stack.RemoveAt(_stack.Count - 1);
        return value;
    }

    private StackType Pop(Func<StackType, bool> test, object expected) =>
        Pop() is var value && test(value) ? value : throw Error($"found {value}, expected {expected}");

    private void Pop(Type type) => Pop(value => value.IsAssignableTo(type), type);

    private StackType PopReference() => Pop(value => value.Kind == StackKind.Reference, "a reference");

    private void PopIndex() => Pop(value => value.IsIndex, "int32 or native int");

    private void Require(bool condition, string otherwise)
    {
        if (!condition)
            Fail(otherwise);
    }

    private void Fail(string message) => throw Error(message);

    private InvalidProgramException Error(string message) => new($"IL_{_current.Offset:x4} {_current.Code.Name}: {message}");
}
