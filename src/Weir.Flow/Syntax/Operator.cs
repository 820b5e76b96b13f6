namespace Weir.Flow;

/// <summary>The operators, whichever way they were spelled.</summary>
internal enum Operator : byte
{
    None,
    Or,
    And,
    Not,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    BitwiseOr,
    Xor,
    BitwiseAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Complement,
    Power,
}

internal static class Operators
{
    public const int Count = (int)Operator.Power + 1;

    /// <summary>How tightly an operator binds, from 1 for the loosest.</summary>
    public static int Precedence(this Operator op) => op switch
    {
        Operator.None => 0,
        Operator.Or => 1,
        Operator.And => 2,
        Operator.Not => 3,
        <= Operator.GreaterOrEqual => 4,
        Operator.BitwiseOr => 5,
        Operator.Xor => 6,
        Operator.BitwiseAnd => 7,
        <= Operator.ShiftRight => 8,
        <= Operator.Subtract => 9,
        <= Operator.Remainder => 10,
        <= Operator.Complement => 11,
        _ => 12,
    };

    public static bool IsComparison(this Operator op) => op is >= Operator.Equal and <= Operator.GreaterOrEqual;

    /// <summary>The operator's plain spelling.</summary>
    public static string Symbol(this Operator op) => op switch
    {
        Operator.Or => "or",
        Operator.And => "and",
        Operator.Not => "not",
        Operator.Equal => "=",
        Operator.NotEqual => "!=",
        Operator.Less => "<",
        Operator.LessOrEqual => "<=",
        Operator.Greater => ">",
        Operator.GreaterOrEqual => ">=",
        Operator.BitwiseOr => "|",
        Operator.Xor => "^",
        Operator.BitwiseAnd => "&",
        Operator.ShiftLeft => "<<",
        Operator.ShiftRight => ">>",
        Operator.Add => "+",
        Operator.Subtract or Operator.Negate => "-",
        Operator.Multiply => "*",
        Operator.Divide => "/",
        Operator.Remainder => "%",
        Operator.Complement => "~",
        Operator.Power => "**",
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
