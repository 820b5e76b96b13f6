using Weir.Ir;

namespace Weir.Flow.Tests;

/// <summary>Short ways to parse, lower and run a text.</summary>
internal static class Programs
{
    public static FlowProgram Parse(string text) => FlowProgram.Parse(text, "p.flow");

    public static string ErrorOf(string text) => Assert.Throws<InputException>(() => Parse(text)).Message;

    /// <summary>Every method's body, each checked by the verifier in both forms.</summary>
    public static Body[] Lower(FlowProgram program) => [.. Enumerable.Range(0, program.MethodCount).Select(method =>
    {
        var builder = new BodyBuilder();
        program.CreateReader().Read(new MethodId(method), View.Source, builder);
        Assert.Empty(Verifier.Verify(builder.Body));
        Assert.Empty(Verifier.Verify(new SsaForm().Build(builder.Body).Body));
        return builder.Body;
    })];

    /// <summary>Lowers a text and runs it on inputs that are separated by spaces.</summary>
    public static string Run(string text, string inputs = "", string reads = "") => Run(Parse(text), inputs, reads);

    public static string Run(FlowProgram program, string inputs = "", string reads = "")
    {
        Lower(program);
        return Show(new Interpreter(program) { Input = new StringReader(reads) }.Run(inputs.Split(' ',
            StringSplitOptions.RemoveEmptyEntries)));
    }

    /// <summary>What was printed, then the outputs or the failure.</summary>
    public static string Show(RunResult result) => string.Join(' ', result.Printed.Concat(
        result.Failure is { } failure ? [failure.ToString()] : result.Outputs.Select(output => $"{output.Key}={output.Value}")));
}
