using System.Reflection.Metadata;

namespace Weir.Cil;

/// <summary>
/// Resolves the references of the inputs in one folder. An assembly is sought in that folder, among the inputs and the given
/// references, in the packages of the folder's <c>.deps.json</c> files, and in the shared frameworks, in that order.
/// </summary>
/// <param name="folder">Where the inputs lie.</param>
/// <param name="given">Full paths of files and folders.</param>
/// <param name="loader">Opens the files.</param>
/// <param name="warnings">Told of each assembly that is missing.</param>
internal sealed class ReferenceScope(string folder, IReadOnlyList<string> given, AssemblyLoader loader, WarningSet warnings)
{
    private const int MaxForwards = 32;

    private readonly Dictionary<string, TypeIndex?> _byName = new(StringComparer.Ordinal);
    private Dictionary<string, string>? _packages;

    /// <summary>The shape of a type that an assembly refers to; opaque if its definition cannot be found.</summary>
    public Shape ShapeOf(TypeIndex from, TypeReferenceHandle reference)
    {
        try
        {
            return Resolve(from, reference, 0) is ({ } assembly, { IsNil: false } type)
                ? assembly.ShapeOf(type)
                : new(CilType.Opaque);
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            return new Shape(CilType.Opaque);
        }
    }

    /// <summary>
    /// Seeks each assembly whose types a module uses, which warns of the missing. What it only forwards to does not count.
    /// </summary>
    public void FindAll(MetadataReader metadata)
    {
        EntityHandle previous = default;
        foreach (TypeReferenceHandle type in metadata.TypeReferences)
        {
            EntityHandle scope = metadata.GetTypeReference(type).ResolutionScope;
            if (scope.Kind == HandleKind.AssemblyReference && scope != previous)
                Find(metadata, previous = scope);
        }
    }

    private (TypeIndex? Assembly, TypeDefinitionHandle Type) Resolve(TypeIndex from, TypeReferenceHandle handle, int depth)
    {
        TypeReference reference = from.Metadata.GetTypeReference(handle);
        EntityHandle scope = reference.ResolutionScope;
        if (scope.Kind == HandleKind.TypeReference)
        {
            return depth < Signatures.MaxDepth
                && Resolve(from, (TypeReferenceHandle)scope, depth + 1) is ({ } home, { IsNil: false } outer)
                ? (home, home.FindNested(outer, from.Metadata.GetString(reference.Name)))
                : default;
        }

        string name = from.FullName(reference.Namespace, reference.Name);
        TypeIndex? assembly = scope.Kind == HandleKind.AssemblyReference ? Find(from.Metadata, scope) : from;
        for (int forwards = 0; assembly is not null && forwards < MaxForwards; forwards++)
        {
            EntityHandle found = assembly.Find(name);
            if (found.Kind != HandleKind.AssemblyReference)
                return found.IsNil ? default : (assembly, (TypeDefinitionHandle)found);
            assembly = Find(assembly.Metadata, found);
        }

        return default;
    }

    private TypeIndex? Find(MetadataReader metadata, EntityHandle reference)
    {
        string name = metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)reference).Name);
        lock (_byName)
        {
            if (_byName.TryGetValue(name, out TypeIndex? assembly))
                return assembly;
            _byName[name] = assembly = loader.FindIn(folder, name) ?? FindGiven(name) ?? FindInPackages(name) ?? FindShared(name);
            if (assembly is null)
                warnings.Add($"The assembly {name} was not found, so less is known of its types. Pass it with --reference.");
            return assembly;
        }
    }

    private TypeIndex? FindGiven(string name)
    {
        foreach (string path in given)
        {
            if ((Directory.Exists(path) ? loader.FindIn(path, name) : loader.OpenNamed(path, name)) is { } assembly)
                return assembly;
        }

        return null;
    }

    private TypeIndex? FindInPackages(string name)
    {
        if (_packages is null)
        {
            _packages = new(StringComparer.OrdinalIgnoreCase);
            foreach (string path in loader.FilesOf(folder).Values)
            {
                if (path.EndsWith(DependencyManifest.Suffix, StringComparison.OrdinalIgnoreCase))
                    DependencyManifest.Read(path, _packages, warnings);
            }
        }

        return loader.OpenNamed(_packages.GetValueOrDefault(name), name);
    }

    private TypeIndex? FindShared(string name)
    {
        foreach (string framework in loader.SharedFrameworks)
        {
            if (loader.FindIn(framework, name) is { } assembly)
                return assembly;
        }

        return null;
    }
}
