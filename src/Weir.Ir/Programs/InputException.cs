namespace Weir.Ir;

/// <summary>An input cannot be used. The message is for the user: it names the file, the cause and what to do.</summary>
/// <param name="message">The text to show.</param>
/// <param name="inner">The failure behind it, if any.</param>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner);
