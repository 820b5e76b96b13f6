// Null tests and type tests, in each of their spellings.
using System;
using System.Collections.Generic;

public sealed class Node
{
    public Node Next;
    public string Name;
}

public static class Nulls
{
    public static void AfterGuard(Node node)
    {
        if (node == null)
            return;
        if (node == null) // want: constant-condition
            Use(1);
        if (node is null) // want: constant-condition
            Use(2);
        if (node is not null) // want: constant-condition
            Use(3);
        if (null != node) // want: constant-condition
            Use(4);
        if (node is { }) // want: constant-condition
            Use(5);
        Use(node?.Name); // want: constant-condition
        Use(node ?? new Node()); // want: constant-condition
        node ??= new Node(); // want: constant-condition
        Use(node.Next?.Name);
        Use(node.Name ?? "none");
    }

    public static void AfterNew()
    {
        var list = new List<int>();
        if (list != null) // want: constant-condition
            Use(list);
    }

    public static void AfterNewOnTheStack()
    {
        var node = new Node();
        Use(node?.Name); // want: constant-condition
    }

    public static void AfterDereference(string text, int[] items)
    {
        Use(text.Length + items[0]);
        if (text == null) // want: constant-condition
            Use(1);
        Use(items?[1]); // want: constant-condition
    }

    public static bool WrongOrder(string text) => text.Length == 0 || text == null; // want: constant-condition

    public static bool RightOrder(string text) => text == null || text.Length == 0;

    public static bool LikeAPattern(string text)
    {
        Use(text.Length);
        return text != null && text.Length > 3; // want(source): constant-condition
    }

    public static void LikeAConcatenation(object value)
    {
        Use(value.GetHashCode());
        Use(value?.ToString()); // want(source): constant-condition
        Use($"{value?.GetType():G} and {value}"); // want: constant-condition
    }

    public static void AlwaysNull(Node node)
    {
        if (node != null)
            return;
        Use(node?.Name ?? "none"); // want: constant-condition
        if (node?.Next?.Name == null) // want(source): constant-condition
            Use(1);
    }

    public static void OfNothing(object value)
    {
        if (value != null)
            return;
        if (value is string) // want: constant-condition
            Use(1);
        if (value is Node node) // want: constant-condition
            Use(node);
    }

    public static void WrongVariable(object value)
    {
        if (value == null)
            return;
        var node = value as Node;
        if (value == null) // want: constant-condition
            return;
        if (node == null)
            return;
        Use(node);
    }

    public static void Bound(object value)
    {
        if (value is Node node && node != null) // want: constant-condition
            Use(node);
    }

    public static void Defaulted(string text)
    {
        text = text ?? "none";
        if (text == null) // want: constant-condition
            Use(1);
    }

    public static void Reassigned(Node node)
    {
        if (node == null)
            return;
        node = node.Next;
        if (node == null)
            return;
        while (node != null)
            node = node.Next;
        if (node != null) // want: constant-condition
            Use(node);
    }

    public static void ChangedElsewhere()
    {
        Node captured = null, passed = null;
        Action set = () => captured = new Node();
        set();
        Fill(ref passed);
        if (captured != null && passed != null)
            Use(1);
    }

    public static void MayNotBeMade()
    {
        Node node = null;
        try
        {
            node = new Node();
            Use(node);
        }
        finally
        {
            if (node != null)
                Use(node);
        }
    }

    public static void MayHaveThrown(string text)
    {
        try
        {
            Use(text.Length);
        }
        catch (NullReferenceException)
        {
            if (text == null)
                Use(1);
        }
    }

    private static void Fill(ref Node node) => node = new Node();

    private static void Use(object value) => Console.WriteLine(value);
}
