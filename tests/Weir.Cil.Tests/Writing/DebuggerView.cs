using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using Mono.Cecil;
using Mono.Cecil.Cil;
using MethodDefinition = Mono.Cecil.MethodDefinition;
using ModuleDefinition = Mono.Cecil.ModuleDefinition;

namespace Weir.Cil.Tests;

/// <summary>
/// What a debugger learns from a PDB, as sorted lines without tokens or offsets, so that those of two builds can be compared. A
/// place in the code is given as the number of calls before it. Mono.Cecil does the reading: the writer's PDB code does not use
/// it.
/// </summary>
internal static class DebuggerView
{
    public static string[] Of(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(assembly, new ReaderParameters { ReadSymbols = true });
        var methods = module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody);
        return [.. methods.SelectMany(method => Describe(method).Select(line => $"{method.FullName}: {line}"))
            .Concat(Rows(assembly)).Order(StringComparer.Ordinal)];
    }

    private static IEnumerable<string> Describe(MethodDefinition method)
    {
        var information = method.DebugInformation;
        foreach (var point in information.SequencePoints)
            yield return $"point {Path.GetFileName(point.Document.Url)} {point.StartLine}:{point.StartColumn}-{point.EndLine}:{point.EndColumn} at {Place(point.Offset)}";
        if (information.StateMachineKickOffMethod is { } kickoff)
            yield return $"kickoff {kickoff.FullName}";
        foreach (ScopeDebugInformation scope in information.GetScopes())
        {
            string range = $"{Place(scope.Start.Offset)}..{End(scope.End)}";
            foreach (VariableDebugInformation local in scope.Variables)
                yield return $"local {local.Name} {method.Body.Variables[local.Index].VariableType} in {range} {Custom(local)}";
            foreach (ConstantDebugInformation constant in scope.Constants)
                yield return $"constant {constant.Name} {constant.ConstantType} = {constant.Value} in {range} {Custom(constant)}";
            for (ImportDebugInformation? imports = scope.Import; imports is not null; imports = imports.Parent)
            {
                foreach (ImportTarget target in imports.Targets)
                    yield return $"import {target.Kind} {target.Alias} {target.Namespace} {target.Type} {target.AssemblyReference}";
            }
        }

        foreach (var steps in method.CustomDebugInformations.OfType<AsyncMethodBodyDebugInformation>())
        {
            yield return $"async handler {(steps.CatchHandler.Offset < 0 ? "none" : Instruction(steps.CatchHandler.Offset))}";
            for (int i = 0; i < steps.Yields.Count; i++)
                yield return $"await yields {Instruction(steps.Yields[i].Offset)}, resumes {Instruction(steps.Resumes[i].Offset)} in {steps.ResumeMethods[i]}";
        }

        foreach (var hoisted in method.CustomDebugInformations.OfType<StateMachineScopeDebugInformation>())
            yield return $"hoisted {string.Join(' ', hoisted.Scopes.Select(scope => $"{Place(scope.Start.Offset)}..{End(scope.End)}"))}";

        int Place(int offset) =>
            method.Body.Instructions.Count(call => call.Offset < offset && call.OpCode.FlowControl == FlowControl.Call);

        int End(InstructionOffset end) => Place(end.IsEndOfMethod ? int.MaxValue : end.Offset);

        string Instruction(int offset) =>
            $"{method.Body.Instructions.Single(start => start.Offset == offset).OpCode.Name.Split('.')[0]} at {Place(offset)}";
    }

    private static string Custom(DebugInformation owner) =>
        string.Join(' ', owner.CustomDebugInformations.OfType<BinaryCustomDebugInformation>()
            .Select(custom => Convert.ToHexString(custom.Data)));

    /// <summary>What Cecil does not show: all documents, and the custom information that belongs to no method.</summary>
    private static List<string> Rows(string assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly));
        Assert.True(image.TryOpenAssociatedPortablePdb(
            assembly, path => File.Exists(path) ? File.OpenRead(path) : null, out var provider, out _));
        using (provider)
        {
            var (pdb, metadata) = (provider!.GetMetadataReader(), image.GetMetadataReader());
            List<string> rows = [.. pdb.Documents.Select(pdb.GetDocument)
                .Select(document => $"document {pdb.GetString(document.Name)} {Hex(document.Hash)}")];
            if (pdb.DebugMetadataHeader!.EntryPoint is { IsNil: false } entry)
                rows.Add($"entry {metadata.GetString(metadata.GetMethodDefinition(entry).Name)}");
            foreach (var custom in pdb.CustomDebugInformation.Select(pdb.GetCustomDebugInformation))
            {
                if (custom.Parent.Kind == HandleKind.TypeDefinition)
                    rows.Add(
                        $"type {metadata.GetString(metadata.GetTypeDefinition((TypeDefinitionHandle)custom.Parent).Name)} {Hex(custom.Value)}");
                else if (custom.Parent.Kind is HandleKind.Document or HandleKind.ModuleDefinition)
                    rows.Add(
                        $"custom {MetadataTokens.GetToken(custom.Parent):x8} {pdb.GetGuid(custom.Kind)} {Hex(custom.Value)}");
            }

            foreach (MethodDefinitionHandle method in metadata.MethodDefinitions.Where(
                method => !pdb.GetMethodDebugInformation(method).SequencePointsBlob.IsNil))
            {
                int address = metadata.GetMethodDefinition(method).RelativeVirtualAddress;
                Assert.Equal(image.GetMethodBody(address).LocalSignature, pdb.GetMethodDebugInformation(method).LocalSignature);
            }

            return rows;

            string Hex(BlobHandle blob) => Convert.ToHexString(pdb.GetBlobBytes(blob));
        }
    }
}
