using System.Reflection.Metadata;
using Weir.Core;

namespace Weir.Cil;

/// <summary>An instruction or prefix before its operand is resolved and its short form chosen.</summary>
/// <param name="Code">The opcode. <c>ldloc</c>, <c>ldloca</c> and <c>stloc</c> stand for arguments too.</param>
/// <param name="Origin">The IL offset that it came from.</param>
/// <param name="Growth">How much deeper it leaves the stack.</param>
/// <param name="Argument">
/// A number, the bits of a double, a symbol, or the draft that a branch leads to. A variable is a slot, or the complement of a
/// spilled value. A <c>switch</c> has the start of its targets in the upper half and their number in the lower.
/// </param>
internal record struct Draft(ILOpCode Code, int Origin, int Growth, long Argument = 0);

/// <summary>A list of drafts whose memory serves method after method.</summary>
internal sealed class Drafts
{
    private Draft[] _drafts = [];

    public int Count { get; set; }

    /// <summary>The origin of the drafts that are added from now on.</summary>
    public int Origin { get; set; }

    public Span<Draft> All => _drafts.AsSpan(0, Count);

    public void Add(ILOpCode code, int growth, long argument = 0) => Add(new Draft(code, Origin, growth, argument));

    public void Add(in Draft draft)
    {
        Buffers.Reserve(ref _drafts, Count + 1);
        _drafts[Count++] = draft;
    }
}
