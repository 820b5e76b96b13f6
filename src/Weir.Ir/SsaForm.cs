namespace Weir.Ir;

/// <summary>SSA form.</summary>
public sealed class SsaForm;
