namespace Weir.Analyses;

/// <summary>The universes of the method that a workspace holds. Each is collected on demand, once for all analyses.</summary>
internal sealed class Universes(Workspace method)
{
    private readonly Accesses _accesses = new();
    private bool _hasAccesses;

    public Variables Variables { get; } = new(method);

    public Definitions Definitions { get; } = new(method);

    public Expressions Expressions { get; } = new(method);

    public Copies Copies { get; } = new(method);

    /// <summary>Counts the methods that have been loaded.</summary>
    public long Version { get; private set; }

    public Accesses Accesses
    {
        get
        {
            if (!_hasAccesses)
                _accesses.Collect(method.Body);
            _hasAccesses = true;
            return _accesses;
        }
    }

    public void Forget() => (_hasAccesses, Version) = (false, Version + 1);
}
