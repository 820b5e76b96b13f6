using System.Reflection.Metadata;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Weir.Ir;
using MethodDefinition = Mono.Cecil.MethodDefinition;

namespace Weir.Cil;

/// <summary>
/// Writes a body in slot form as CIL: it lays out the blocks, schedules the values on the stack, strings the pieces together,
/// declares the locals and encodes the result. One instance serves one thread, method after method.
/// </summary>
internal sealed class MethodEmitter
{
    private readonly BlockLayout _layout = new();
    private readonly Operands _operands = new();
    private readonly StackScheduler _scheduler;
    private readonly Linearizer _code;
    private readonly ValueTypes _types;
    private readonly Variables _variables;
    private readonly Encoder _encoder;

    public MethodEmitter()
    {
        var chunks = new Chunks();
        _scheduler = new StackScheduler(_layout, chunks);
        _code = new Linearizer(_layout, chunks);
        _types = new ValueTypes(_operands);
        _variables = new Variables(_types);
        _encoder = new Encoder(_operands, _variables);
    }

    /// <summary>
    /// The CIL for <paramref name="body"/>, which was derived from <paramref name="method"/>. The method is not changed. Its
    /// module is read under Cecil's own lock, so emitters on several threads can share it.
    /// </summary>
    /// <param name="body">The code, in slot form. Its first slots are the method's parameters and locals, in order.</param>
    /// <param name="module">The input that has the method.</param>
    /// <param name="method">The method, with its original body still in place.</param>
    /// <param name="import">Gives the operand for a symbol that the original does not name, such as an inserted call.</param>
    /// <exception cref="UnwritableBodyException">CIL cannot express the body.</exception>
    public EmittedMethod Emit(
        Body body, CilModule module, MethodDefinition method, Func<Symbol, IMetadataTokenProvider>? import = null)
    {
        _operands.Load(module, method, import);
        _types.Start(body, method);
        if (body.IsSsa || body.Slots.Length < _types.DeclaredCount)
            throw new ArgumentException("The body is not a slot form of the method.", nameof(body));

        bool isDebuggable = HasNop(body);
        _layout.Compute(body);
        _scheduler.Schedule(body, isDebuggable);
        _code.Run(body);
        if (_code.MaxStack > ushort.MaxValue)
            throw new UnwritableBodyException($"it needs more than {ushort.MaxValue} values on the stack");

        var target = new Mono.Cecil.Cil.MethodBody(method) { InitLocals = method.Body.InitLocals, MaxStackSize = _code.MaxStack };
        VariableDefinition?[] locals = _variables.Declare(body, _code, target, keepsUnused: isDebuggable);
        _encoder.Encode(_code, target, _types.ArgumentCount);
        for (int region = 0; region < body.Flow.Regions.Length; region++)
        {
            if (body.Flow.Regions[region].Kind == RegionKind.Try && !IsEmpty(new RegionId(region)))
                target.ExceptionHandlers.Add(Clause(body.Flow.Regions, new RegionId(region), target));
        }

        ReadOnlySpan<Draft> drafts = _code.Drafts.All;
        int[] origins = new int[drafts.Length];
        for (int i = 0; i < origins.Length; i++)
            origins[i] = drafts[i].Origin;
        return new EmittedMethod(target, origins, locals);
    }

    /// <summary>Code with a <c>nop</c> was compiled for a debugger, which also wants its idle jumps and locals.</summary>
    private static bool HasNop(Body body)
    {
        foreach (ref readonly Op op in body.Ops)
        {
            if (op.Code == Opcode.Nop)
                return true;
        }

        return false;
    }

    private bool IsEmpty(RegionId region) => _layout.Extent(region).Start == _layout.Extent(region).End;

    private (int Start, int End) RangeOf(RegionId region) =>
        (_code.IndexAt(_layout.Extent(region).Start), _code.IndexAt(_layout.Extent(region).End));

    private bool EndsWithVerdict(RegionId filter) =>
        !IsEmpty(filter) && _code.Drafts.All[RangeOf(filter).End - 1].Code == ILOpCode.Endfilter;

    private ExceptionHandler Clause(ReadOnlySpan<Region> regions, RegionId guarded, Mono.Cecil.Cil.MethodBody body)
    {
        RegionId handler = _layout.HandlerOf(guarded), filter = _layout.FilterOf(guarded);
        if (IsEmpty(handler) || !(filter.IsNone || EndsWithVerdict(filter)))
            throw new UnwritableBodyException("a handler is never reached, or a filter never ends");

        // Clauses that protect the same code are nested regions, whose handlers all lie outside the outermost.
        RegionId outermost = guarded;
        while (regions[outermost.Index].Parent != regions[handler.Index].Parent)
            outermost = regions[outermost.Index].Parent;
        var (start, end) = RangeOf(outermost);
        if (end != RangeOf(guarded).End)
            throw new UnwritableBodyException("code lies between two clauses that protect the same code");

        Mono.Cecil.Cil.Instruction? At(int draft) => draft < body.Instructions.Count ? body.Instructions[draft] : null;
        Region region = regions[handler.Index];
        ExceptionHandlerType kind = region.Kind switch
        {
            RegionKind.Finally => ExceptionHandlerType.Finally,
            RegionKind.Fault => ExceptionHandlerType.Fault,
            _ => filter.IsNone ? ExceptionHandlerType.Catch : ExceptionHandlerType.Filter,
        };
        return new ExceptionHandler(kind)
        {
            TryStart = At(start),
            TryEnd = At(end),
            FilterStart = filter.IsNone ? null : At(RangeOf(filter).Start),
            HandlerStart = At(RangeOf(handler).Start),
            HandlerEnd = At(RangeOf(handler).End),
            CatchType = kind == ExceptionHandlerType.Catch ? (Mono.Cecil.TypeReference)_operands[region.CatchType] : null,
        };
    }
}
