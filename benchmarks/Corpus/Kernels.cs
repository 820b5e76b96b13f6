using System;
using System.Collections.Generic;
using System.Text;

/// <summary>Ordinary small computations, as people write them. Each gives a checksum of its work.</summary>
public static class Kernels
{
    private static readonly int[] Numbers = MakeNumbers(2_000);
    private static readonly string Text = string.Join(' ', Numbers) + " The quick brown fox, and its 26 letters.";

    public static long Sieve()
    {
        bool[] isComposite = new bool[10_000];
        int count = 0;
        for (int n = 2; n < isComposite.Length; n++)
        {
            if (isComposite[n])
                continue;
            count++;
            for (int multiple = 2 * n; multiple < isComposite.Length; multiple += n)
                isComposite[multiple] = true;
        }

        return count;
    }

    public static long MatrixProduct()
    {
        const int Size = 24;
        int[] cells = Numbers;
        long total = 0;
        for (int row = 0; row < Size; row++)
        {
            for (int column = 0; column < Size; column++)
            {
                int sum = 0;
                for (int k = 0; k < Size; k++)
                    sum += cells[row * Size + k] * cells[k * Size + column];
                total += sum;
            }
        }

        return total;
    }

    public static long InsertionSort()
    {
        int[] items = Numbers[..300];
        for (int i = 1; i < items.Length; i++)
        {
            int item = items[i], j = i - 1;
            for (; j >= 0 && items[j] > item; j--)
                items[j + 1] = items[j];
            items[j + 1] = item;
        }

        return items[0] + items[150] + items[^1];
    }

    public static long BinarySearch()
    {
        long steps = 0;
        foreach (int wanted in Numbers)
        {
            for (int low = 0, high = 65_535; low <= high; steps++)
            {
                int middle = low + (high - low) / 2;
                if (middle < wanted)
                    low = middle + 1;
                else
                    high = middle - 1;
            }
        }

        return steps;
    }

    public static long Checksum()
    {
        uint remainder = uint.MaxValue;
        foreach (char c in Text)
        {
            remainder ^= (byte)(c & 0xFF);
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ (0xEDB88320 & (uint)-(remainder & 1));
        }

        return ~remainder;
    }

    public static long EditDistance()
    {
        string left = Text[..80], right = Text[40..130];
        int[] previous = new int[right.Length + 1], current = new int[right.Length + 1];
        for (int j = 0; j < previous.Length; j++)
            previous[j] = j;
        for (int i = 1; i <= left.Length; i++)
        {
            current[0] = i;
            for (int j = 1; j <= right.Length; j++)
                current[j] = Math.Min(Math.Min(previous[j], current[j - 1]) + 1, previous[j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1));
            (previous, current) = (current, previous);
        }

        return previous[right.Length];
    }

    public static long ParseNumbers()
    {
        long total = 0;
        int number = 0;
        foreach (char c in Text)
        {
            if (c is >= '0' and <= '9')
                number = checked(number * 10 + (c - '0'));
            else
                (total, number) = (total + number, 0);
        }

        return total;
    }

    public static long Histogram()
    {
        int[] buckets = new int[64];
        int[] numbers = Numbers;
        for (int i = 0; i < numbers.Length; i++)
            buckets[(numbers[i] & 0xFFFF) / 1024] += i % 4 == 0 ? 2 : 1;
        return buckets[0] + 3L * buckets[63];
    }

    public static long Mandelbrot()
    {
        long total = 0;
        for (int point = 0; point < 400; point++)
        {
            double real = point % 20 * 0.15 - 2, imaginary = point / 20 * 0.1 - 1, x = 0, y = 0;
            for (int round = 0; round < 50 && x * x + y * y < 4; round++, total++)
                (x, y) = (x * x - y * y + real, 2 * x * y + imaginary);
        }

        return total;
    }

    public static long HexDump()
    {
        var text = new StringBuilder();
        foreach (int number in Numbers)
        {
            for (int shift = 12; shift >= 0; shift -= 4)
            {
                int digit = (number >> shift) & 0xF;
                text.Append((char)(digit < 10 ? '0' + digit : 'a' + digit - 10));
            }
        }

        return text.Length + text[100];
    }

    public static long CountKeys()
    {
        var counts = new Dictionary<int, int>();
        foreach (int number in Numbers)
            counts[number % 97] = counts.TryGetValue(number % 97, out int count) ? count + 1 : 1;
        return counts.Count + counts[5];
    }

    public static long Fibonacci() => Fibonacci(Numbers.Length / 100);

    private static int Fibonacci(int n) => n < 2 ? n : Fibonacci(n - 1) + Fibonacci(n - 2);

    private static int[] MakeNumbers(int count)
    {
        var random = new Random(1);
        int[] numbers = new int[count];
        for (int i = 0; i < count; i++)
            numbers[i] = random.Next(65_536);
        return numbers;
    }
}
