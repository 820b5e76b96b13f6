namespace Weir.Ir;

/// <summary>One method's code breaks the rules of its format. The program's other methods can still be read.</summary>
/// <param name="message">Where in the method, and what is wrong.</param>
/// <param name="inner">The failure behind it, if any.</param>
public sealed class InvalidBodyException(string message, Exception? inner = null) : Exception(message, inner);
