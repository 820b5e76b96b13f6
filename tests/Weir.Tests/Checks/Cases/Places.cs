// Each kind of place in which a person writes code.
using System;
using System.IO;
using System.Linq;

int count = args.Length;
if (count < 0) // want: constant-condition
    Console.WriteLine("never");
Func<uint, bool> lambda = x => x >= 0; // want: constant-condition
Console.WriteLine(args.Where(text =>
{
    int length = text.Length;
    return text != null; // want: constant-condition
}).Count());
Console.WriteLine(Local(1));

static int Local(byte b) => b > 300 ? 1 : 2; // want: constant-condition

public sealed class Places<T>
{
    private readonly bool _isSmall;
    private ushort _size;

    public Places(byte size) => _isSmall = size < 256; // want: constant-condition

    public bool IsValid => _size >= 0; // want: constant-condition

    public ushort Size
    {
        set
        {
            if (value < 0) // want: constant-condition
                return;
            _size = value;
        }
    }

    public static bool Generic(T value) => value == null || default(T) == null;

    public static void Filter(Action action)
    {
        int step = 1;
        try
        {
            action();
            step = 2;
            action();
        }
        catch (IOException) when (step == 2)
        {
        }
        catch (FormatException) when (step == 3) // want: constant-condition
        {
        }
        catch (Exception e) when (e.Message.Length > 0)
        {
        }
    }

    public static void Caught(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e)
        {
            Console.WriteLine(e?.Message); // want: constant-condition
        }
    }

    public static int Guards(int x, uint y)
    {
        switch (x)
        {
            case 1 when y < 0: // want: constant-condition
                return 1;
            case 2 when y > 0:
                return 2;
        }

        return x switch
        {
            > 9 => 3,
            var small when small > 20 => 4, // want: constant-condition
            5 => y >= 0 ? 5 : 6, // want: constant-condition
            _ => 7,
        };
    }

    public static bool AfterSwitch(int x, uint y) => (x switch { 1 => 2, _ => x }) > 3 && y >= 0; // want(source): constant-condition

    public static void InBlocks(object gate, string path, uint x)
    {
        lock (gate)
        {
            using var reader = new StreamReader(path);
            foreach (char c in path)
            {
                if (reader != null) // want: constant-condition
                    Console.WriteLine(c);
            }
        }

        do
        {
            x--;
        }
        while (x >= 0); // want: constant-condition
    }
}
