using Mono.Cecil.Cil;

namespace Weir.Cil;

/// <summary>The CIL of a rewritten method, and what ties it to the original.</summary>
/// <param name="Body">
/// Instructions with their offsets, variables, handlers, the exact maximum stack and <c>InitLocals</c>. It belongs to the
/// method, but is not yet its <c>Body</c>.
/// </param>
/// <param name="Origins">
/// For each instruction, the IL offset of the original that it came from, or <see cref="NoOrigin"/>. They mostly ascend; one
/// offset can occur many times or not at all.
/// </param>
/// <param name="Locals">For each local of the original, the variable that now holds it, or null.</param>
internal sealed record EmittedMethod(MethodBody Body, int[] Origins, VariableDefinition?[] Locals)
{
    /// <summary>The origin of an instruction that stands for none of the original.</summary>
    public const int NoOrigin = -1;
}
