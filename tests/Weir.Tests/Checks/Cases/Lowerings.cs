// Tests that the compiler adds, each where the facts decide it. Nothing here is a finding.
using System;
using System.Collections;
using System.Collections.Generic;
using System.IO;
using System.Threading.Tasks;

public sealed record Point(int X, int Y)
{
    public string Name;
}

public static unsafe class Lowerings
{
    public static void Using(string path, IDisposable given)
    {
        using (var reader = new StreamReader(path))
            reader.Read();
        using var writer = new StringWriter();
        given.GetHashCode();
        using (given)
            writer.Write(path);
        using (IDisposable none = null)
            writer.Write(path);
    }

    public static void Loops(IEnumerable<int> items, IEnumerable untyped, int[,] grid)
    {
        foreach (int item in items)
            break;
        foreach (object item in untyped)
            Use(item);
        foreach (int item in new[] { 1, 2 })
            break;
        foreach (int item in grid)
            Use(item);
        foreach (char c in "abc")
            Use(c);
    }

    public static void Locks()
    {
        var monitor = new object();
        lock (monitor)
            Use(1);
    }

    public static void Pins(string text)
    {
        var bytes = new byte[text.Length];
        fixed (byte* p = bytes)
            Use(*p);
        fixed (char* p = text)
            Use(*p);
        fixed (char* p = "abc")
            Use(*p);
        fixed (int* p = new int[3])
            Use(*p);
    }

    public static void Patterns(Point point, string text, int[] items, object value)
    {
        Use(point.X + text.Length + items.Length + value.GetHashCode());
        if (point is { X: > 0 })
            Use(1);
        if (point is not { Name: null })
            Use(2);
        if (point is (1, 2))
            Use(3);
        if (text is { Length: 0 } or "none")
            Use(4);
        if (items is [1, .., var last])
            Use(last);
        if (text is { } same)
            Use(same + same);
        if (value is string { Length: > 2 } or int)
            Use(5);
        if (new Point(1, 2) is { X: 1, Y: 2 })
            Use(6);
        Use(point switch { { X: 0 } => 1, { Y: 0 } => 2, _ => 3 });
        Use(text switch { { Length: 0 } => "", { } other => other + other, _ => "" });
    }

    public static int Switches(int x, byte small)
    {
        if (x < 0 || x > 200)
            return -1;
        switch (x & 1)
        {
            case 0: Use(1); break;
            case 1: Use(2); break;
        }

        switch (x)
        {
            case -50: return 1;
            case 3: return 2;
            case 90: return 3;
            case 400: return 4;
            case 900: return 5;
            case 1000 or 1001 or 1002: return 6;
            case 5000: return 7;
            case 9000: return 8;
        }

        if (x is 1 or 50 or 300 or 700)
            return 9;
        if (x is 500 or 501 or 502)
            return 10;
        int low = small & 3;
        Use(low switch { 0 => 1, 1 => 5, 2 => 7, 3 => 9, _ => 0 });
        if (low is 0 or 1 or 2 or 3)
            Use(low);
        return x switch { < 0 => 1, < 10 => 2, < 100 => 3, < 1000 => 4, _ => 5 };
    }

    public static int Strings(string text)
    {
        Use(text.Length);
        switch (text)
        {
            case "one": return 1;
            case "two": return 2;
            case "three": return 3;
            case "four": return 4;
            case "five": return 5;
            case "six": return 6;
            case "seven": return 7;
            case "eight": return 8;
            default: return 0;
        }
    }

    public static void Concatenations(object value, string text, Point point)
    {
        Use(value.GetHashCode() + text.Length);
        Use("a" + value);
        Use("a" + new Point(1, 2) + point?.Name);
        Use(text + "");
        Use($"{text}");
        Use($"{value} and {text}");
        Use(text + null);
        string joined = "a";
        joined += value;
        Use(joined);
    }

    public static void Nullables(uint? count, byte? small, string text, int? x)
    {
        Use(count >= 0);
        Use(small < 300);
        Use(x + 1 > 0);
        Use(text?.Length >= 0);
        int? five = 5;
        Use((five + x) ?? 0);
    }

    public static void Delegates(int x)
    {
        for (int i = 0; i < x; i++)
        {
            Use(new Func<int>(() => x));
            Use((Func<int>)(() => 1));
            Use((Action<object>)Use);
        }
    }

    public static void Collections(int[] items, List<int> list)
    {
        int[] all = [1, .. items, .. list];
        List<long> wide = [.. new[] { 1, 2 }, .. all];
        Span<int> span = stackalloc int[] { 1, 2, 3 };
        Use(span[^1] + all[1..].Length + wide.Count);
    }

    public static void Filters(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
        }
        catch when (action != null)
        {
        }
    }

    private static void Use(object value) => Console.WriteLine(value);
}

public static class StateMachines
{
    public static async Task<int> Awaits(Task<int> task)
    {
        await using var stream = new MemoryStream();
        try
        {
            return await task;
        }
        finally
        {
            await Task.Yield();
        }
    }

    public static IEnumerable<int> Yields()
    {
        using var reader = new StringReader("");
        yield return reader.Read();
    }
}
