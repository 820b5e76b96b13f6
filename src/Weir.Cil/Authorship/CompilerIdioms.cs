using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// The shapes in which the C# and Visual Basic compilers add tests of their own. A person can write nearly each of them too,
/// so a match only raises suspicion. No shape reaches beyond its statement, and each is known by a few instructions.
/// </summary>
internal sealed class CompilerIdioms(CompiledMethod method)
{
    /// <summary>How many instructions may lie between a test and the assertion that it is part of.</summary>
    private const int MaxAssertionLength = 256;

    private readonly Body _body = method.Body;

    public bool MayHaveAdded(CompiledTest test)
    {
        int at = method.IndexAt(_body[test.Op].Origin);
        bool isHidden = method.Source.HasSource && method.Source.StatementOf(test.Offset) is null;
        return test.IsSuspect || isHidden || method.Statements.HasParts(method.Statements.At(test.Offset)) || IsOfTemporary(test)
            || (_body[test.Left].Type.Kind == TypeKind.Reference
                ? method[at].Family is Family.BranchTrue or Family.BranchFalse && IsNullCheck(test, at)
                : IsLifted(test) || IsNormalisation(test) || new SwitchDispatch(method).Includes(test));
    }

    /// <summary>Whether the statement of a test goes on to call <c>Debug.Assert</c> or its like.</summary>
    public bool IsAsserted(int offset)
    {
        for (int first = method.IndexAt(offset), at = first; at < first + MaxAssertionLength; at++)
        {
            Step step = method[at];
            if (step.Family is Family.Invalid or Family.Leave or >= Family.Return || !method.InOneStatement(offset, step.Offset))
                return false;
            if (step.Family is Family.Call or Family.New && IsAssertion(new Names(method.Module.Metadata).Of((int)step.Operand)))
                return true;

            // Assertions are in Debug builds, whose statements tend to end in a nop, or in a branch on a stored condition.
            if (!method.Source.HasSource
                && (step.Family == Family.Nop || (step.IsConditional && method[at - 2].Family == Family.StoreLocal)))
                return false;
        }

        return false;
    }

    private static bool IsAssertion(string callee) =>
        callee is "System.Diagnostics.Debug.Assert" or "System.Diagnostics.Trace.Assert"
        || callee.StartsWith("System.Diagnostics.Debug.AssertInterpolatedStringHandler.", StringComparison.Ordinal)
        || callee.StartsWith("System.Diagnostics.Contracts.Contract.", StringComparison.Ordinal);

    /// <summary>
    /// The 0 or 1 that the paths of a condition leave on the stack, or a variable that the PDB has no name for. Without a PDB
    /// any local of Visual Basic may be one: <c>For</c>, <c>Select Case</c> and <c>On Error</c> test theirs as a person would.
    /// </summary>
    private bool IsOfTemporary(CompiledTest test)
    {
        Op left = _body[method.Unconverted(test.Left)];
        return left.Code == Opcode.LoadSlot && (_body[left.Slot].Has(SlotFlags.Temporary)
            ? test.IsZeroTest && left.Type.IsInteger
            : (method.Source.HasSource || method.Language == Language.VisualBasic)
                && method.NameOf(left.Slot, left.Origin) is null);
    }

    private bool IsNullCheck(CompiledTest test, int at)
    {
        int target = method.IndexAt(method[at].Operand);
        var (whenNull, whenObject) = method[at].Family == Family.BranchTrue ? (at + 1, target) : (target, at + 1);
        if (method[whenNull].Family == Family.Pop)
            whenNull++;
        bool isLoadedAgain = method[whenObject].LoadsLike(method[at - 1]);
        Step use = Within(test, isLoadedAgain ? whenObject + 1 : whenObject), alternative = Within(test, whenNull);
        string member = method.MemberOf(use);

        bool isUsing = member == "Dispose"
            && (method[whenObject + 2].Family == Family.EndFinally || method[whenObject + 3].Family == Family.EndFinally);
        bool isConcatenation = (member == "ToString" && alternative.Form.Instruction == ILOpCode.Ldnull)
            || method.IsEmptyString(alternative);
        bool isFixed = member == "GetPinnableReference" || IsPinned(method[at - 1]);
        bool isDelegateCache = Within(test, whenNull + 1).Family == Family.FunctionAddress
            || Within(test, whenNull + 2).Family == Family.FunctionAddress;
        bool isBinding = (isLoadedAgain && use.Family == Family.StoreLocal) || IsBoundFirst(test, at);
        bool isSubpattern = isLoadedAgain && whenObject == at + 1
            && (use.Family is Family.Field or Family.Length or Family.LocalAddress or Family.Typed
                || member.StartsWith("get_", StringComparison.Ordinal));
        bool isUnboxing = use.Form.Instruction == ILOpCode.Unbox_any && method[at - 1].Family == Family.Duplicate;
        return isUnboxing || isUsing || isConcatenation || isFixed || isDelegateCache || isBinding || isSubpattern;
    }

    /// <summary>An instruction, if it is part of a test's statement.</summary>
    private Step Within(CompiledTest test, int index) =>
        method.InOneStatement(test.Offset, method[index].Offset) ? method[index] : default;

    private bool IsPinned(Step step) =>
        step.Family is Family.LoadLocal or Family.StoreLocal && _body[new SlotId((int)step.Operand)].Has(SlotFlags.Pinned);

    /// <summary>
    /// <c>x is { } y</c> assigns <c>y</c> and then tests it. Without a PDB, so does any statement before an <c>if</c>.
    /// </summary>
    private bool IsBoundFirst(CompiledTest test, int at) =>
        method[at - 1].IsLoad && Within(test, at - 2).Family == Family.StoreLocal
            && method[at - 2].Operand == method[at - 1].Operand
        && !method.IsTarget(at - 1) && (method[at - 3].IsLoad || (method.Source.HasSource && test.CastObject(method).IsNone));

    /// <summary>A comparison of a nullable value is only a part of the whole, which is false or true for null.</summary>
    private bool IsLifted(CompiledTest test)
    {
        int start = method.IndexAt(_body.Ops[_body[_body[test.Op].Block].Start].Origin);
        bool followsNullCheck = Within(test, start - 1).Family == Family.Jump && method[start - 2].Family == Family.Constant
            && method[start - (method[start - 3].Family == Family.Pop ? 4 : 3)].Family == Family.BranchTrue;
        return (followsNullCheck && _body[method.Unconverted(test.Left)].Code >= Opcode.LoadField)
            || test.UnwrapsNullable(method);
    }

    /// <summary>
    /// <c>!b</c> as a value, or the step that makes a <c>bool</c> 0 or 1, is no test unless something branches on it.
    /// </summary>
    private bool IsNormalisation(CompiledTest test) => test.IsZeroTest && !test.Right.IsNone
        && (method.IsBoolean(test.Left) || _body[test.Left].Code == Opcode.Constant) && !method.IsBranchedOn(test.Op);
}
