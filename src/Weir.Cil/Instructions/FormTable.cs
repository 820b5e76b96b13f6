using System.Reflection.Metadata;
using Weir.Ir;
using static System.Reflection.Metadata.ILOpCode;
using static Weir.Ir.OpFlags;
using T = Weir.Cil.CilType;

namespace Weir.Cil;

/// <summary>Every opcode and prefix of ECMA-335, partition III. Opcodes that are adjacent there are set in runs.</summary>
internal static class FormTable
{
    /// <summary>The first byte of every two-byte opcode.</summary>
    public const byte Escape = 0xFE;

    /// <summary>The <c>no.</c> prefix, which <see cref="ILOpCode"/> lacks.</summary>
    public const ILOpCode No = (ILOpCode)0xFE19;

    private const OpFlags Traps = Checked | MayThrow;
    private const OpFlags Dereferencing = Dereferences | MayThrow;

    /// <summary>By opcode; those with two bytes are at 256 plus the second.</summary>
    public static readonly Form[] Forms = new Form[512];

#pragma warning disable CA1810 // The table is filled by statements.
    static FormTable()
#pragma warning restore CA1810
    {
        AddVariablesAndConstants();
        AddArithmetic();
        AddConversions();
        AddMemory();
        AddObjects();
        AddControl();
    }

    private static void AddVariablesAndConstants()
    {
        for (int i = 0; i < 4; i++)
        {
            Set(Ldarg_0 + (ushort)i, Family.LoadArgument).Implied = (sbyte)i;
            Set(Ldloc_0 + (ushort)i, Family.LoadLocal).Implied = (sbyte)i;
            Set(Stloc_0 + (ushort)i, Family.StoreLocal).Implied = (sbyte)i;
        }

        ReadOnlySpan<Family> accesses =
        [
            Family.LoadArgument, Family.ArgumentAddress, Family.StoreArgument,
            Family.LoadLocal, Family.LocalAddress, Family.StoreLocal,
        ];
        for (ushort i = 0; i < accesses.Length; i++)
        {
            Set(Ldarg_s + i, accesses[i], 1);
            Set(Ldarg + i, accesses[i], 2);
        }

        for (int i = -1; i <= 8; i++)
            Set(Ldc_i4_m1 + (ushort)(i + 1), Family.Constant, 0, Opcode.Constant, T.Int32).Implied = (sbyte)i;
        Set(Ldc_i4_s, Family.Constant, 1, Opcode.Constant, T.Int32);
        Set(Ldc_i4, Family.Constant, 4, Opcode.Constant, T.Int32);
        Set(Ldc_i8, Family.Constant, 8, Opcode.Constant, T.Int64);
        Set(Ldc_r8, Family.Constant, 8, Opcode.Constant, T.Float64);
        Set(Ldnull, Family.Constant, 0, Opcode.Constant, T.Reference);
        Set(Ldc_r4, Family.Single, 4);
        Set(Ldstr, Family.String, 4);
        Set(ILOpCode.Nop, Family.Nop);
        Set(Dup, Family.Duplicate);
        Set(Pop, Family.Pop);
    }

    private static void AddArithmetic()
    {
        Operator(Add, Family.Binary, Opcode.Add);
        Operator(Sub, Family.Binary, Opcode.Subtract);
        Operator(Mul, Family.Binary, Opcode.Multiply);
        Operator(And, Family.Binary, Opcode.And);
        Operator(Or, Family.Binary, Opcode.Or);
        Operator(Xor, Family.Binary, Opcode.Xor);
        Operator(Div, Family.Binary, Opcode.Divide, Traps);
        Operator(Rem, Family.Binary, Opcode.Remainder, Traps);
        Operator(Div_un, Family.Binary, Opcode.Divide, MayThrow | Unsigned);
        Operator(Rem_un, Family.Binary, Opcode.Remainder, MayThrow | Unsigned);
        Operator(Add_ovf, Family.Binary, Opcode.Add, Traps);
        Operator(Sub_ovf, Family.Binary, Opcode.Subtract, Traps);
        Operator(Mul_ovf, Family.Binary, Opcode.Multiply, Traps);
        Operator(Add_ovf_un, Family.Binary, Opcode.Add, Traps | Unsigned);
        Operator(Sub_ovf_un, Family.Binary, Opcode.Subtract, Traps | Unsigned);
        Operator(Mul_ovf_un, Family.Binary, Opcode.Multiply, Traps | Unsigned);
        Operator(Shl, Family.Shift, Opcode.ShiftLeft);
        Operator(Shr, Family.Shift, Opcode.ShiftRight);
        Operator(Shr_un, Family.Shift, Opcode.ShiftRight, Unsigned);
        Operator(Neg, Family.Unary, Opcode.Negate);
        Operator(Not, Family.Unary, Opcode.Not);
        Operator(Ckfinite, Family.CheckFinite, Opcode.Intrinsic, MayThrow);
        Operator(Ceq, Family.Compare, Opcode.Compare).Comparison = Comparison.Equal;
        Operator(Cgt, Family.Compare, Opcode.Compare).Comparison = Comparison.Greater;
        Operator(Clt, Family.Compare, Opcode.Compare).Comparison = Comparison.Less;
        Operator(Cgt_un, Family.Compare, Opcode.Compare, Unsigned).Comparison = Comparison.Greater;
        Operator(Clt_un, Family.Compare, Opcode.Compare, Unsigned).Comparison = Comparison.Less;
    }

    private static void AddConversions()
    {
        Conversions(Conv_i1, None, T.Int8, T.Int16, T.Int32, T.Int64, T.Float32, T.Float64, T.UInt32);
        Conversions(Conv_u2, None, T.UInt16, T.UInt8, T.Native);
        Conversions(Conv_u8, Unsigned, T.UInt64);
        Conversions(Conv_u, Unsigned, T.NativeUnsigned);
        Conversions(Conv_r_un, Unsigned, T.Float64);
        Conversions(Conv_ovf_i1, Traps, T.Int8, T.UInt8, T.Int16, T.UInt16, T.Int32, T.UInt32, T.Int64, T.UInt64);
        Conversions(Conv_ovf_i, Traps, T.Native, T.NativeUnsigned);
        Conversions(Conv_ovf_i1_un, Traps | Unsigned,
            T.Int8, T.Int16, T.Int32, T.Int64, T.UInt8, T.UInt16, T.UInt32, T.UInt64, T.Native, T.NativeUnsigned);
    }

    private static void AddMemory()
    {
        ReadOnlySpan<T> loaded =
            [T.Int8, T.UInt8, T.Int16, T.UInt16, T.Int32, T.UInt32, T.Int64, T.Native, T.Float32, T.Float64, T.Reference];
        for (ushort i = 0; i < loaded.Length; i++)
        {
            Set(Ldind_i1 + i, Family.Indirect, 0, Opcode.Load, loaded[i], 1, MayThrow);
            Set(Ldelem_i1 + i, Family.Element, 0, Opcode.LoadElement, loaded[i], 2, Dereferencing);
        }

        for (ILOpCode store = Stind_ref; store <= Stind_r8; store++)
            Set(store, Family.Indirect, 0, Opcode.Store, T.Void, 2, MayThrow);
        for (ILOpCode store = Stelem_i; store <= Stelem_ref; store++)
            Set(store, Family.Element, 0, Opcode.StoreElement, T.Void, 3, Dereferencing);
        Set(Stind_i, Family.Indirect, 0, Opcode.Store, T.Void, 2, MayThrow);
        Set(Ldobj, Family.Indirect, 4, Opcode.Load, null, 1, MayThrow);
        Set(Stobj, Family.Indirect, 4, Opcode.Store, T.Void, 2, MayThrow);
        Set(Initobj, Family.Indirect, 4, Opcode.Clear, T.Void, 1, MayThrow);
        Set(Ldelem, Family.Element, 4, Opcode.LoadElement, null, 2, Dereferencing);
        Set(Stelem, Family.Element, 4, Opcode.StoreElement, T.Void, 3, Dereferencing);
        Set(Ldelema, Family.Element, 4, Opcode.ElementAddress, T.Address, 2, Dereferencing);
        Set(Ldlen, Family.Length, 0, Opcode.Length, T.Length, 1, Dereferencing);
        Set(Ldfld, Family.Field, 4, Opcode.LoadField, null, 1, Dereferencing);
        Set(Ldflda, Family.Field, 4, Opcode.FieldAddress, T.Address, 1, Dereferencing);
        Set(Stfld, Family.Field, 4, Opcode.StoreField, T.Void, 2, Dereferencing);
        Set(Ldsfld, Family.Static, 4, Opcode.LoadStatic, null, 0, MayThrow);
        Set(Ldsflda, Family.Static, 4, Opcode.StaticAddress, T.Address, 0, MayThrow);
        Set(Stsfld, Family.Static, 4, Opcode.StoreStatic, T.Void, 1, MayThrow);
        Set(Localloc, Family.Plain, 0, Opcode.StackAllocate, T.NativeUnsigned, 1);
        Set(Cpobj, Family.Typed, 4, Opcode.Intrinsic, T.Void, 2, MayThrow);
        Set(Cpblk, Family.Plain, 0, Opcode.Intrinsic, T.Void, 3, MayThrow);
        Set(Initblk, Family.Plain, 0, Opcode.Intrinsic, T.Void, 3, MayThrow);
    }

    private static void AddObjects()
    {
        Set(Newarr, Family.Typed, 4, Opcode.NewArray, T.Reference, 1, MayThrow | NotNull);
        Set(Box, Family.Typed, 4, Opcode.Box, T.Reference, 1, MayThrow | NotNull);
        Set(Unbox, Family.Typed, 4, Opcode.Unbox, T.Address, 1, Dereferencing);
        Set(Unbox_any, Family.Typed, 4, Opcode.Cast, null, 1, Dereferencing);
        Set(Castclass, Family.Typed, 4, Opcode.Cast, T.Reference, 1, MayThrow);
        Set(Isinst, Family.Typed, 4, Opcode.TryCast, T.Reference, 1);
        Set(Sizeof, Family.Typed, 4, Opcode.Intrinsic, T.Int32);
        Set(Mkrefany, Family.Typed, 4, Opcode.Intrinsic, T.Opaque, 1);
        Set(Refanyval, Family.Typed, 4, Opcode.Intrinsic, T.Address, 1, MayThrow);
        Set(Refanytype, Family.Plain, 0, Opcode.Intrinsic, T.Opaque, 1);
        Set(Arglist, Family.Plain, 0, Opcode.Intrinsic, T.Opaque);
        Set(Break, Family.Plain, 0, Opcode.Intrinsic, T.Void);
        Set(Ldtoken, Family.Token, 4, Opcode.Intrinsic, T.Opaque);
        Set(Call, Family.Call, 4, Opcode.Call, null, 0, MayThrow);
        Set(Callvirt, Family.Call, 4, Opcode.CallVirtual, null, 0, Dereferencing);
        Set(Calli, Family.Call, 4, Opcode.CallIndirect, null, 1, MayThrow);
        Set(Newobj, Family.New, 4, Opcode.New, null, 0, MayThrow | NotNull);
        Set(Ldftn, Family.FunctionAddress, 4, Opcode.FunctionAddress, T.NativeUnsigned);
        Set(Ldvirtftn, Family.FunctionAddress, 4, Opcode.FunctionAddress, T.NativeUnsigned, 1, Dereferencing);
        Set(Constrained, Family.Prefix, 4);
        Set(Unaligned, Family.Prefix, 1);
        Set(No, Family.Prefix, 1);
        Set(ILOpCode.Volatile, Family.Prefix);
        Set(ILOpCode.Tail, Family.Prefix);
        Set(Readonly, Family.Prefix);
    }

    private static void AddControl()
    {
        Branches(Br_s, 1);
        Branches(Br, 4);
        Set(Leave_s, Family.Leave, 1);
        Set(Leave, Family.Leave, 4);
        Set(Switch, Family.Switch, 4);
        Set(Ret, Family.Return);
        Set(Jmp, Family.TailJump, 4, Opcode.Call, null, 0, MayThrow | OpFlags.Tail);
        Set(Throw, Family.Throw);
        Set(Rethrow, Family.Rethrow);
        Set(Endfinally, Family.EndFinally);
        Set(Endfilter, Family.EndFilter);
    }

    private static void Branches(ILOpCode first, byte size)
    {
        Set(first++, Family.Jump, size);
        Set(first++, Family.BranchFalse, size);
        Set(first++, Family.BranchTrue, size);
        ReadOnlySpan<Comparison> order = [Comparison.GreaterOrEqual, Comparison.Greater, Comparison.LessOrEqual, Comparison.Less];
        foreach (OpFlags flags in (ReadOnlySpan<OpFlags>)[None, Unsigned])
        {
            Set(first++, Family.BranchCompare, size, flags: flags).Comparison = flags == None
                ? Comparison.Equal
                : Comparison.NotEqual;
            foreach (Comparison comparison in order)
                Set(first++, Family.BranchCompare, size, flags: flags).Comparison = comparison;
        }
    }

    private static void Conversions(ILOpCode first, OpFlags flags, params ReadOnlySpan<T> results)
    {
        foreach (T result in results)
            Set(first++, Family.Convert, 0, Opcode.Convert, result, 1, flags);
    }

    private static ref Form Operator(ILOpCode instruction, Family family, Opcode code, OpFlags flags = None) =>
        ref Set(instruction, family, 0, code, flags: flags);

    private static ref Form Set(
        ILOpCode instruction, Family family, byte size = 0, Opcode code = Opcode.Nop, T? result = null, byte pops = 0,
        OpFlags flags = None)
    {
        ref Form form = ref Forms[(int)instruction < 256 ? (int)instruction : 256 + (byte)instruction];
        (form.Instruction, form.Family, form.OperandSize) = (instruction, family, size);
        (form.Code, form.Result, form.Pops, form.Flags) = (code, result, pops, flags);
        return ref form;
    }
}
