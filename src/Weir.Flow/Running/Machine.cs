using Weir.Core;

namespace Weir.Flow;

/// <summary>
/// The state of one run. It follows the links between statements and keeps calls on a stack of its own, so neither
/// recursion nor jumps use the host's stack. It ends because each statement counts towards the step limit.
/// </summary>
internal sealed partial class Machine(SyntaxTree tree, Interpreter settings)
{
    private readonly IRunObserver? _observer = settings.Observer;
    private readonly List<string> _printed = [];
    private readonly List<Call> _openCalls = [];
    private Procedure _procedure = tree.Main;
    private long _steps;

    /// <summary>The variables of all open calls. Those of the current one start at <see cref="_frame"/>.</summary>
    private FlowValue[] _stack = [];
    private int _frame;

    public RunResult Run(FlowValue[] inputs)
    {
        var outputs = new List<KeyValuePair<string, FlowValue>>();
        RunFailure? failure = null;
        try
        {
            ClearFrame(0, tree.Main);
            for (int i = 0; i < inputs.Length; i++)
                _stack[i] = inputs[i];
            Execute();
            foreach (Variable output in tree.Main.Outputs)
                outputs.Add(new(output.Name, Output(output)));
        }
        catch (RunStoppedException stopped)
        {
            failure = stopped.Failure;
            outputs.Clear();
        }

        return new RunResult
        {
            Failure = failure,
            Printed = _printed,
            Outputs = outputs,
            Operations = CountedOperations(),
            Steps = _steps,
        };
    }

    private void Execute()
    {
        long stepLimit = settings.StepLimit;
        Statement? statement = _procedure.Entry;
        while (statement is not null || _openCalls.Count > 0)
        {
            if (statement is null)
            {
                statement = Leave();
                continue;
            }

            if (_steps >= stepLimit)
                throw Stop(FailureKind.StepLimit, statement,
                    $"the run did not end within the step limit of {stepLimit}. Look for an endless loop, or raise the limit.");
            _steps++;
            _observer?.Before(StateAt(statement));
            statement = statement is Call call ? Enter(call) : Step(statement);
        }
    }

    /// <summary>Runs a statement other than a call, and returns the next.</summary>
    private Statement? Step(Statement statement)
    {
        switch (statement)
        {
            case Assignment { Place: VariableUse target } assignment:
                _stack[_frame + target.Variable.Index] = Evaluate(assignment.Value);
                break;
            case Assignment { Place: Selection target } assignment:
                FlowValue pointer = Evaluate(target.Cell), value = Evaluate(assignment.Value);
                Dereference(pointer, target).Fields[target.Selector.Index] = value;
                break;
            case Conditional conditional:
                bool holds = Evaluate(conditional.Condition).IsTrue;
                _observer?.After(StateAt(statement) with { Outcome = holds });
                return holds ? conditional.Taken : conditional.Next;
            case Print print when settings.Output is { } output:
                output.WriteLine(Evaluate(print.Value).ToString());
                break;
            case Print print:
                _printed.Add(Evaluate(print.Value).ToString());
                break;
        }

        _observer?.After(StateAt(statement));
        return statement.Next;
    }

    private Statement? Enter(Call call)
    {
        Procedure callee = call.Callee;
        int frame = _frame + _procedure.Variables.Count;
        if (frame + callee.Variables.Count + _openCalls.Count >= Interpreter.StackLimit)
        {
            throw Stop(FailureKind.MemoryLimit, call,
                $"the recursion is too deep: {_openCalls.Count} open calls and their variables "
                + $"reach the limit of {Interpreter.StackLimit}. Look for a missing base case.");
        }

        ClearFrame(frame, callee);
        for (int i = 0; i < callee.Inputs.Count; i++)
            _stack[frame + i] = Evaluate(call.Arguments[i]);
        _openCalls.Add(call);
        (_procedure, _frame) = (callee, frame);
        return callee.Entry;
    }

    private Statement? Leave()
    {
        Call call = _openCalls[^1];
        _openCalls.RemoveAt(_openCalls.Count - 1);
        Procedure caller = _openCalls.Count > 0 ? _openCalls[^1].Callee : tree.Main;
        int frame = _frame - caller.Variables.Count;
        for (int i = 0; i < _procedure.Outputs.Count; i++)
            _stack[frame + call.Result(i).Index] = Output(_procedure.Outputs[i]);
        (_procedure, _frame) = (caller, frame);
        _observer?.After(StateAt(call));
        return call.Next;
    }

    private void ClearFrame(int frame, Procedure procedure)
    {
        int end = frame + procedure.Variables.Count;
        Buffers.Reserve(ref _stack, end);
        for (int i = frame; i < end; i++)
            _stack[i] = FlowValue.Unassigned;
    }

    private FlowValue Output(Variable output) => _stack[_frame + output.Index] is { IsAssigned: true } value
        ? value
        : throw Stop(FailureKind.UnassignedVariable, output,
            $"the output '{output.Name}' is unassigned at the end of '{_procedure.Name.Text}'.");

    private RunState StateAt(Statement statement) =>
        new(tree.Source, _procedure, statement, _stack.AsSpan(_frame, _procedure.Variables.Count)) { Depth = _openCalls.Count };

    private RunStoppedException Stop(FailureKind kind, Node place, string message) =>
        new(new RunFailure(kind, tree.Source.SpanOf(place.Range), message));

    private sealed class RunStoppedException(RunFailure failure) : Exception(failure.Message)
    {
        public RunFailure Failure { get; } = failure;
    }
}
