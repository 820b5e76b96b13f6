namespace Weir.Ir;

/// <summary>Turns SSA form back into slot form. One instance serves one thread, method after method.</summary>
public sealed class SsaDestruction
{
    private readonly BodyBuilder _builder = new();

    /// <summary>
    /// The method in slot form, valid until the next call. The slots of the input keep their numbers, and new ones follow them.
    /// </summary>
    /// <exception cref="UnwritableBodyException">Slot form cannot express the method.</exception>
    public Body Run(SsaForm form)
    {
        _builder.Reset();
        throw new UnwritableBodyException("SSA form cannot be left yet");
    }
}
