using System.Globalization;
using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Lists a procedure's statements in source order and links each to those that can run next. Linear, without recursion.
/// </summary>
internal sealed class Linker(SourceText source, Procedure procedure)
{
    private readonly Stack<Context> _pending = new();
    private readonly Dictionary<string, Statement?> _labels = [];

    /// <summary>A statement, what follows when it is complete, and the loop around it.</summary>
    private sealed record Context(Statement Statement, Statement? Following, While? Loop);

    public void Link()
    {
        Schedule([.. procedure.Body], null, null);
        while (_pending.TryPop(out Context? context))
            Visit(context.Statement, context.Following, context.Loop);

        DefineExit();
        foreach (Statement statement in procedure.Statements)
        {
            if (statement is Goto jump)
                jump.Next = Resolve(jump.Label);
            else if (statement is IfGoto branch)
                branch.Taken = Resolve(branch.Label);
        }
    }

    /// <summary>Arranges for a block to be visited next, and returns where control goes on entering it.</summary>
    private Statement? Schedule(Statement[] block, Statement? following, While? loop)
    {
        for (int i = block.Length - 1; i >= 0; i--)
        {
            _pending.Push(new Context(block[i], following, loop));
            following = block[i];
        }

        return following;
    }

    private void Visit(Statement statement, Statement? following, While? loop)
    {
        statement.Index = procedure.Statements.Count;
        procedure.Statements.Add(statement);
        foreach (Name label in statement.Labels)
        {
            if (!_labels.TryAdd(label.Text, statement))
                throw source.Error(label.Range.Start, $"the label '{label.Text}' is already on line "
                    + $"{source.LineOf(_labels[label.Text]!.Range.Start)}. Rename one of them.");
        }

        statement.Next = following;
        switch (statement)
        {
            case If choice:
                choice.Next = Schedule(choice.Else, following, loop);
                choice.Taken = Schedule(choice.Then, following, loop);
                break;
            case While inner:
                inner.Taken = Schedule(inner.Body, inner, inner);
                break;
            case Break or Continue when loop is null:
                throw source.Error(statement.Range.Start,
                    $"'{(statement is Break ? "break" : "continue")}' is outside any 'while' loop. Use 'goto' here.");
            case Break:
                statement.Next = loop!.Next;
                break;
            case Continue:
                statement.Next = loop;
                break;
            case Return:
                statement.Next = null;
                break;
        }
    }

    /// <summary>
    /// The number after that of the last numbered statement means the exit, and so does the one after the highest.
    /// </summary>
    private void DefineExit()
    {
        long last = -1, highest = -1;
        foreach (Statement statement in procedure.Statements)
        {
            foreach (Name label in statement.Labels)
            {
                if (long.TryParse(label.Text, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
                    (last, highest) = (number, Math.Max(highest, number));
            }
        }

        if (last >= 0)
        {
            _labels.TryAdd((last + 1).ToString(CultureInfo.InvariantCulture), null);
            _labels.TryAdd((highest + 1).ToString(CultureInfo.InvariantCulture), null);
        }
    }

    private Statement? Resolve(Name label)
    {
        if (_labels.TryGetValue(label.Text, out Statement? target)
            || label.Text.Equals("end", StringComparison.OrdinalIgnoreCase))
            return target;
        string advice = !char.IsAsciiDigit(label.Text[0]) && Spelling.Nearest(label.Text, [.. _labels.Keys, "end"]) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"Write '{label.Text}:' before a statement, or 'goto end' to leave.";
        throw source.Error(label.Range.Start, $"there is no label '{label.Text}' in '{procedure.Name.Text}'. {advice}");
    }
}
