using System.Globalization;
using System.Numerics;
using Weir.Ir;

namespace Weir.Flow.Tests;

/// <summary>
/// Runs slot form as its opcodes are documented, and fails the test when a value is not of its op's type or an op traps that
/// claims not to. Values are a <see cref="long"/>, a <see cref="Cell"/>, or <see cref="Null"/>.
/// </summary>
internal sealed class IrEvaluator(FlowProgram program, TextReader input)
{
    private static readonly object Null = new();

    private readonly Body[] _bodies = Programs.Lower(program);

    public List<string> Printed { get; } = [];

    /// <summary>The lines of the statements in the order of their running, without immediate repeats.</summary>
    public List<int> Lines { get; } = [];

    /// <summary>The outputs as text, or null if the run trapped.</summary>
    public string[]? Run(IEnumerable<long> inputs)
    {
        try
        {
            return [.. Call(program.Main.Index, [.. inputs.Cast<object>()]).Select(value => ToFlow(value).ToString())];
        }
        catch (TrapException)
        {
            return null;
        }
    }

    private object[] Call(int method, object[] arguments)
    {
        Body body = _bodies[method];
        ISourceMap map = program.SourceMapOf(new MethodId(method));
        object?[] slots = new object?[body.Slots.Length];
        object[] values = new object[body.OpCount];
        Assert.Equal(arguments.Length, body.Slots.ToArray().Count(slot => slot.Has(SlotFlags.Parameter)));
        arguments.CopyTo(slots, 0);
        for (int next = body[BlockId.Entry].Start; ;)
        {
            Op op = body.Ops[next];
            object[] operands = [.. body.Operands(op).ToArray().Select(operand => values[operand.Index])];
            bool finishesCall = op.Code == Opcode.Result || IsAfterResult(body, next);
            if (!finishesCall && map.StatementOf(op.Origin) is { } statement && (Lines.Count == 0 || Lines[^1] != statement.Line))
                Lines.Add(statement.Line);
            if (op.Code == Opcode.Return)
                return operands;
            if (op.IsTerminator)
            {
                bool isFalse = op.Code == Opcode.Branch && (operands[0] is 0L || operands[0] == Null);
                next = body[new BlockId(body.Flow.Graph.Successors(op.Block.Index)[isFalse ? 1 : 0])].Start;
                continue;
            }

            object? result = op.Code switch
            {
                Opcode.LoadSlot => slots[op.Slot.Index] ?? throw new TrapException(),
                Opcode.StoreSlot => slots[op.Slot.Index] = operands[0],
                _ => Evaluate(op, operands),
            };
            Assert.True(result is not null || op.Has(OpFlags.MayThrow), $"{op.Code} traps without saying so");
            Assert.True(result is null || Fits(result, op.Type), $"{op.Code} has a value that is no {op.Type}");
            values[next++] = result ?? throw new TrapException();
        }
    }

    private static bool IsAfterResult(Body body, int index) =>
        body.Ops[index].Code is Opcode.StoreSlot or Opcode.Reinterpret
        && body.Operand(body.Ops[index], 0) is var operand
        && (body[operand].Code == Opcode.Result || IsAfterResult(body, operand.Index));

    /// <summary>The op's result, or null for a trap.</summary>
    private object? Evaluate(Op op, object[] operands)
    {
        int selector = program.Tree.Selectors.FindIndex(known => Symbols.Of(known) == op.Immediate);
        switch (op.Code, operands)
        {
            case (Opcode.Print, _):
                Printed.Add(ToFlow(operands[0]).ToString());
                return Null;
            case (Opcode.StoreField, [Cell cell, var value]):
                cell.Fields[selector] = ToFlow(value);
                return Null;
        }

        return (op.Code, operands) switch
        {
            (Opcode.Nop, _) => Null,
            (Opcode.Constant, _) => op.Type.IsInteger ? op.Immediate : Null,
            (Opcode.Reinterpret, [var value]) => Fits(value, op.Type) ? value : null,
            (Opcode.New, _) => new Cell(program.Tree.Selectors),
            (Opcode.LoadField, [Cell cell]) =>
                cell.Fields[selector] is { IsInteger: true } field ? field.Number : cell.Fields[selector].Cell ?? Null,
            (Opcode.LoadField or Opcode.StoreField, _) => null,
            (Opcode.Call, _) => Call((int)op.Immediate, operands),
            (Opcode.Result, [object[] results]) => results[op.Immediate],
            (Opcode.Read, _) => long.Parse(input.ReadLine()!, CultureInfo.InvariantCulture),
            (Opcode.Compare, [var left, var right]) => (op.Comparison & Outcome(left, right)) != 0 ? 1L : 0L,
            (Opcode.Negate, [long value]) => -value,
            (Opcode.Not, [long value]) => ~value,
            (_, [long left, long right]) =>
                Arithmetic(op, left, right) is { } exact ? (long)(ulong)(exact & ulong.MaxValue) : null,
            _ => throw new InvalidOperationException($"{op.Code} has operands that it cannot take"),
        };
    }

    private static BigInteger? Arithmetic(Op op, BigInteger left, BigInteger right) => op.Code switch
    {
        Opcode.Add => left + right,
        Opcode.Subtract => left - right,
        Opcode.Multiply => left * right,
        Opcode.Divide => right.IsZero ? null : left / right,
        Opcode.Remainder => right.IsZero ? null : left % right,
        Opcode.Power => right < 0 ? null : BigInteger.ModPow(left, right, BigInteger.One << 64),
        Opcode.And => left & right,
        Opcode.Or => left | right,
        Opcode.Xor => left ^ right,
        Opcode.ShiftLeft when op.Flags == OpFlags.MasksCount => left << (int)(right & 63),
        Opcode.ShiftRight when op.Flags == OpFlags.MasksCount => left >> (int)(right & 63),
        _ => throw new InvalidOperationException($"unexpected {op.Code}"),
    };

    private static Comparison Outcome(object left, object right) =>
        left.Equals(right) ? Comparison.Equal : left is long a && right is long b && a < b ? Comparison.Less : Comparison.Greater;

    private static bool Fits(object value, IrType type) =>
        type.IsInteger
            ? value is long number && type.Wrap(number) == number
            : type.Kind != TypeKind.Reference || value is not long;

    private static FlowValue ToFlow(object value) =>
        value is long number ? FlowValue.Of(number) : value is Cell cell ? FlowValue.Of(cell) : FlowValue.Nil;

    private sealed class TrapException : Exception;
}
