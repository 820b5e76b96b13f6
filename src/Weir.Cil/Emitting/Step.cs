using System.Reflection.Metadata;
using Weir.Core;

namespace Weir.Cil;

/// <summary>An instruction or prefix before its operand is resolved and its short form chosen.</summary>
/// <param name="Code">The opcode. <c>ldloc</c>, <c>ldloca</c> and <c>stloc</c> stand for arguments too.</param>
/// <param name="Origin">The IL offset that it came from.</param>
/// <param name="Growth">How much deeper it leaves the stack.</param>
/// <param name="Argument">
/// A number, the bits of a double, a symbol, or the step that a branch leads to. A variable is a slot, or the complement of a
/// spilled value. A <c>switch</c> has the start of its targets in the upper half and their number in the lower.
/// </param>
internal record struct Step(ILOpCode Code, int Origin, int Growth, long Argument = 0);

/// <summary>A list of steps whose memory serves method after method.</summary>
internal sealed class Steps
{
    private Step[] _steps = [];

    public int Count { get; set; }

    /// <summary>The origin of the steps that are added from now on.</summary>
    public int Origin { get; set; }

    public Span<Step> All => _steps.AsSpan(0, Count);

    public void Add(ILOpCode code, int growth, long argument = 0) => Add(new Step(code, Origin, growth, argument));

    public void Add(in Step step)
    {
        Buffers.Reserve(ref _steps, Count + 1);
        _steps[Count++] = step;
    }
}
