// Assignments that nothing reads.
using System;

public class DeadStores
{
    static int Next() => Environment.TickCount;

    int Overwritten(int a)
    {
        int x = a * 2; // want(debug): dead-store
        x = Next();
        return x + x;
    }

    int OverwrittenOnBothWays(int a, bool b)
    {
        int x = Next(); // want(debug): dead-store
        if (b)
            x = a;
        else
            x = -a;
        return x;
    }

    void Parameter(string text, int count)
    {
        Console.WriteLine(text + count);
        text = text.Trim(); // want: dead-store
        count = 0; // want: dead-store
    }

    int IncrementAfterReturn(int a)
    {
        return a++; // want(debug, source): dead-store
    }

    int Chain(int a)
    {
        int twice = a * 2; // want(debug): dead-store
        int more = twice + 1; // want(debug): dead-store
        return a;
    }

    void Counter(string[] lines)
    {
        int count = 0;
        foreach (string line in lines)
        {
            Console.WriteLine(line);
            count++; // want(source): dead-store
        }
    }

    void Copy(int[] shelves, int level)
    {
        int shelf = shelves[0];
        Console.WriteLine(shelf);
        shelf = level + 5; // want(debug): dead-store
    }

    int BeforeItsAddressIsTaken(string text)
    {
        int number = Next(); // want: dead-store
        number = text.Length;
        System.Threading.Interlocked.Increment(ref number);
        return number;
    }

    void NeverUsed()
    {
        int zero = 0; // want(debug): dead-store
    }

    int Conditional(bool b, int a)
    {
        a = b ? Next() : 4; // want: dead-store
        return 1;
    }

    int Switched(int kind, int a)
    {
        a = kind switch { 1 => Next(), 2 => 5, _ => 7 }; // want(source): dead-store
        return kind;
    }

    int InHandler(int a)
    {
        try
        {
            return Next() + a;
        }
        catch (InvalidOperationException)
        {
            a = Next(); // want: dead-store
            throw;
        }
    }

    Func<int, int> InLambda() => a =>
    {
        a = Next(); // want: dead-store
        return 1;
    };
}
