using System.Globalization;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using OpCode = System.Reflection.Emit.OpCode;
using OpCodes = System.Reflection.Emit.OpCodes;
using OperandType = System.Reflection.Emit.OperandType;

namespace Weir.Cil.Tests;

/// <summary>
/// Assembles any IL, valid or not, as <c>static void C.M(int i, long l, nint n, float f, double d, object o, ref int r, Lost
/// x)</c>, whose locals have the same types and then <c>byte</c>, a pinned <c>ref int</c> and four <c>bool</c>s. <c>Lost</c> is a
/// value type that is never found; <c>Object</c> and <c>Int16</c> are found through the facades. Statements end in <c>;</c>. They
/// are instructions, labels (<c>a:</c>), raw bytes (<c>.bytes 0xfe</c>) and clauses (<c>.catch a b c d</c>, <c>.finally</c>,
/// <c>.fault</c>, and <c>.filter</c> with its start last). A variable's name alone loads it.
/// </summary>
internal sealed class Assembler
{
    /// <summary>The runtime's own table of opcodes, which is independent of the reader's.</summary>
    public static readonly Dictionary<string, OpCode> Opcodes = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .Where(code => code.OpCodeType != System.Reflection.Emit.OpCodeType.Nternal)
        .ToDictionary(code => code.Name!);

    private const string Variables = "ilnfdorx";

    private readonly MetadataBuilder _metadata = new();
    private readonly Dictionary<string, int> _symbols = [];
    private readonly TypeReferenceHandle _lost;

    private Assembler()
    {
        _metadata.AddModule(0, Text("Raw.dll"), _metadata.GetOrAddGuid(Guid.Empty), default, default);
        _metadata.AddAssembly(Text("Raw"), new Version(1, 0), default, default, 0, 0);
        AssemblyReferenceHandle runtime = Reference("mscorlib");
        _lost = _metadata.AddTypeReference(Reference("Missing"), default, Text("Lost"));
        TypeReferenceHandle root = _metadata.AddTypeReference(runtime, Text("System"), Text("Object"));
        Name("Object", root);
        Name("Lost", _lost);
        Name("Int16", _metadata.AddTypeReference(Reference("netstandard"), Text("System"), Text("Int16")));
        Name("field", _metadata.AddMemberReference(root, Text("field"), Blob(0x06, 0x05)));
        Name("method", _metadata.AddMemberReference(root, Text("method"), Blob(0x20, 0, 0x0A)));
        Name("action", _metadata.AddMemberReference(root, Text("action"), Blob(0, 0, 0x01)));
        Name("signature", _metadata.AddStandaloneSignature(Blob(0, 0, 0x0C)));
        Name("M", MetadataTokens.MethodDefinitionHandle(1));
        _symbols["text"] = MetadataTokens.GetToken(_metadata.GetOrAddUserString("a\"\n"));
    }

    public static Sample Assemble(string text) => new(folder => Save(folder, text, hasLost: true));

    /// <summary>
    /// Writes the assembly, and returns its path. Without <c>Lost</c> the method can run, and <c>x</c> is an int.
    /// </summary>
    public static string Save(string folder, string text, bool hasLost)
    {
        string path = Path.Combine(folder, "Raw.dll");
        string[] statements =
            text.Replace(":", ":;").Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        File.WriteAllBytes(path, new Assembler().Image([.. statements.Select(statement => statement.Split(' '))], hasLost));
        return path;
    }

    private byte[] Image(string[][] statements, bool hasLost)
    {
        Encode(statements); // Places the labels.
        byte[] code = Encode(statements);
        string[][] clauses = [.. statements.Where(words => words[0] is ".catch" or ".finally" or ".fault" or ".filter")];
        byte[] last = hasLost ? [0x11, (byte)CodedIndex.TypeDefOrRefOrSpec(_lost)] : [0x08];
        byte[] types = [0x08, 0x0A, 0x18, 0x0C, 0x0D, 0x1C, 0x10, 0x08, .. last];
        var bodies = new BlobBuilder();
        var body = new MethodBodyStreamEncoder(bodies).AddMethodBody(
            code.Length, 16, clauses.Length, hasSmallExceptionRegions: false, _metadata.AddStandaloneSignature(
                Blob([0x07, 14, .. types, 0x05, 0x45, 0x10, 0x08, 2, 2, 2, 2])));
        new BlobWriter(body.Instructions).WriteBytes(code);
        foreach (string[] clause in clauses)
        {
            int[] at = [.. clause.Skip(1).Select(label => _symbols[label])];
            var kind = Enum.Parse<ExceptionRegionKind>(clause[0][1..], ignoreCase: true);
            body.ExceptionRegions.Add(
                kind, at[0], at[1] - at[0], at[2], at[3] - at[2], MetadataTokens.EntityHandle(_symbols["Object"]), at[^1]);
        }

        MethodDefinitionHandle method = _metadata.AddMethodDefinition(
            MethodAttributes.Static, 0, Text("M"), Blob([0, 8, 0x01, .. types]), body.Offset, MetadataTokens.ParameterHandle(1));
        _metadata.AddTypeDefinition(0, default, Text("C"), default, MetadataTokens.FieldDefinitionHandle(1), method);
        var image = new BlobBuilder();
        new ManagedPEBuilder(PEHeaderBuilder.CreateLibraryHeader(), new MetadataRootBuilder(_metadata), bodies).Serialize(image);
        return image.ToArray();
    }

    private byte[] Encode(string[][] statements)
    {
        var code = new BlobBuilder();
        foreach (string[] words in statements)
        {
            if (words[0].EndsWith(':'))
                _symbols[words[0][..^1]] = code.Count;
            else if (words[0] == ".bytes")
                code.WriteBytes(words.Skip(1).Select(word => (byte)Number(word)).ToArray());
            else if (words[0].Length == 1)
                Write(code, OpCodes.Ldarg_S, [Variables.IndexOf(words[0], StringComparison.Ordinal)]);
            else if (words[0][0] != '.')
                Write(code, Opcodes[words[0]], [.. words.Skip(1).Select(Number)]);
        }

        return code.ToArray();
    }

    private static void Write(BlobBuilder code, OpCode opcode, long[] operands)
    {
        if (opcode.Size == 2)
            code.WriteByte(0xFE);
        code.WriteByte((byte)opcode.Value);
        if (opcode.OperandType == OperandType.InlineSwitch)
            code.WriteInt32(operands.Length);
        int size = opcode.OperandType switch
        {
            OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
            OperandType.InlineVar => 2,
            OperandType.InlineI8 or OperandType.InlineR => 8,
            _ => 4,
        };
        bool isBranch =
            opcode.OperandType is OperandType.ShortInlineBrTarget or OperandType.InlineBrTarget or OperandType.InlineSwitch;
        int origin = isBranch ? code.Count + size * operands.Length : 0;
        foreach (long operand in operands)
            code.WriteBytes(BitConverter.GetBytes(operand - origin), 0, size);
    }

    private long Number(string word) => word.StartsWith("0x", StringComparison.Ordinal) ? Convert.ToInt64(word, 16)
        : long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : _symbols.GetValueOrDefault(word);

    private void Name(string name, EntityHandle handle) => _symbols[name] = MetadataTokens.GetToken(handle);

    private StringHandle Text(string text) => _metadata.GetOrAddString(text);

    private BlobHandle Blob(params byte[] bytes) => _metadata.GetOrAddBlob(bytes);

    private AssemblyReferenceHandle Reference(string name) =>
        _metadata.AddAssemblyReference(Text(name), new Version(1, 0), default, default, 0, default);
}
