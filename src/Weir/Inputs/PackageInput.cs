using System.IO.Compression;
using System.Xml;
using Weir.Ir;

namespace Weir;

/// <summary>A <c>.nupkg</c> as an input: the assemblies of its newest framework, unpacked with their PDBs.</summary>
internal static class PackageInput
{
    /// <summary>The most that is unpacked from one package, in GiB. Public feeds take no package over a quarter of one.</summary>
    public const int MaximumGibibytes = 4;

    /// <summary>Where a package keeps code, best first, and whether the next folder down names a framework.</summary>
    private static readonly (string Name, bool HasFrameworks)[] Sections =
        [("lib", true), ("tools", true), ("analyzers", false), ("runtimes", false)];

    public static void Add(string input, ResolvedInputs resolved, long maximumBytes = (long)MaximumGibibytes << 30)
    {
        try
        {
            using var package = ZipFile.OpenRead(input);
            var entries = EntriesOf(package, input);
            foreach (var (prefix, framework) in Candidates(entries))
            {
                string folder = resolved.Scratch.Create();
                Unpack(entries, prefix, folder, input, maximumBytes);
                if (!FolderInput.AddAssemblies(folder, $"{input} ({prefix})", resolved))
                    continue;

                UnpackSymbols(Path.ChangeExtension(input, ".snupkg"), prefix, folder, maximumBytes, resolved);
                AddDependencies(entries, framework, input, resolved);
                return;
            }
        }
        catch (InvalidDataException e)
        {
            throw new InputException($"{input}: not a NuGet package, or a damaged one. Download or pack it again.", e);
        }

        throw new InputException(
            $"{input}: this package has no assembly with code under lib, tools or analyzers. " +
            "If it only gathers other packages, give one of those.");
    }

    /// <summary>
    /// The files of a package by their real names: NuGet escapes them as in a URL, and old tools wrote backslashes.
    /// </summary>
    private static List<Entry> EntriesOf(ZipArchive package, string input)
    {
        var entries = new List<Entry>();
        foreach (var entry in package.Entries)
        {
            string name = Uri.UnescapeDataString(entry.FullName).Replace('\\', '/');
            if (name.Split('/').Any(part => part == ".." || part.AsSpan().ContainsAny(':', '\0')))
                throw new InputException(
                    $"{input}: an entry's name leads out of the package, so it was not unpacked. Get a sound copy.");
            if (!name.EndsWith('/'))
                entries.Add(new Entry(string.Join('/', name.Split('/', StringSplitOptions.RemoveEmptyEntries)), entry));
        }

        return entries;
    }

    /// <summary>The folders that may hold the package's code, best first.</summary>
    private static IEnumerable<(string Prefix, string? Framework)> Candidates(List<Entry> entries)
    {
        foreach (var (section, hasFrameworks) in Sections)
        {
            var paths = entries
                .FindAll(entry => entry.IsUnder(section + "/") && AssemblyFile.MayHoldCode(entry.Name))
                .ConvertAll(entry => entry.Name.Split('/'));
            var frameworks = paths
                .Where(parts => hasFrameworks && parts.Length > 2 && TargetFrameworks.Rank(parts[1]).Family > 0)
                .Select(parts => parts[1])
                .Distinct(StringComparer.OrdinalIgnoreCase)
                .OrderByDescending(TargetFrameworks.Rank)
                .ThenBy(name => name, StringComparer.Ordinal);
            foreach (string framework in frameworks)
                yield return ($"{section}/{framework}/", framework);
            if (paths.Count > 0)
                yield return (section + "/", null);
        }
    }

    private static void Unpack(IEnumerable<Entry> entries, string prefix, string folder, string input, long maximumBytes)
    {
        Entry[] wanted = [.. entries.Where(entry => entry.IsUnder(prefix))];

        // An entry's stream ends at its declared length, or at its stored length if it is not compressed.
        if (wanted.Sum(entry => (double)Math.Max(entry.Zip.Length, entry.Zip.CompressedLength)) > maximumBytes)
            throw new InputException(
                $"{input}: {prefix} unpacks to more than {MaximumGibibytes} GiB. Unzip what you need and give that folder.");

        foreach (var entry in wanted)
        {
            string path = Path.Join(folder, entry.Name.AsSpan(prefix.Length));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);

            // Not ExtractToFile, which applies the entry's Unix permissions: packages exist whose files nobody may read.
            using var source = entry.Zip.Open();
            using var target = File.Create(path);
            source.CopyTo(target);
        }
    }

    private static void UnpackSymbols(string path, string prefix, string folder, long maximumBytes, ResolvedInputs resolved)
    {
        if (!File.Exists(path))
            return;

        try
        {
            using var symbols = ZipFile.OpenRead(path);
            var pdbs = EntriesOf(symbols, path).Where(entry => entry.Name.EndsWith(".pdb", StringComparison.OrdinalIgnoreCase));
            Unpack(pdbs, prefix, folder, path, maximumBytes);
        }
        catch (InvalidDataException)
        {
            resolved.Warnings.Add(
                $"{path}: this symbol package is damaged, so source lines may be missing. Download or pack it again.");
        }
    }

    private static void AddDependencies(List<Entry> entries, string? framework, string input, ResolvedInputs resolved)
    {
        var manifest = entries.Find(e => !e.Name.Contains('/') && e.Name.EndsWith(".nuspec", StringComparison.OrdinalIgnoreCase));
        if (manifest is null)
            return;

        try
        {
            using var stream = manifest.Zip.Open();
            resolved.References.AddRange(PackageDependencies.Find(stream, framework, PackageDependencies.LocalFolder));
        }
        catch (XmlException)
        {
            resolved.Warnings.Add(
                $"{input}: its .nuspec is damaged, so its dependencies were not looked for. Add them with --reference.");
        }
    }

    private sealed record Entry(string Name, ZipArchiveEntry Zip)
    {
        public bool IsUnder(string prefix) => Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
    }
}
