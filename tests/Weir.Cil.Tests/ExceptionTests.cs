using System.Reflection;
using System.Text;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class ExceptionTests
{
    /// <summary>
    /// Random nests of try, catch, filter and finally are run, and the marks that each run passes must be a path of the graph.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheGraphHasEveryRealPath(bool optimize)
    {
        const int Methods = 60;
        var source = new StringBuilder("""
            using System; using System.Collections.Generic;
            public static class C {
                public static List<int> Trace = new(); public static Random Dice;
                static bool Mark(int id) { Trace.Add(id); return Dice.Next(8) switch { 0 => throw new FormatException(), 1 => throw new TimeoutException(), var n => n % 2 == 0 }; }
            """);
        var writer = new NestWriter(new Random(7));
        for (int i = 0; i < Methods; i++)
            source.Append("public static void M" + i + "() {" + writer.Statements(3, mayLeave: true) + "}\n");
        string path = "";
        using var sample = new Sample(folder => path = new CSharpCompiler { Optimize = optimize }.Compile(folder, source + "}"));
        Type type = Assembly.Load(File.ReadAllBytes(path)).GetType("C")!;
        var trace = (List<int>)type.GetField("Trace")!.GetValue(null)!;
        type.GetField("Dice")!.SetValue(null, new Random(11));
        for (int i = 0; i < Methods; i++)
        {
            Body body = sample.Lift($"M{i}");
            Action method = type.GetMethod($"M{i}")!.CreateDelegate<Action>();
            for (int run = 0; run < 40; run++)
            {
                trace.Clear();
                Record.Exception(method);
                int position = 0;
                foreach (int mark in trace)
                    position = Assert.Contains(mark, NextMarks(body, position)) + 1;
            }
        }
    }

    [Fact]
    public void ClausesOnOneTryNestAndDispatchInOrder()
    {
        using Sample sample = Assembler.Assemble(
            "a: call action; leave z; b: pop; leave z; c: pop; rethrow; z: ret; .catch a b b c; .catch a b c z");
        Body body = sample.Lift();
        Region[] regions = body.Flow.Regions.ToArray();
        Assert.Equal(
            [(RegionKind.Try, 2, -1), (RegionKind.Catch, -1, 0), (RegionKind.Try, -1, -1), (RegionKind.Catch, -1, 2)],
            regions.Select(region => (region.Kind, region.Parent.Index, region.Protected.Index)));
        int[] first = body.Flow.Graph.Successors(body.SuccessorsOf(body.Only(Opcode.Call))[1]).ToArray();
        int[] second = body.Flow.Graph.Successors(first[1]).ToArray();
        Assert.Equal((regions[1].Entry.Index, regions[3].Entry.Index), (first[0], second[0]));
        Assert.Empty(body.Flow.Graph.Successors(second[1]).ToArray());
        Assert.Empty(body.SuccessorsOf(body.Only(Opcode.Throw)));
        Assert.All(body.All(Opcode.Dispatch), op => Assert.Equal(1, body[op.Block].End - body[op.Block].Start));
    }

    [Fact]
    public void LeavesToOnePlaceShareTheirChainOfFinallys()
    {
        using Sample sample = Assembler.Assemble("""
            a: i; switch p q; leave z; p: leave z; q: leave y; b: endfinally; c: endfinally; y: nop; z: ret; .finally a b b c; .finally a c c y
            """);
        Body body = sample.Lift();
        Assert.Equal(4, body.All(Opcode.CallFinally).Length);
        Assert.All(body.All(Opcode.EndFinally), end => Assert.Equal(3, body.SuccessorsOf(end).Length));
    }

    [Fact]
    public void AFaultRunsOnlyOnAnException()
    {
        using Sample sample = Assembler.Assemble("a: leave z; b: endfinally; z: ret; .fault a b b z");
        Body body = sample.Lift();
        Assert.Empty(body.All(Opcode.CallFinally));
        Assert.Single(body.SuccessorsOf(body.Only(Opcode.EndFinally)));
    }

    [Fact]
    public void ACatchMayResumeItsTry()
    {
        using Sample sample = Assembler.Assemble("a: call action; m: nop; leave z; b: pop; leave m; z: ret; .catch a b b z");
        Body body = sample.Lift();
        Assert.Equal([body.Only(Opcode.Nop).Block.Index], body.SuccessorsOf(body.Only(Opcode.CaughtException)));
    }

    [Fact]
    public void UnreachableCodeAndItsClausesAreLeftOut()
    {
        using Sample sample = Assembler.Assemble(
            "br c; a: add; leave z; b: endfinally; c: leave z; e: endfinally; z: ret; .finally a b b c; .fault c e e z");
        Assert.Equal([RegionKind.Try, RegionKind.Fault], sample.Lift().Flow.Regions.ToArray().Select(region => region.Kind));
    }

    /// <summary>
    /// The calls of <c>Mark</c> that can be the next from a place among the ops: where each is, by its argument.
    /// </summary>
    private static Dictionary<int, int> NextMarks(Body body, int position)
    {
        Dictionary<int, int> marks = [];
        HashSet<int> seen = [position];
        for (Stack<int> work = new([position]); work.TryPop(out int i);)
        {
            while (body.Ops[i].Code != Opcode.Call && !body.Ops[i].IsTerminator)
                i++;
            if (body.Ops[i].Code == Opcode.Call)
            {
                marks[(int)body[body.Operand(body.Ops[i], 0)].Immediate] = i;
                continue;
            }

            foreach (int start in body.SuccessorsOf(body.Ops[i]).Take(body.Ops[i].Code == Opcode.CallFinally ? 1 : int.MaxValue)
                .Select(block => body[new BlockId(block)].Start).Where(seen.Add))
            {
                work.Push(start);
            }
        }

        return marks;
    }

    private sealed class NestWriter(Random random)
    {
        private int _marks;

        private string Mark => $"Mark({_marks++})";

        public string Statements(int depth, bool mayLeave)
        {
            string Inner() => Statements(depth - 1, mayLeave);
            string Finally() => $"finally {{ {Statements(depth - 1, mayLeave: false)} }}";
            string Filter() => $"catch when ({Mark}) {{ {Inner()} }}";
            return depth == 0 ? (mayLeave && random.Next(3) == 0 ? $"if ({Mark}) return;" : $"{Mark};") : random.Next(7) switch
            {
                0 => $"try {{ {Inner()} }} catch (FormatException) {{ {Inner()} }} {Mark};",
                1 or 2 => $"try {{ {Inner()} }} {Finally()}",
                3 => $"try {{ {Inner()} }} {Filter()} {Mark};",
                4 => $"try {{ {Inner()} }} {Filter()} {Filter()} catch (TimeoutException) {{ {Mark}; throw; }} {Finally()}",
                5 => $"while ({Mark}) {{ try {{ {Inner()} if ({Mark}) break; }} {Finally()} }}",
                _ => Inner() + Inner(),
            };
        }
    }
}
