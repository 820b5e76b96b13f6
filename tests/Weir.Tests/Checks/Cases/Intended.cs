// Tests that are meant to go one way, beside the like that are not.
#define DEBUG
using System;
using System.CodeDom.Compiler;
using System.Diagnostics;

public static class Intended
{
    private const bool Tracing = false;
    private const int Level = 2;

    public static void Literals(int x)
    {
        while (true)
        {
            if (x++ > 10)
                break;
        }

        for (; ; )
        {
            if (x++ > 20)
                break;
        }

        do
        {
            Use(x);
        }
        while (false);
        if (Tracing)
            Use(1);
        if (!Tracing)
            Use(2);
        if (Level > 1 && x > 30)
            Use(3);
        if (x > 40 && Tracing)
            Use(4);
        if (x > 50 || !Tracing)
            Use(5);
        if (1 + 1 == 2)
            Use(Tracing ? 6 : 7);
        switch (Level)
        {
            case 2:
                Use(8);
                break;
        }
    }

    public static void Assertions(string text, uint x)
    {
        Use(text.Length);
        Debug.Assert(text != null);
        Debug.Assert(x >= 0 && text != null, "both");
        Debug.Assert(x >= 0, $"{x} is negative");
        Trace.Assert(text is not null);
        if (x >= 0) // want(pdb): constant-condition
            Debug.Assert(x < 10);
    }

    public static string Defensive(string text, uint x, object detail)
    {
        Use(text.Length);
        if (text == null)
            throw new ArgumentNullException(nameof(text));
        if (x < 0 || x > 100)
            throw new ArgumentOutOfRangeException(nameof(x), $"{x} is not in {detail}");
        if (x > 200)
        {
            string message = "too much: " + detail;
            throw new InvalidOperationException(message);
        }

        if (!(x <= 100))
            throw Failure();
        return text ?? throw new ArgumentNullException(nameof(text));
    }

    public static int Exhaustive(bool flag)
    {
        if (flag)
            return 1;
        if (!flag)
            return 2;
        throw new UnreachableException();
    }

    public static void DefensiveInTry(uint x, bool strict)
    {
        try
        {
            if (x < 0 && strict)
                throw new ArgumentException("negative");
            Use(x);
        }
        finally
        {
            Use(0);
        }
    }

    public static void DoesMore(uint x, Exception stored)
    {
        if (x < 0) // want: constant-condition
        {
            Use(x);
            throw new ArgumentException("negative");
        }

        if (x < 0) // want: constant-condition
            throw stored;
        if (x >= 0) // want: constant-condition
            throw new ArgumentException("always");
        Use(x);
    }

    [GeneratedCode("tool", "1.0")]
    public static bool Generated(uint x) => x >= 0;

    private static Exception Failure() => new InvalidOperationException();

    private static void Use(long value) => Console.WriteLine(value);
}
