// Ranges, signs, masks, counters and truth values.
using System;

public static class Numbers
{
    private const int Limit = 100;

    [Flags]
    public enum Access { None = 0, Read = 1, Write = 2, Run = 4 }

    public static int Tiers(int size)
    {
        if (size > 10)
            return 1;
        if (size > Limit) // want: constant-condition
            return 2;
        if (size > 5)
            return 3;
        return 0;
    }

    public static bool Impossible(int x) => x > 10 && x < 5; // want: constant-condition

    public static bool Between(int x) => x > 5 && x < 10;

    public static void EitherDiffers(int x)
    {
        if (x != 1 || x != 2) // want: constant-condition
            Use(x);
    }

    public static void BothEqual(char c)
    {
        if (c == 'a' && c == 'b') // want: constant-condition
            Use(c);
        if (c == 'a' || c == 'b')
            Use(c);
    }

    public static void Repeated(int code)
    {
        if (code == 5)
            Use(1);
        else if (code == 7)
            Use(2);
        else if (code == 5) // want: constant-condition
            Use(3);
    }

    public static bool Wide(long id, ulong size)
    {
        if (id == 0 || id == 7 || size == 0)
            return false;
        if (id == 7) // want: constant-condition
            Use(1);
        Use(size > 0); // want: constant-condition
        return id != 0; // want: constant-condition
    }

    public static int Related(int a, int b)
    {
        if (a < b)
            return -1;
        if (a > b)
            return 1;
        if (a == b) // want: constant-condition
            return 0;
        return 2;
    }

    public static int RelatedNoLonger(int a, int b)
    {
        if (a < b)
            return -1;
        b++;
        if (a < b)
            return 1;
        if ((uint)a < (uint)b)
            return 2;
        return 0;
    }

    public static void CountsDown(uint count)
    {
        for (uint i = count; i >= 0; i--) // want: constant-condition
            Use(i);
    }

    public static void NeverEnds()
    {
        for (byte b = 0; b <= 255; b++) // want: constant-condition
            Use(b);
    }

    public static void Counters(int[] items)
    {
        for (int i = 0; i < items.Length; i++)
        {
            if (i < 0) // want: constant-condition
                Use(i);
            if (i == 0)
                Use(i);
        }

        for (int i = 0; i < 10; i++)
        {
            if (i == 10) // want: constant-condition
                Use(i);
            if (i == 9)
                Use(i);
        }

        for (int i = 0; i < 20; i += 2)
        {
            if ((i & 1) == 1) // want: constant-condition
                Use(i);
        }

        for (int i = 10; i < 5; i++) // want: constant-condition
            Use(i);
    }

    public static void AfterLoop(int n)
    {
        while (n > 0)
            n -= Next();
        if (n > 0) // want: constant-condition
            Use(n);
        if (n < 0)
            Use(n);
    }

    public static void Masks(Access access, int bits, long wide)
    {
        if ((access & Access.Write) == Access.Read) // want: constant-condition
            Use(1);
        if ((access & Access.Write) == Access.Write)
            Use(2);
        if ((access | Access.Run) != 0) // want: constant-condition
            Use(3);
        if ((bits & 0xF0) > 0xFF) // want: constant-condition
            Use(4);
        if ((wide & 0xFF) < 0) // want: constant-condition
            Use(5);
        if (bits % 2 == 2) // want: constant-condition
            Use(6);
        if (bits % 2 == -1)
            Use(7);
        if (bits >>> 28 > 15) // want: constant-condition
            Use(8);
    }

    public static void Lengths(string text, int[] items, byte[] data, Span<int> span)
    {
        if (text.Length < 0) // want: constant-condition
            Use(1);
        if (items.Length >= 0) // want: constant-condition
            Use(2);
        if (items.Length > 0)
            Use(3);
        if (data[0] == -1) // want: constant-condition
            Use(4);
        if (0 > span.Length) // want: constant-condition
            Use(5);
    }

    public static void Narrowed()
    {
        int read = (byte)Next();
        if (read == -1) // want: constant-condition
            Use(read);
    }

    public static void Printed(int count, Access access, int parsed)
    {
        if (count < 0 || access == Access.None || parsed < 0)
            return;
        Console.WriteLine("count: " + count + access.ToString() + count.ToString("N0"));
        if (count < 0) // want: constant-condition
            Use(1);
        if (access == Access.None) // want: constant-condition
            Use(2);
        if (int.TryParse(count.ToString(), out parsed) && parsed < 0)
            Use(3);
    }

    public static void Wraps(int a, int b)
    {
        if (a > 0 && b > 0 && a + b < 0)
            Use(a);
    }

    public static void NotANumber(double x)
    {
        if (x < 1)
            return;
        if (x >= 1)
            Use(1);
    }

    public static void Fraction()
    {
        double ratio = 1 / 2;
        Use((long)ratio);
        if (ratio > 0.25) // want(pdb): constant-condition
            Use(1);
    }

    public static void OnTheStack()
    {
        int retries = 3;
        if (retries > 5) // want(pdb): constant-condition
            Use(1);
    }

    public static void NeverSet(int[] items)
    {
        bool found = false;
        foreach (int item in items)
            Use(item);
        if (!found) // want: constant-condition
            Use(0);
    }

    public static void SometimesSet(int[] items)
    {
        bool found = false;
        foreach (int item in items)
            found |= item == 0;
        if (!found)
            Use(0);
    }

    public static void Flags(bool ready, int x)
    {
        if (!ready)
            return;
        if (ready) // want: constant-condition
            Use(1);
        if (x > 0 && ready) // want: constant-condition
            Use(2);
        if (ready == false) // want: constant-condition
            Use(3);
        Use(ready ? 4 : 5); // want: constant-condition
        Use(!ready);
        bool all = true;
        all &= x > 3;
        all &= Next() > 0;
        Use(all);
    }

    public static void Stored(uint x, int y)
    {
        bool valid = x >= 0; // want: constant-condition
        Use(valid);
        if (valid)
            Use(1);
        bool both = y > 0 && y < 10;
        if (both)
            Use(2);
    }

    public static int OnEachPath(int kind, int x, bool strict)
    {
        bool fits = kind switch { 1 => x >= 0 && x <= 255, 2 => x == 0 || x == 1, _ => false };
        if (!fits)
            return fits ? 0 : 1; // want(source): constant-condition
        if (!strict)
            return 2;
        bool both = Next() > 0 && strict; // want: constant-condition
        if (both)
            return 3;
        bool either = x is 1 or > 9;
        if (either)
            return 4;
        return both || either ? 5 : 6; // want: constant-condition // want: constant-condition
    }

    public static void Patterns(int x)
    {
        if (x < 0)
            return;
        if (x is < 0) // want: constant-condition
            Use(1);
        if (x is -1) // want: constant-condition
            Use(2);
        if (x is >= 0 and < 10) // want(source): constant-condition
            Use(3);
    }

    public static void InDeadCode(uint x, uint y)
    {
        if (x < 0) // want: constant-condition
        {
            if (y < 0)
                Use(1);
        }
    }

    private static int Next() => Environment.TickCount;

    private static void Use(long value) => Console.WriteLine(value);

    private static void Use(bool value) => Console.WriteLine(value);
}
