namespace Weir.Ir;

/// <summary>Writes a copy of a program in its own format, with some of its methods replaced. The input is never changed.</summary>
public interface IProgramWriter : IDisposable
{
    /// <summary>
    /// Replaces a method by a body in slot form that was derived from its <see cref="View.Compiled"/> view. Any thread may call
    /// this, and may reuse the body afterwards. Returns the number of instructions that the method now has.
    /// </summary>
    /// <exception cref="UnwritableBodyException">The format cannot express the body, so the method stays as it was.</exception>
    int Replace(MethodId method, Body body);

    /// <summary>Writes the copy whole or not at all. Returns what the user should know about it, one line each.</summary>
    /// <exception cref="InputException">It cannot be written there.</exception>
    IReadOnlyList<string> Save(string path);
}
