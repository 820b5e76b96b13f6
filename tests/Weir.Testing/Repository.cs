namespace Weir.Testing;

/// <summary>Finds the files of the checkout that the tests were built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    public static string Textbook(string name) => PathOf($"examples/textbook/{name}.flow");

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Weir.slnx")))
                return folder.FullName;
        }

        throw new InvalidOperationException(
            "The tests must run inside a checkout: no Weir.slnx above " + AppContext.BaseDirectory);
    }
}
