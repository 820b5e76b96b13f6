using System.Text;

namespace Weir.Tests;

/// <summary>
/// Random methods for <see cref="ProbedProgram"/>, rich in nested handlers, jumps out of them, and tests that refine.
/// </summary>
internal sealed class RandomCSharp(int seed)
{
    private readonly Random _random = new(seed);
    private readonly StringBuilder _text = new();
    private int _names;

    public string Methods(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Line($"public static void M{i}(int n, int m) {{ int a = 1, b = 2, c = 0, fuel = 0;");
            Line("byte y = 3; long w = 4; string s = null; bool f = false; try {");
            Block(depth: 3, inLoop: false, inFinally: false);
            Line("} catch (SystemException) when (B()) { }");
            foreach (string variable in (string[])["a", "b", "s"])
                Line($"P({variable});");
            Line("}");
        }

        return _text.ToString();
    }

    private void Line(string text) => _text.Append(text).Append('\n');

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Target() => Pick("a", "a", "b", "b", "c", "n");

    private string Number() =>
        Pick("0", "0", "1", "1", "2", "3", "4", "5", "7", "10", "255", "(-1)", "(-3)", "int.MaxValue", "int.MinValue");

    private string Variable() => Pick("a", "b", "c", "n", "m", "y");

    private string Value() => _random.Next(12) switch
    {
        < 4 => Number(),
        4 => Variable(),
        5 or 6 => $"{Variable()} {Pick("+", "-", "*", "&", "|", "^", "<<", ">>", ">>>")} {Pick(Number(), Variable())}",
        7 => $"{Variable()} {Pick("/", "%")} {Pick("3", "-1", "4", Variable())}",
        8 => $"{Pick("checked", "unchecked")}((int)({Pick("byte", "sbyte", "short", "char", "uint")})({Variable()} + 1))",
        9 => $"({Condition()} ? {Number()} : {Variable()})",
        10 => Pick("s.Length", "(int)(w >> 1)", $"(int)((uint){Variable()} / 3)", $"-{Variable()}"),
        _ => $"{Target()}++ + {Variable()}",
    };

    private string Condition() => _random.Next(15) switch
    {
        < 4 => $"{Variable()} {Relation()} {Pick(Number(), Number(), Variable())}",
        4 => $"(uint)({Variable()} {Pick("-", "+")} {Number()}) {Relation()} {Pick("0", "1", "5", "0x80000000", "0xfffffffe")}",
        5 => $"({Variable()} & {Number()}) {Pick("==", "!=")} {Pick("0", "1", "4")}",
        6 => Pick("s == null", "s != null", "s is object", "(object)s == (object)\"x\"", "f", "!f"),
        7 => $"({Condition()}) {Pick("&&", "||", "&", "|", "^", "==")} ({Condition()})",
        8 => $"{Pick("w", $"{Target()}++", $"{Target()}--", $"{Variable()} - {Number()}")} {Relation()} {Number()}",
        9 => $"(uint){Target()}{Pick("++", "--")} {Relation()} {Pick("0", "1", "5", "0x7fffffff", "0xffffffff")}",
        10 => $"{Pick("(long)", "(long)(uint)", "(ulong)(long)")}{Variable()} {Relation()} "
            + Pick("0", "3", "0x80000000", "0x100000001"),
        11 => $"({Number()} & {Pick("w", Variable())}) {Relation()} {Number()}",
        _ => Pick("B()", "T()"),
    };

    private string Relation() => Pick("<", "<=", "==", "!=", ">", ">=");

    private void Block(int depth, bool inLoop, bool inFinally)
    {
        for (int count = _random.Next(2, 5); count > 0; count--)
        {
            if (depth > 0 && _random.Next(5) < 2)
                Compound(depth - 1, inLoop, inFinally);
            else
                Simple(inLoop, inFinally);
            if (_random.Next(2) == 0)
                Line($"P({Pick("a", "a", "b", "b", "c", "n", "y", "w", "(object)s", "f ? 1 : 0")});");
        }
    }

    private void Simple(bool inLoop, bool inFinally) => Line(_random.Next(12) switch
    {
        < 5 => $"{Target()} = {Value()};",
        5 => Pick(
            $"y = (byte)({Variable()} + {Number()});", $"w = {Value()};", $"w += (uint){Variable()};", $"f = {Condition()};"),
        6 => $"s = {Pick("null", "\"x\"", "\"y\"", "S()", "s ?? \"z\"")};",
        7 when inLoop => $"if ({Condition()}) {Pick("break", "continue")};",
        8 when !inFinally => $"if ({Condition()}) {Pick("return", "throw new FormatException()")};",
        9 => $"{Target()}{Pick("++", "--")};",
        _ => "T();",
    });

    private void Compound(int depth, bool inLoop, bool inFinally)
    {
        string name = $"i{_names++}";
        switch (_random.Next(9))
        {
            case 0 or 1:
                Part($"if ({Condition()}) {{");
                Part("} else {");
                break;
            case 2:
                Line(Pick(
                    $"for (int {name} = 0; {name} < 3; {name}++) {{ c = {name};", $"while (({Condition()}) && fuel++ < 9) {{"));
                Block(depth, inLoop: true, inFinally);
                break;
            case 3:
                int first = _random.Next(-2, 4);
                Part($"switch ((int){Variable()}) {{ case {first}: case {first + 1}:");
                Part($"break; case {first + 2}: case {first + _random.Next(3, 6)}:");
                Part("break; default:");
                Line("break;");
                break;
            case 4:
                Part($"{{ if ({Condition()}) goto {name}b; {name}a:");
                Part($"{name}b:");
                Line($"if (({Condition()}) && fuel++ < 9) goto {name}a;");
                break;
            default:
                Part("try {");
                int clauses = _random.Next(1, 8);
                if ((clauses & 1) != 0 && clauses != 7)
                    Part($"}} catch (SystemException) when (({Target()} = {Value()}) != 77 && ({Condition()})) {{");
                if (clauses is 2 or 3 or 6)
                    Part($"}} catch {Pick("(ArgumentException)", "(FormatException)", "")} {{");
                if (clauses >= 4)
                {
                    Line("} finally {");
                    Block(depth, inLoop: false, inFinally: true);
                }

                break;
        }

        Line("}");

        void Part(string opening)
        {
            Line(opening);
            Block(depth, inLoop, inFinally);
        }
    }
}
