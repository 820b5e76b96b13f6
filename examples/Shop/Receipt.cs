namespace Shop;

public static class Receipt
{
    public static string Print(Order order)
    {
        using var text = new StringWriter();
        foreach (var line in order.Lines)
            text.WriteLine($"{line.Quantity,4} x {line.Product}");

        text.WriteLine($"Total: {Pricing.TotalCents(order) / 100m:F2}");
        if (order.Customer is { Email: string email })
            text.WriteLine($"A copy goes to {Mask(email, order.Customer.Name)}.");

        return text.ToString();
    }

    /// <summary>Hides most of an address, and names its owner if that is known.</summary>
    public static string Mask(string? email, string? owner)
    {
        if (email == null)
            return "nobody";

        int at = email.IndexOf('@');
        string masked = at > 0 ? email[0] + "***" + email[at..] : "***";
        if (email == null) // want: constant-condition
            return masked;

        return $"{owner} <{masked}>";
    }
}
