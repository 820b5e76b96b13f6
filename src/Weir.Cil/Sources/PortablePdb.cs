using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Weir.Cil;

/// <summary>
/// The portable PDB of one input: the embedded one, else the file beside it if their ids match. It is opened on first use.
/// One that cannot be used is a warning, and the input is analysed without it. Any thread may use it.
/// </summary>
internal sealed unsafe class PortablePdb : IDisposable
{
    private const string Rebuild = "Build the project again.";

    private readonly Image _image;
    private readonly WarningSet _warnings;
    private readonly Lazy<MetadataReader?> _metadata;
    private readonly Lazy<Dictionary<string, DocumentHandle>> _documents;
    private MappedFile? _file;
    private string? _filePath;
    private MetadataReaderProvider? _provider;

    public PortablePdb(Image image, WarningSet warnings)
    {
        (_image, _warnings) = (image, warnings);
        _metadata = new(Open);
        _documents = new(IndexDocuments);
    }

    public MetadataReader? Metadata => _metadata.Value;

    /// <summary>The file that <see cref="Metadata"/> comes from; null if it is embedded or there is none.</summary>
    public string? FilePath => Metadata is null ? null : _filePath;

    private string PathBeside => Path.ChangeExtension(_image.Path, ".pdb");

    /// <summary>
    /// Gives the warning, if any, that the file beside the input deserves. An embedded PDB is not unpacked for this.
    /// </summary>
    public void Check()
    {
        if (File.Exists(PathBeside))
            _ = Metadata;
    }

    /// <summary>The document of a path; nil if there is none.</summary>
    public DocumentHandle Find(string file) => _documents.Value.GetValueOrDefault(file);

    /// <summary>Warns that a part of the PDB, which had opened well, is corrupt.</summary>
    public void ReportCorruption() =>
        _warnings.Add($"The PDB of {_image.Path} is corrupt, so some lines and names are missing. {Rebuild}");

    public void Dispose()
    {
        _provider?.Dispose();
        _file?.Dispose();
    }

    private MetadataReader? Open()
    {
        string subject = $"The PDB of {_image.Path}";
        try
        {
            string path = PathBeside;
            List<BlobContentId> ids = [];
            foreach (DebugDirectoryEntry entry in _image.Reader.ReadDebugDirectory())
            {
                if (entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb)
                    return (_provider = _image.Reader.ReadEmbeddedPortablePdbDebugDirectoryData(entry)).GetMetadataReader();
                if (!entry.IsPortableCodeView)
                    continue;
                CodeViewDebugDirectoryData link = _image.Reader.ReadCodeViewDebugDirectoryData(entry);
                ids.Add(new BlobContentId(link.Guid, entry.Stamp));
                if (!File.Exists(path)) // The assembly may have been renamed.
                    path = Path.Join(
                        Path.GetDirectoryName(_image.Path), link.Path[(link.Path.AsSpan().LastIndexOfAny('/', '\\') + 1)..]);
            }

            return File.Exists(path) ? OpenBeside(subject = path, ids) : null;
        }
        catch (Exception e) when (Image.IsCorruption(e))
        {
            return Reject(subject, "is truncated or corrupt", Rebuild);
        }
        catch (Exception e) when (MappedFile.IsUnreadable(e))
        {
            return Reject(subject, "cannot be read", "Check its permissions.");
        }
    }

    private MetadataReader? OpenBeside(string path, List<BlobContentId> ids)
    {
        _file = new MappedFile(_filePath = path);
        if (_file.Bytes.StartsWith("Microsoft C/C++"u8))
            return Reject(path, "is a Windows PDB", "Build with <DebugType>portable</DebugType>.");
        _provider = MetadataReaderProvider.FromPortablePdbImage(_file.Start, _file.Length);
        MetadataReader pdb = _provider.GetMetadataReader();
        return pdb.DebugMetadataHeader is { } header && ids.Contains(new BlobContentId(header.Id))
            ? pdb
            : Reject(path, $"is from another build of {Path.GetFileName(_image.Path)}", Rebuild);
    }

    private MetadataReader? Reject(string subject, string cause, string remedy)
    {
        _warnings.Add($"{subject} {cause}, so there are no source lines or local names. {remedy}");
        return null;
    }

    private Dictionary<string, DocumentHandle> IndexDocuments()
    {
        Dictionary<string, DocumentHandle> documents = new(StringComparer.Ordinal);
        if (Metadata is not { } pdb)
            return documents;
        foreach (DocumentHandle document in pdb.Documents)
            documents.TryAdd(pdb.GetString(pdb.GetDocument(document).Name), document);
        return documents;
    }
}
