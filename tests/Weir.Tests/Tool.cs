using System.Text;
using System.Text.Json;
using Weir.Cli;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>One run of the command line, in this process.</summary>
internal sealed record Tool(int ExitCode, string Output, string Error)
{
    /// <summary>Relative paths mean what they do in the docs.</summary>
    static Tool() => Environment.CurrentDirectory = Repository.Root;

    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public static Tool Run(params string[] arguments) => RunWithInput("", arguments);

    public static Tool RunWithInput(string input, params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter { NewLine = "\n" };
        using var reader = new StringReader(input);
        int exitCode = WeirTool.Run(arguments, new Terminal(() => reader, output, () => error));
        return new Tool(exitCode, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }
}
