namespace Shop;

public sealed class Warehouse
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, int> stock = [];

    public void Receive(string product, int quantity)
    {
        lock (gate)
            stock[product] = stock.GetValueOrDefault(product) + quantity;
    }

    /// <summary>Takes what is in stock, and says whether that was the whole order.</summary>
    public bool Reserve(Order order, TextWriter log)
    {
        int missing = 0;
        lock (gate)
        {
            foreach (var line in order.Lines)
            {
                if (stock.TryGetValue(line.Product, out int available) && available >= line.Quantity)
                    stock[line.Product] = available - line.Quantity;
                else
                    log.WriteLine($"{line.Product} is out of stock.");
            }
        }

        if (missing > 0) // want: constant-condition
        {
            log.WriteLine($"{missing} products are on back order.");
            return false;
        }

        return true;
    }
}
