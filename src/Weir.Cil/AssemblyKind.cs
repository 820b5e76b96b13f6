namespace Weir.Cil;

/// <summary>What a file turns out to be when it is read as an assembly.</summary>
public enum AssemblyKind
{
    /// <summary>A .NET assembly or module, ReadyToRun or not.</summary>
    Managed,

    /// <summary>A reference assembly: declarations whose bodies are placeholders.</summary>
    Reference,

    /// <summary>A Windows, Linux or macOS binary without .NET metadata.</summary>
    Native,

    /// <summary>It starts as an assembly does, but is truncated or corrupt.</summary>
    Damaged,

    /// <summary>An empty file, or one that is no binary of any of these kinds.</summary>
    NotAnImage,
}
