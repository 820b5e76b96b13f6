using Mono.Cecil;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>Writes a body in slot form as CIL. One instance serves one thread, method after method.</summary>
/// <param name="program">The program whose symbols the bodies name.</param>
internal sealed class MethodEmitter(CilProgram program)
{
    /// <summary>
    /// The CIL for <paramref name="body"/>, which was derived from <paramref name="method"/>. The method is not changed. Its
    /// module is read under Cecil's own lock, so emitters on several threads can share it.
    /// </summary>
    /// <param name="body">The code, in slot form. Its first slots are the method's parameters and locals, in order.</param>
    /// <param name="method">The method, with its original body still in place.</param>
    /// <param name="import">
    /// Gives the operand for a symbol that is not a token of the method's own module, such as an inserted call.
    /// </param>
    /// <exception cref="UnwritableBodyException">CIL cannot express the body.</exception>
    public EmittedMethod Emit(Body body, MethodDefinition method, Func<Symbol, IMetadataTokenProvider>? import = null) =>
        throw new UnwritableBodyException($"CIL cannot be emitted yet for {program}");
}
