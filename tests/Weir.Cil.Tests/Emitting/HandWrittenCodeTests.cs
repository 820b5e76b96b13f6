using System.Globalization;
using System.Reflection;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>IL that no C# compiler writes. It runs with <c>i</c> at 0, 1 and 5, and leaves its result in <c>r</c>.</summary>
public class HandWrittenCodeTests
{
    [Theory]
    [InlineData("1 1 15", // A value that a loop carries on the stack.
        "r; ldc.i4.0; a: i; add; i; ldc.i4.1; sub; dup; starg.s 0; ldc.i4.0; bgt a;"
        + "dup; brtrue b; pop; ldc.i4.1; b: stind.i4; ret")]
    [InlineData("-7 -6 -2", // Two variables exchanged through the stack.
        "ldc.i4.7; starg.s 7; i; x; starg.s 0; starg.s 7; r; x; i; sub; stind.i4; ret")]
    [InlineData("10 20 30", // A switch with a value under it.
        "r; ldc.i4.s 10; i; switch z a; ldc.i4.3; mul; br z; a: dup; add; z: stind.i4; ret")]
    [InlineData("4 3 3", // A fault handler runs only on an exception, and its assignment is seen.
        "a: ldc.i4.1; stloc.0; ldc.i4.1; i; div; pop; ldc.i4.3; stloc.0; leave z; b: ldloc.0; ldc.i4.3; add; stloc.0; endfinally;"
        + "c: pop; leave z; z: r; ldloc.0; stind.i4; ret; .fault a b b c; .catch a c c z")]
    [InlineData("2 1 1", // A catch that resumes the middle of its try.
        "a: ldc.i4.1; i; div; pop; m: r; ldloc.0; ldc.i4.1; add; stind.i4; leave z; b: pop; ldc.i4.1; stloc.0; leave m; z: ret;"
        + ".catch a b b z")]
    [InlineData("3 3 3", // A leave to just before its own try runs the finally each time.
        "l0: nop; a: ldloc.0; ldc.i4.2; bge y; leave l0; y: leave z; b: ldloc.0; ldc.i4.1; add; stloc.0; endfinally;"
        + "z: r; ldloc.0; stind.i4; ret; .finally a b b z")]
    [InlineData("0 1 15", // A tail call whose return is shared.
        "r; r; ldind.i4; i; add; stind.i4; i; brfalse z; i; ldc.i4.1; sub; l; n; f; d; o; r; x; tail.; call M; z: ret")]
    [InlineData("0 1 5", // Prefixes, and memory in the frame.
        "ldc.i4.8; localloc; stloc.2; ldloc.2; ldc.i4.1; add; i; unaligned. 1; volatile.; stind.i4;"
        + "r; ldloc.2; ldc.i4.1; add; ldc.i4.4; unaligned. 1; cpblk; ret")]
    [InlineData("0 255 251", // A store truncates, and the stack keeps the whole value.
        "i; neg; dup; stloc.s 8; stloc.0; r; ldloc.s 8; stind.i4; ret")]
    [InlineData("1 0 0", // A 32-bit integer beside a native one is extended by its sign.
        "r; n; i; neg; clt; n; i; neg; ceq; or; stind.i4; ret")]
    public void TheCopyDoesTheSame(string expected, string code)
    {
        using var folder = new TemporaryFolder();

        Assert.Equal(expected, RoundTrip.AssertSame(Assembler.Save(folder.Root, code, hasLost: false), Run));
    }

    [Theory]
    [InlineData("i; l; n; f; d; o; r; x; tail.; call M; ret", "tail.; call; ret")]
    [InlineData("r; unaligned. 2; volatile.; ldind.i4; pop; ret", "unaligned.; volatile.; ldind.i4")]
    [InlineData("o; i; readonly.; ldelema Object; pop; ret", "readonly.; ldelema")]
    [InlineData("r; constrained. Int16; callvirt method; pop; ret", "constrained.; callvirt")]
    [InlineData("n; i; bne.un a; br z; a: o; throw; z: ret", "ldarg.2; ldarg.0; bne.un")]
    [InlineData("n; i; beq a; br z; a: o; throw; z: ret", "ldarg.2; ldarg.0; conv.i; bne.un")]
    [InlineData("l; conv.r.un; conv.r4; stloc.3; ret", "conv.r.un; conv.r4; stloc")]
    [InlineData("f; stloc.s 4; i; stloc.2; n; stloc.0; ret", "ldarg.3; stloc.2; ldarg.0; stloc.1; ldarg.2; stloc.0")]
    public void PrefixesAndImpliedConversionsStayAsTheyWere(string code, string expected)
    {
        using var folder = new TemporaryFolder();
        byte[] copy = RoundTrip.Rewrite(Assembler.Save(folder.Root, code, hasLost: false), RoundTrip.ThroughSsa);

        Assert.Contains(expected, RoundTrip.BodyOf(copy).Listing(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("jmp M", "jmp")]
    [InlineData("r; i; beq z; nop; z: ret", "runtimes differ")]
    [InlineData("i; l; n; f; d; o; r; x; tail.; call M; nop; ret", "tail call")]
    [InlineData("r; ldobj Lost; a: i; brtrue a; stloc.s 7; ret", "type is not known")]
    public void WhatCannotBeWrittenIsRefused(string code, string reason)
    {
        using var folder = new TemporaryFolder();
        string assembly = Assembler.Save(folder.Root, code, hasLost: true);

        var refusal = Assert.Throws<UnwritableBodyException>(() => RoundTrip.Rewrite(assembly, RoundTrip.ThroughSsa));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AHugeMethodNeedsNoRecursionAndGetsLongBranches()
    {
        using var folder = new TemporaryFolder();
        string steps = string.Concat(
            Enumerable.Range(0, 3000).Select(k => $"i; brfalse s{k}; ldc.i4.1; br t{k}; s{k}: ldc.i4.2; t{k}: add;"));
        string assembly =
            Assembler.Save(folder.Root, $"r; ldc.i4.0; i; ldc.i4.5; beq z; {steps} z: stind.i4; ret", hasLost: false);

        byte[] copy = RoundTrip.Rewrite(assembly, RoundTrip.ThroughSsa);

        Assert.Equal("6000 3000 0", Run(Assembly.Load(copy)));
        Assert.Empty(RoundTrip.BodyOf(copy).Variables);
    }

    private static string Run(Assembly assembly) => string.Join(' ', ((int[])[0, 1, 5]).Select(i =>
    {
        object?[] arguments = [i, 0L, (nint)0, 0f, 0d, null, 0, 0];
        assembly.ManifestModule.ResolveMethod(0x06000001)!.Invoke(null, arguments);
        return Convert.ToString(arguments[6], CultureInfo.InvariantCulture);
    }));
}
