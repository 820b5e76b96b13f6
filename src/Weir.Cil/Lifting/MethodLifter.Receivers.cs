using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Weir.Ir;

namespace Weir.Cil;

// A number's ToString() takes its address, and so does "text" + number; that would leave the variable in memory, where nothing
// is known of it in the whole method. The method neither changes the number nor keeps its address, so in the source view it is
// called on a copy.
internal sealed partial class MethodLifter
{
    /// <summary>How many literals or variables may be passed, as a format is.</summary>
    private const int MaxFormatArguments = 2;

    private void LoadAddress(SlotId variable, int next)
    {
        IrType type = _builder.Body[variable].Type;
        if (_view == View.Source && type.Kind is TypeKind.Integer or TypeKind.Float && IsFormattedAt(next))
        {
            ValueId value = _builder.Load(variable);
            variable = _builder.NewSlot(type, SlotFlags.Temporary | SlotFlags.InMemory);
            _builder.Edit(_builder.Store(variable, value)).Flags = OpFlags.Implicit;
        }

        _stack.Push(_builder.AddressOf(variable));
    }

    /// <summary>
    /// Whether the code from an offset calls <c>ToString</c> of a primitive or enum on what is now on the stack.
    /// </summary>
    private bool IsFormattedAt(int offset)
    {
        int constrained = 0;
        for (int arguments = 1; arguments <= 1 + MaxFormatArguments && offset < _code.Length && !_code.Has(offset, Marks.Leader);)
        {
            Instruction step = _code.At(offset);
            offset = step.End;
            if (step.Family == Family.Call && step.Form.Code != Opcode.CallIndirect)
            {
                return IsToString(step.Token) && _module.Shapes.OfCallee(step.Token).Arguments == arguments
                    && (constrained != 0 ? _module.Shapes.OfType(constrained) : _module.Shapes.OfOwner(step.Token))
                        .IrType.Kind is TypeKind.Integer or TypeKind.Float;
            }

            if (step.Form.Instruction == ILOpCode.Constrained)
                constrained = step.Token;
            else if (step.Family is Family.String or Family.Constant or Family.LoadArgument or Family.LoadLocal)
                arguments++;
            else
                return false;
        }

        return false;
    }

    private bool IsToString(int token) => _module.Metadata.HasRow(token) && _module.Metadata.StringComparer.Equals(
        _module.Metadata.NameOfMember(MetadataTokens.EntityHandle(token)), "ToString");
}
