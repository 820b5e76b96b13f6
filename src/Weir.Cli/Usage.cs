using System.CommandLine;
using Weir.Ir;

namespace Weir.Cli;

/// <summary>One clear line for a wrong command line.</summary>
internal static class Usage
{
    public static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not WeirCommand && parsed.UnmatchedTokens is [var unknown, ..])
            return Unknown("command", unknown, [.. command.Subcommands.Select(subcommand => subcommand.Name)]);
        return $"{parsed.Errors[0].Message.ReplaceLineEndings(" ")} See 'weir {(command is WeirCommand ? command.Name + " " : "")}--help'.";
    }

    /// <summary>The item that the user named.</summary>
    /// <exception cref="InputException">There is none of that name.</exception>
    public static T Choose<T>(string kind, string name, IEnumerable<T> items, Func<T, string> nameOf)
    {
        foreach (T item in items)
        {
            if (nameOf(item).Equals(name, StringComparison.OrdinalIgnoreCase))
                return item;
        }

        throw new InputException(Unknown(kind, name, [.. items.Select(nameOf)]));
    }

    /// <summary>The items that an option names, given once with commas or several times, each once.</summary>
    public static T[] ChooseMany<T>(string kind, string[] lists, IEnumerable<T> items, Func<T, string> nameOf, string option)
    {
        var chosen = new List<T>();
        foreach (string name in string.Join(',', lists)
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (Choose(kind, name, items, nameOf) is var item && !chosen.Contains(item))
                chosen.Add(item);
        }

        return chosen.Count > 0
            ? [.. chosen]
            : throw new InputException($"Name at least one {kind} with {option}: {string.Join(", ", items.Select(nameOf))}.");
    }

    public static string Unknown(string kind, string name, string[] known) =>
        $"There is no {kind} '{name}'. {(Spelling.Nearest(name, known) is { } near ? $"Did you mean '{near}'? " : "")}Choose from: {string.Join(", ", known)}.";
}
