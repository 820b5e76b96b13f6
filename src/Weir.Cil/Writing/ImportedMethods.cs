using Mono.Cecil;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>Methods of other libraries that new bodies call. Their symbols are negative, unlike those of the program.</summary>
internal sealed class ImportedMethods : IDisposable
{
    private readonly Dictionary<string, ModuleDefinition> _libraries = new(StringComparer.Ordinal);
    private readonly List<MethodDefinition> _methods = [];
    private readonly Lock _lock = new();

    public Symbol Add(string library, string method)
    {
        lock (_lock)
        {
            if (!_libraries.TryGetValue(library, out ModuleDefinition? module))
                _libraries[library] = module = ModuleDefinition.ReadModule(library, new ReaderParameters { InMemory = true });
            int dot = Math.Max(method.LastIndexOf('.'), 0);
            if (module.GetType(method[..dot])?.Methods.Where(known => known.Name == method[(dot + 1)..]).ToList()
                is not [{ IsStatic: true, IsPublic: true } found])
            {
                throw new ArgumentException($"{library} has no single public static method {method}.", nameof(method));
            }

            if (!_methods.Contains(found))
                _methods.Add(found);
            return new Symbol(~_methods.IndexOf(found));
        }
    }

    public MethodReference ReferTo(Symbol symbol, ModuleDefinition from)
    {
        if (symbol.Handle >= 0)
            throw new UnwritableBodyException("it names a member by the token of another assembly");
        lock (_lock)
        {
            // Importing adds to the module's references, which other threads read under this lock of Cecil's.
            lock (CecilInternals.LockOf(from))
                return from.ImportReference(_methods[(int)~symbol.Handle]);
        }
    }

    public void Dispose()
    {
        foreach (ModuleDefinition library in _libraries.Values)
            library.Dispose();
    }
}
