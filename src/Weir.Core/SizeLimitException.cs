namespace Weir.Core;

/// <summary>A result would pass a stated limit. The message is for the user: it names the limit and what to do.</summary>
/// <param name="message">The text to show.</param>
public sealed class SizeLimitException(string message) : Exception(message);
