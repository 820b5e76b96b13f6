using System.IO.Enumeration;
using Weir.Ir;

namespace Weir;

/// <summary>Finds the methods that the user's patterns name.</summary>
internal static class MethodSelection
{
    /// <summary>The methods with a body that match, in the program's order; null, for all, if there are no patterns.</summary>
    /// <exception cref="InputException">A pattern matches nothing.</exception>
    public static MethodId[]? Select(IProgram program, IReadOnlyList<string> patterns)
    {
        if (patterns.Count == 0)
            return null;
        var selected = new List<MethodId>();
        var unused = new HashSet<string>(patterns);
        foreach (MethodId method in WithBodies(program))
        {
            string name = program.NameOf(method);
            foreach (string pattern in patterns.Where(pattern => Matches(pattern, name)))
            {
                unused.Remove(pattern);
                if (selected.Count == 0 || selected[^1] != method)
                    selected.Add(method);
            }
        }

        return patterns.FirstOrDefault(unused.Contains) is { } missing ? throw NoMatch(program, missing) : [.. selected];
    }

    private static bool Matches(string pattern, string name, bool ignoreCase = false) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase);

    private static IEnumerable<MethodId> WithBodies(IProgram program) =>
        Enumerable.Range(0, program.MethodCount).Select(index => new MethodId(index)).Where(program.HasBody);

    private static InputException NoMatch(IProgram program, string pattern)
    {
        List<string> names = [.. WithBodies(program).Select(program.NameOf)];
        string? near = names.Find(name => Matches($"*.{pattern}", name, ignoreCase: true))
            ?? names.Find(name => Matches($"*{pattern}*", name, ignoreCase: true))
            ?? (Spelling.Nearest(OwnName(pattern), names.Select(OwnName).Distinct()) is { } own
                ? names.Find(name => OwnName(name) == own)
                : null);
        return new InputException($"No method with a body matches '{pattern}'. "
            + (near is null ? "" : $"Did you mean '{near}'? ")
            + "A pattern covers all of Namespace.Type.Method, and * stands for any text.");
    }

    private static string OwnName(string name) => name[(name.LastIndexOf('.') + 1)..];
}
