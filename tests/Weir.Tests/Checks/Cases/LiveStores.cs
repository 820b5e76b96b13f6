// Stores that look dead and are read, and dead ones that are meant or that the compiler adds. No local starts as zero.
using System;
using System.Collections.Generic;
using System.Runtime.CompilerServices;

[SkipLocalsInit]
public unsafe class LiveStores
{
    struct Empty;

    static int Next() => Environment.TickCount;

    static void Use(object value) => Console.WriteLine(value);

    void Handlers(Action work)
    {
        int stage = 10, wait = 900, step = 3;
        try
        {
            work();
            (stage, wait) = (20, 30);
            step = 4;
            work();
            step = 5;
            work();
        }
        catch (InvalidOperationException) when (stage == 20)
        {
            Use(step);
        }
        finally
        {
            Use(wait);
        }
    }

    int Progress(Action work)
    {
        bool mustClose = Next() > 0;
        try
        {
            work();
            mustClose = false;
            return 1;
        }
        catch when (mustClose)
        {
            return 0;
        }
    }

    int Aliases(int[] shelves)
    {
        ref int shelf = ref shelves[0];
        shelf = 5;
        int x = 1;
        ref int alias = ref x;
        x = 7;
        int y = alias;
        Span<int> span = new(ref y);
        y = 9;
        return span[0];
    }

    int AliasFromEarlierRound()
    {
        int x, other = 2, sum = 0;
        int* p = &other;
        for (int i = 0; i < 2; i++)
        {
            x = i + 5;
            sum += *p;
            x = 3;
            p = &x;
        }

        return sum;
    }

    int Captured()
    {
        int x = 4;
        Func<int> read = () => x;
        x = 5;
        return read();
    }

    void Pinned(byte[] bytes, string text)
    {
        fixed (byte* p = bytes)
        fixed (char* q = text)
            Next();
    }

    void FeedsTrap(int a, int[] numbers)
    {
        int divisor = a + 1, index = a + 2;
        _ = 10 / divisor;
        _ = numbers[index];
    }

    void Defaults()
    {
        string a = null, b = "", c = string.Empty;
        int d = 0, e = -1;
        bool f = false;
        long g = default;
        double h = 0;
        decimal i = 0;
        DateTime j = default;
        int? k = null;
        IntPtr l = IntPtr.Zero;
        (a, b, c, d, e, f) = ("a", "b", "c", Next(), Next(), Next() > 0);
        (g, h, i, j, k, l) = (Next(), Next(), Next(), DateTime.Now, Next(), Next());
        Use((a, b, c, d, e, f, g, h, i, j, k, l));
        Use((a, b, c, d, e, f, g, h, i, j, k, l));
    }

    void Bindings(List<int> list, int[] array, object o, Dictionary<int, int> map, (int, int) pair)
    {
        foreach (int item in list)
            Next();
        foreach (int item in array)
            Next();
        foreach (var (key, value) in map)
            Use(key);
        using (var reader = new System.IO.StringReader(""))
            Next();
        var (first, second) = pair;
        Use(first);
        if (o is int number)
            Next();
        if (o is string { Length: var length } text)
            Next();
        Use(o is long big);
        Use(o switch { int small => 1, string word => 2, var rest => 3 });
        switch (o)
        {
            case double real:
                Next();
                break;
        }

        map.TryGetValue(1, out int found);
        try
        {
            Next();
        }
        catch (ArgumentException error)
        {
        }
        catch (Exception error) when (Next() > 0)
        {
        }
    }

    void Discards(object big)
    {
        int _ = Next();
        int unused = Next();
        Use(big);
        big = null;
    }

    void Runs(byte[] bytes, int at, int offset, uint bits)
    {
        bytes[at++] = 1;
        bytes[at++] = 2;
        Use(bytes[offset]);
        offset += 2;
        Use(bytes[offset]);
        offset += 4;
        Use(bits);
        bits >>= 8;
        Use(bits);
        bits >>= 8;
    }

    int Conditions(object o, int a)
    {
        bool isNumber = o is int or long;
        if (isNumber)
            return 1;
        int x, y;
        if (a > 0 && (x = Next()) > 0)
            return x;
        if (!(o is string s && (y = s.Length) > 2) || a == -4)
            return 0;
        return y;
    }

    int AssignedByFinally(bool b)
    {
        int x, y;
        try
        {
            y = Next();
        }
        finally
        {
            x = Next();
        }

        int z;
        switch (b)
        {
            case true: z = 2; break;
            case false: z = 3; break;
        }

        Empty empty;
        Use(empty);
        Unsafe.SkipInit(out int skipped);
        return x + y + z + skipped;
    }

    [System.CodeDom.Compiler.GeneratedCode("tool", "1")]
    void Generated(int a) => a = Next();
}
