using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace Weir.Testing;

/// <summary>Calls, creation, casts and boxes.</summary>
internal sealed partial class IlTypeChecker
{
    private bool Objects()
    {
        switch (_current.Stem)
        {
            case "call" or "callvirt" or "newobj":
                Call(Callee());
                break;
            case "calli":
                CallIndirectly(CallSite());
                break;
            case "ldftn" or "ldvirtftn":
                Type owner = Callee().DeclaringType!;
                if (_current.Stem == "ldvirtftn")
                    Pop(owner);
                Push(StackType.NativeInt);
                break;
            case "ldnull":
                Push(StackType.Null);
                break;
            case "ldstr":
                Push(_method.Module.ResolveString(_current.Operand).GetType());
                break;
            case "ldtoken":
                MemberInfo? member = _method.Module.ResolveMember(_current.Operand, _typeArguments, _methodArguments);
                Push(member is Type ? typeof(RuntimeTypeHandle) : member is FieldInfo
                    ? typeof(RuntimeFieldHandle)
                    : typeof(RuntimeMethodHandle));
                break;
            case "sizeof":
                TypeOperand();
                Push(StackType.Int32);
                break;
            case "box":
                Pop(TypeOperand());
                Push(StackType.Boxed(TypeOperand()));
                break;
            case "castclass" or "isinst":
                PopReference();
                Push(StackType.Boxed(TypeOperand()));
                break;
            case "unbox":
                PopReference();
                Push(_current.Suffix == "any" ? TypeOperand() : TypeOperand().MakeByRefType());
                break;
            case "mkrefany":
                Pop(TypeOperand().MakeByRefType());
                Push(typeof(TypedReference));
                break;
            case "refanyval" or "refanytype":
                Pop(typeof(TypedReference));
                Push(_current.Stem == "refanyval" ? TypeOperand().MakeByRefType() : typeof(RuntimeTypeHandle));
                break;
            case "arglist":
                Push(typeof(RuntimeArgumentHandle));
                break;
            default:
                return false;
        }

        return true;
    }

    private MethodBase Callee() => _method.Module.ResolveMethod(_current.Operand, _typeArguments, _methodArguments)!;

    private MethodSignature<Type> CallSite() =>
        new CallSignature(_method.Module, _typeArguments, _methodArguments).Decode(_current.Operand);

    private void Call(MethodBase callee)
    {
        PopArguments(
            callee.CallingConvention.HasFlag(CallingConventions.VarArgs) ? [.. CallSite().ParameterTypes] : ParametersOf(callee));
        if (_current.Stem == "newobj")
        {
            Require(callee is ConstructorInfo { IsStatic: false, DeclaringType.IsAbstract: false }, "this constructs nothing");
            Push(callee.DeclaringType!);
            return;
        }

        bool isConstrained = _current.Has(OpCodes.Constrained);
        Require(_current.Stem == "call" ? !callee.IsAbstract || isConstrained : !callee.IsStatic,
            "the method cannot be called this way");
        if (isConstrained && !callee.IsStatic)
        {
            int token = Array.Find(_current.Prefixes, prefix => prefix.Code == OpCodes.Constrained).Operand;
            Type constraint = _method.Module.ResolveType(token, _typeArguments, _methodArguments);
            Pop(constraint.MakeByRefType());
            if (!callee.DeclaringType!.IsAssignableFrom(constraint))
                Fail($"{constraint} is no {callee.DeclaringType}");
        }
        else if (!callee.IsStatic)
        {
            Pop(ThisOf(callee.DeclaringType!));
        }

        PushResult(ResultOf(callee));
    }

    private void CallIndirectly(MethodSignature<Type> signature)
    {
        Pop(value => value.Kind == StackKind.NativeInt, "a function pointer");
        PopArguments([.. signature.ParameterTypes]);
        if (signature.Header is { IsInstance: true, HasExplicitThis: false })
            Pop(value => value.IsAddress || value.Kind == StackKind.Reference, "an instance");
        PushResult(signature.ReturnType);
    }

    private void PopArguments(Type[] parameters)
    {
        for (int i = parameters.Length - 1; i >= 0; i--)
            Pop(parameters[i]);
    }

    private void PushResult(Type type)
    {
        Require(!_current.Has(OpCodes.Tailcall) || _stack.Count == 0, "a tail call leaves entries on the stack");
        if (type != typeof(void))
            Push(type);
    }
}
