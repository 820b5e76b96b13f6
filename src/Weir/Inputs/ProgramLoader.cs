using Weir.Cil;
using Weir.Flow;
using Weir.Ir;

namespace Weir;

/// <summary>Opens assemblies, folders, packages, projects, solutions, C# files and <c>.flow</c> files as programs.</summary>
public static class ProgramLoader
{
    /// <summary>Opens one input. Disposing of the program removes whatever was unpacked or compiled for it.</summary>
    /// <exception cref="InputException">The input is missing, is of an unknown kind, is damaged or does not build.</exception>
    public static IProgram Open(string input) => Open([input], options: null);

    /// <inheritdoc cref="Open(string)"/>
    public static IProgram Open(string input, InputOptions? options) => Open([input], options);

    /// <inheritdoc cref="Open(IReadOnlyList{string}, InputOptions)"/>
    public static IProgram Open(IReadOnlyList<string> inputs) => Open(inputs, options: null);

    /// <summary>Opens inputs as one program. Disposing of it removes whatever was unpacked or compiled for it.</summary>
    /// <exception cref="InputException">An input is missing, is of an unknown kind, is damaged or does not build.</exception>
    public static IProgram Open(IReadOnlyList<string> inputs, InputOptions? options)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        return Open(InputResolver.Resolve(inputs, options ?? new InputOptions()));
    }

    /// <summary>Opens files as a program, which then owns them.</summary>
    internal static IProgram Open(ResolvedInputs resolved)
    {
        try
        {
            var program = OpenFrontEnd(resolved);
            return resolved.Warnings.Count == 0 && resolved.Scratch.IsEmpty ? program : new LoadedProgram(program, resolved);
        }
        catch
        {
            resolved.Dispose();
            throw;
        }
    }

    private static IProgram OpenFrontEnd(ResolvedInputs inputs) =>
        inputs.FlowFile is { } file ? FlowProgram.Open(file) : CilProgram.Open(inputs.Assemblies, inputs.References);
}
