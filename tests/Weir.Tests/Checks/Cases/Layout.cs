// With the source, a finding is on the line of its test, however the statement is laid out and whatever else it holds.
using System;
using System.Collections.Generic;
using System.Linq;

public static class Layout
{
    public static void OverLines(uint x, int y, string text)
    {
        if (y > 0
            && y < 10 // x >= 0
            && /* x >= 0 */ text != "x >= 0"
            && x >= 0) // want: constant-condition
        {
            Use(x);
        }
    }

    public static void InEachArm(string text, string other, bool first)
    {
        Use(first
            ? text?.Trim()
            : text.Length + text?.Trim()); // want: constant-condition
        Use(first
            ? other.Length + other?.Trim() // want: constant-condition
            : other?.Trim());
    }

    public static void Twice(int x)
    {
        if (x == 3
            || Environment.Is64BitProcess
            || x == 3) // want: constant-condition
        {
            Use(x);
        }
    }

    public static void AfterCalls(List<int> items, int bits)
    {
        if (items.Contains(1)
            && items.Any(item => item > 0)
            && new Dictionary<int, List<int>>().Count < bits
            && (bits & 0) != 0) // want: constant-condition
        {
            Use(bits);
        }
    }

    public static void InStrings(string text, object value)
    {
        Use(text.Length + value.GetHashCode());
        Use($@"{{text?.Trim()}} ""{value}"" \" + '"' + "\" text?.Trim()" + value
            + $"{text?.Trim(),5:G}"); // want: constant-condition
        Use($$"""
            {text ?? "a"} ""
            {{text ?? "b"}} // want: constant-condition
            """);
    }

    public static void BesideAPattern(string text)
    {
        Use(text.Length);
        if (text is { Length: > 3 }
            && text != null) // want: constant-condition
        {
            Use(text);
        }
    }

    private static void Use(object value) => Console.WriteLine(value);
}
