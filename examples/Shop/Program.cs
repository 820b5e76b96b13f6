using Shop;

var warehouse = new Warehouse();
warehouse.Receive("Mug", 500);

var order = new Order(
    new Customer("Corner Cafe", "orders@example.com", LoyaltyYears: 3),
    [new OrderLine("Mug", 120, 650, 310), new OrderLine("Teapot", 2, 2400, 900)],
    Handling.Fragile | Handling.Express);

if (warehouse.Reserve(order, Console.Error))
    Console.Write(Receipt.Print(order));
