// Reads that leave no code, and that only the source shows.
using System;
using System.Diagnostics;

public class UncompiledReads
{
    const bool Verbose = false;

    void Asserted(int status)
    {
        status = Environment.TickCount;
        Debug.Assert(status > 0);
    }

    void Inactive(int a, int b, int c)
    {
        a = Environment.TickCount;
        b = Environment.TickCount;
        c = Environment.TickCount;
#if TRACING
        Console.WriteLine(a);
#endif
        if (Verbose)
            Console.WriteLine(b);
        _ = c;
    }

    void Discarded(int a)
    {
        int next = a + 1;
        int _ = Environment.TickCount + next;
    }

    void OnlyDeclared(int a)
    {
        Console.WriteLine(a);
        int b;
        Console.WriteLine(b = a); // want(debug): dead-store
    }
}
