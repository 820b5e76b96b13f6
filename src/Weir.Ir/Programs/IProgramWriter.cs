namespace Weir.Ir;

/// <summary>One of the files that a program was read from.</summary>
/// <param name="Path">Its full path.</param>
/// <param name="EndMethod">The index just past its last method. Its first follows those of the file before it.</param>
/// <param name="DebugPath">The full path of its debug information, if that is a file of its own.</param>
public sealed record ProgramFile(string Path, int EndMethod, string? DebugPath);

/// <summary>The new contents of a <see cref="ProgramFile"/>.</summary>
/// <param name="Code">The file itself; null if the original is to be copied, with its debug information.</param>
/// <param name="Debug">Its debug information, if that is a file of its own.</param>
/// <param name="Refusal">If the original is to be copied although methods were replaced: why.</param>
public sealed record WrittenFile(byte[]? Code, byte[]? Debug = null, string? Refusal = null);

/// <summary>
/// Makes a copy of a program in its own format, with some of its methods replaced. It writes to no disk. Any thread may use it,
/// and the copy does not depend on the order of the calls.
/// </summary>
public interface IProgramWriter : IDisposable
{
    /// <summary>The program's files, in the order of their methods.</summary>
    IReadOnlyList<ProgramFile> Files { get; }

    /// <summary>Whether a JIT optimises what is written before it runs.</summary>
    bool HasJit => true;

    /// <summary>What the user should know about the files that are finished: one line each.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>The symbol by which a new body can call a static method of a library that the program does not know.</summary>
    /// <param name="library">The library's file. The caller sees to it that the copy finds it when it runs.</param>
    /// <param name="method">The method as <c>Namespace.Type.Method</c>, which is public and has no overloads.</param>
    /// <exception cref="ArgumentException">There is no such method.</exception>
    Symbol Import(string library, string method);

    /// <summary>
    /// Replaces a method by a body in slot form that was derived from its <see cref="View.Compiled"/> view. The caller may reuse
    /// the body afterwards. Returns the number of instructions that the method now has.
    /// </summary>
    /// <exception cref="UnwritableBodyException">The format cannot express the body, so the method stays as it was.</exception>
    int Replace(MethodId method, Body body);

    /// <summary>A body as source text, if the format is one that people read; else null.</summary>
    string? Print(MethodId method, Body body) => null;

    /// <summary>
    /// The new contents of a file, none of whose methods will be replaced any more. Its memory is then released.
    /// </summary>
    /// <param name="file">An index into <see cref="Files"/>.</param>
    /// <param name="debugName">The file name that the debug information will have beside the copy.</param>
    WrittenFile Finish(int file, string debugName);
}
