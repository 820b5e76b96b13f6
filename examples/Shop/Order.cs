namespace Shop;

[Flags]
public enum Handling
{
    None = 0,
    GiftWrap = 1,
    Fragile = 2,
    Express = 4,
}

public sealed record Customer(string Name, string? Email, int LoyaltyYears);

public sealed record OrderLine(string Product, int Quantity, int UnitCents, int UnitGrams);

public sealed record Order(Customer Customer, IReadOnlyList<OrderLine> Lines, Handling Handling);
