namespace Weir.Ir;

/// <summary>A body cannot be written back in its program's format. The method is kept as it was.</summary>
/// <param name="message">The reason, for the user.</param>
/// <param name="inner">The failure behind it, if any.</param>
public sealed class UnwritableBodyException(string message, Exception? inner = null) : Exception(message, inner);
