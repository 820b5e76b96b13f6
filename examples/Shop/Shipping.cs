namespace Shop;

public static class Shipping
{
    private const int GramsPerParcel = 20_000;

    public static int Cents(Order order)
    {
        int grams = 0;
        for (int i = 0; i < order.Lines.Count; i++)
            grams += order.Lines[i].Quantity * order.Lines[i].UnitGrams;

        int cents = 490;
        while (grams > GramsPerParcel)
        {
            grams -= GramsPerParcel;
            cents += 490;
        }

        return cents + SurchargeCents(order.Handling);
    }

    public static int SurchargeCents(Handling handling)
    {
        int cents = 0;
        if ((handling & Handling.GiftWrap) != 0)
            cents += 250;
        if ((handling & Handling.Fragile) == Handling.Fragile)
            cents += 400;
        if ((handling & Handling.Express) == Handling.Fragile) // want: constant-condition
            cents += 900;

        return cents;
    }
}
