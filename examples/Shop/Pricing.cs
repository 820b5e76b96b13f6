namespace Shop;

public static class Pricing
{
    public static int TotalCents(Order order)
    {
        int total = 0;
        foreach (var line in order.Lines)
            total += line.Quantity * line.UnitCents * (100 - BulkDiscountPercent(line.Quantity)) / 100;

        return total * (100 - LoyaltyPercent(order.Customer)) / 100 + Shipping.Cents(order);
    }

    public static int BulkDiscountPercent(int quantity)
    {
        if (quantity >= 10)
            return 5;
        if (quantity >= 100) // want: constant-condition
            return 15;

        return 0;
    }

    public static int LoyaltyPercent(Customer? customer) => customer switch
    {
        null => 0,
        { LoyaltyYears: >= 5 } => 4,
        { LoyaltyYears: > 0 and < 5 } => 2,
        _ => 0,
    };
}
