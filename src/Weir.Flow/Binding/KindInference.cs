namespace Weir.Flow;

/// <summary>
/// Finds which variables and selectors can hold integers and which pointers, in any run. Values move only by copying, so
/// this is reachability in the graph of copies, whatever the order of statements: linear, as each holder changes at most twice.
/// </summary>
internal static class KindInference
{
    public static void Infer(SyntaxTree tree)
    {
        var holders = new List<Holder>(tree.Selectors);
        foreach (Procedure procedure in tree.Procedures)
        {
            holders.AddRange(procedure.Variables);
            foreach (Site? site in procedure.Origins)
                Constrain(site?.Node);
        }

        SpreadPointerUses(holders);
        bool hasHeapInput = false;
        foreach (Variable input in tree.Main.Inputs)
        {
            input.Shape ??= InferShape(tree, input);
            input.Kinds |= input.Shape is null ? ValueKinds.Integer
                : input.Shape.IsDeclared ? ValueKinds.Pointer
                : ValueKinds.Any;
            foreach (Selector link in input.Shape?.Links ?? [])
                link.Kinds |= ValueKinds.Pointer;
            hasHeapInput |= input.Shape is not null;
        }

        SpreadKinds(holders);
        if (hasHeapInput)
            ChooseData(tree);
        foreach (Selector selector in tree.Selectors)
            selector.Kinds |= selector.IsData ? ValueKinds.Any : ValueKinds.Pointer;
        SpreadKinds(holders);

        // What is left holds nothing in any run, such as the input of a procedure that nobody calls. Its uses decide.
        foreach (Holder holder in holders)
        {
            if (holder.Kinds == ValueKinds.None)
                holder.Kinds = holder.IsUsedAsPointer || holder is Variable { Shape: not null }
                    ? ValueKinds.Pointer
                    : ValueKinds.Integer;
        }
    }

    private static Holder? HolderOf(Expression expression) => expression switch
    {
        VariableUse use => use.Variable,
        Selection selection => selection.Selector,
        _ => null,
    };

    private static void Constrain(Node? node)
    {
        switch (node)
        {
            case Assignment assignment:
                Copy(assignment.Value, HolderOf(assignment.Place)!);
                break;
            case Call call:
                for (int i = 0; i < call.Callee.Inputs.Count; i++)
                    Copy(call.Arguments[i], call.Callee.Inputs[i]);
                for (int i = 0; i < call.Callee.Outputs.Count; i++)
                    Copy(call.Callee.Outputs[i], call.Result(i));
                break;
            case Selection selection:
                HolderOf(selection.Cell)!.IsUsedAsPointer = true;
                break;
            case Chain { Links: [{ Operator: Operator.Equal or Operator.NotEqual } link] } test
                when test.First is Nil || link.Operand is Nil:
                HolderOf(test.First is Nil ? link.Operand : test.First)?.IsUsedAsPointer = true;
                break;
        }
    }

    private static void Copy(Expression value, Holder target)
    {
        if (HolderOf(value) is { } holder)
            Copy(holder, target);
        else
            target.Kinds |= value is Nil or NewCell ? ValueKinds.Pointer : ValueKinds.Integer;
    }

    private static void Copy(Holder source, Holder target)
    {
        source.CopiedTo.Add(target);
        target.CopiedFrom.Add(source);
    }

    private static void SpreadKinds(List<Holder> holders)
    {
        var changed = new Stack<Holder>(holders);
        while (changed.TryPop(out Holder? source))
        {
            foreach (Holder target in source.CopiedTo)
            {
                if ((source.Kinds & ~target.Kinds) != 0)
                    changed.Push(target);
                target.Kinds |= source.Kinds;
            }
        }
    }

    private static void SpreadPointerUses(List<Holder> holders)
    {
        var changed = new Stack<Holder>(holders.FindAll(holder => holder.IsUsedAsPointer));
        while (changed.TryPop(out Holder? target))
        {
            foreach (Holder source in target.CopiedFrom)
            {
                if (!source.IsUsedAsPointer)
                    changed.Push(source);
                source.IsUsedAsPointer = true;
            }
        }
    }

    /// <summary>
    /// An input that is used as a pointer is linked by the selectors that are: one makes a list, and more a tree.
    /// </summary>
    private static Shape? InferShape(SyntaxTree tree, Variable input)
    {
        if (!input.IsUsedAsPointer)
            return null;
        Selector[] links = [.. tree.Selectors.FindAll(selector => selector.IsUsedAsPointer)];
        return new Shape(IsTree: links.Length != 1, links, IsDeclared: false);
    }

    /// <summary>
    /// The numbers of a list or tree go into selectors that have nothing to do with pointers; if there is none, into a new one.
    /// </summary>
    private static void ChooseData(SyntaxTree tree)
    {
        foreach (Selector selector in tree.Selectors)
            selector.IsData = !selector.IsUsedAsPointer && (selector.Kinds & ValueKinds.Pointer) == 0;
        if (tree.Selectors.Exists(selector => selector.IsData))
            return;
        string name = "value";
        while (tree.Selectors.Exists(selector => selector.Name == name))
            name += "'";
        tree.Selectors.Add(new Selector(new Name(name, default)) { Index = tree.Selectors.Count, IsData = true });
    }
}
