namespace Weir.Ir;

/// <summary>
/// What an op does. Operands are listed in brackets, in the order of their evaluation. <see cref="ConstantFolder"/> gives
/// the arithmetic its exact meaning, and <see cref="Verifier"/> holds the rules for types.
/// </summary>
public enum Opcode : byte
{
    /// <summary>Nothing: it gives an empty statement a place.</summary>
    Nop,

    /// <summary>
    /// <see cref="Op.Immediate"/> as the op's type: an integer sign-extended from its width, the bits of a float widened
    /// to a double, or 0 for null and any other type's zero. A native integer is one that fits in 32 signed bits.
    /// </summary>
    Constant,

    /// <summary>The string literal <see cref="Op.Symbol"/>.</summary>
    String,

    /// <summary>The value of <see cref="Op.Slot"/>. In SSA form only slots that stay in memory are loaded.</summary>
    LoadSlot,

    /// <summary>[value] Assigns <see cref="Op.Slot"/>, whose type the value fits.</summary>
    StoreSlot,

    /// <summary>The address of <see cref="Op.Slot"/>, which therefore stays in memory.</summary>
    SlotAddress,

    /// <summary>SSA form: the argument that <see cref="Op.Slot"/> starts with.</summary>
    Parameter,

    /// <summary>SSA form: what <see cref="Op.Slot"/> holds before its first assignment. It could be anything.</summary>
    Undefined,

    /// <summary>SSA form: [value] An assignment to <see cref="Op.Slot"/>, and the value assigned.</summary>
    Copy,

    /// <summary>
    /// SSA form: [one value for each incoming edge] The value of <see cref="Op.Slot"/> where paths meet. An operand is
    /// <see cref="ValueId.None"/> where its edge does not supply the value: see <see cref="EdgeKind.AroundFinally"/>.
    /// </summary>
    Phi,

    /// <summary>
    /// SSA form: the first operand again, with something more known of it. [value] <see cref="Op.Condition"/> holds between it
    /// and <see cref="Op.Immediate"/>, or its flags say that those bits are set or clear. [value, other] The condition holds
    /// between the two. [value, low, high] It lies within these bounds if the comparison is "equal", else outside them.
    /// A pi stands before its block's terminator and holds on the edge <see cref="Op.Edge"/> alone; or, if that is -1, after
    /// an op that would have thrown otherwise.
    /// </summary>
    Pi,

    /// <summary>[left, right] Wraps, unless <see cref="OpFlags.Checked"/>.</summary>
    Add,

    /// <inheritdoc cref="Add"/>
    Subtract,

    /// <inheritdoc cref="Add"/>
    Multiply,

    /// <summary>
    /// [left, right] Truncates. Integers trap on zero; <c>MinValue / -1</c> wraps, unless <see cref="OpFlags.Checked"/>.
    /// </summary>
    Divide,

    /// <summary>[left, right] Has the sign of the left, and traps where <see cref="Divide"/> does.</summary>
    Remainder,

    /// <summary>[base, exponent] An integer power that wraps. It traps on a negative exponent.</summary>
    Power,

    /// <summary>[left, right] Bitwise.</summary>
    And,

    /// <inheritdoc cref="And"/>
    Or,

    /// <inheritdoc cref="And"/>
    Xor,

    /// <summary>[value, count] A count outside the width gives any result, unless <see cref="OpFlags.MasksCount"/>.</summary>
    ShiftLeft,

    /// <summary>
    /// [value, count] Arithmetic, or logical if <see cref="OpFlags.Unsigned"/>. Counts are as for <see cref="ShiftLeft"/>.
    /// </summary>
    ShiftRight,

    /// <summary>[value] Wraps.</summary>
    Negate,

    /// <summary>[value] Bitwise.</summary>
    Not,

    /// <summary>[left, right] 1 if <see cref="Op.Condition"/> holds, else 0.</summary>
    Compare,

    /// <summary>
    /// [number] The number as the op's type. An integer is read as signed, unless <see cref="OpFlags.Unsigned"/>, and wraps
    /// to the declared bits; a float out of range gives any result. If <see cref="OpFlags.Checked"/>, both trap instead.
    /// </summary>
    Convert,

    /// <summary>
    /// [value] The same value seen as another kind of type: an address as a number, an opaque value as an integer.
    /// </summary>
    Reinterpret,

    /// <summary>[object, address or struct] Reads the field <see cref="Op.Symbol"/>.</summary>
    LoadField,

    /// <summary>[object or address, value] Writes the field <see cref="Op.Symbol"/>.</summary>
    StoreField,

    /// <summary>[object or address] The address of the field <see cref="Op.Symbol"/>.</summary>
    FieldAddress,

    /// <summary>Reads the static field <see cref="Op.Symbol"/>, which may run its type's initialiser.</summary>
    LoadStatic,

    /// <summary>[value] Writes the static field <see cref="Op.Symbol"/>, which may run its type's initialiser.</summary>
    StoreStatic,

    /// <summary>The address of the static field <see cref="Op.Symbol"/>, which may run its type's initialiser.</summary>
    StaticAddress,

    /// <summary>[array, index] Reads an element.</summary>
    LoadElement,

    /// <summary>[array, index, value] Writes an element.</summary>
    StoreElement,

    /// <summary>[array, index] The address of an element.</summary>
    ElementAddress,

    /// <summary>[array] Its number of elements.</summary>
    Length,

    /// <summary>[address] Reads memory.</summary>
    Load,

    /// <summary>[address, value] Writes memory.</summary>
    Store,

    /// <summary>[address] Sets a value of the type <see cref="Op.Symbol"/> to all zeros.</summary>
    Clear,

    /// <summary>
    /// [arguments] A new object, cell or struct, made by the constructor <see cref="Op.Symbol"/> if there is one.
    /// </summary>
    New,

    /// <summary>[length] A new array of the type <see cref="Op.Symbol"/>.</summary>
    NewArray,

    /// <summary>[bytes] Memory in the method's frame.</summary>
    StackAllocate,

    /// <summary>
    /// [value] A value of the type <see cref="Op.Symbol"/> as an object. It can be null, unless <see cref="OpFlags.NotNull"/>.
    /// </summary>
    Box,

    /// <summary>[object] The address of the value of the type <see cref="Op.Symbol"/> in a box.</summary>
    Unbox,

    /// <summary>
    /// [object] The object as a value of the type <see cref="Op.Symbol"/>, or a trap. A reference result is the operand itself.
    /// </summary>
    Cast,

    /// <summary>[object] The object if it has the type <see cref="Op.Symbol"/>, else null.</summary>
    TryCast,

    /// <summary>[arguments] Calls <see cref="Op.Symbol"/>.</summary>
    Call,

    /// <summary>[receiver, arguments] Calls the receiver's implementation of <see cref="Op.Symbol"/>.</summary>
    CallVirtual,

    /// <summary>[arguments, function] Calls a function pointer with the signature <see cref="Op.Symbol"/>.</summary>
    CallIndirect,

    /// <summary>[call] The result number <see cref="Op.Immediate"/> of a call that has a list of them.</summary>
    Result,

    /// <summary>
    /// [] or [receiver] A pointer to the method <see cref="Op.Symbol"/>, or to the receiver's implementation of it.
    /// </summary>
    FunctionAddress,

    /// <summary>The next number of the program's input.</summary>
    Read,

    /// <summary>[value] Adds a value to the program's output.</summary>
    Print,

    /// <summary>The exception being handled. It is the first op of a catch handler and of a filter.</summary>
    CaughtException,

    /// <summary>
    /// [any] An operation that only the front end knows, by <see cref="Op.Detail"/>. It may read and write any memory.
    /// </summary>
    Intrinsic,

    /// <summary>Goes to the one successor. This and all later opcodes are terminators.</summary>
    Jump,

    /// <summary>[value] Goes to the first successor if the value is not zero or null, else to the second.</summary>
    Branch,

    /// <summary>
    /// [integer] Goes to the successor of the matching one of <see cref="Body.Cases"/>, else to the last successor.
    /// </summary>
    Switch,

    /// <summary>[results] Leaves the method.</summary>
    Return,

    /// <summary>
    /// [exception], or [] to throw the caught one again. Its successor, if any, is the dispatch block around it.
    /// </summary>
    Throw,

    /// <summary>
    /// Goes on to the first successor, or to the dispatch block that is the second if the op before it threw; that op's result
    /// then does not exist. One with no such op before it starts each protected region, so that every handler is reachable.
    /// </summary>
    Guard,

    /// <summary>
    /// Passes an exception on to any successor: a handler, a filter or another dispatch block. With none, it leaves the method.
    /// </summary>
    Dispatch,

    /// <summary>
    /// [integer] Goes to the handler if the value is not zero, else to the second successor, which passes the exception on.
    /// Further successors can always be taken: the inner <c>finally</c> handlers that run between a filter and its handler.
    /// </summary>
    EndFilter,

    /// <summary>
    /// Runs the <c>finally</c> handler that starts at the first successor, and then goes on at the second, whose only other
    /// predecessors are the handler's <see cref="EndFinally"/> blocks.
    /// </summary>
    CallFinally,

    /// <summary>Ends a <c>finally</c> or fault handler. Its successors are where each of its entries goes on.</summary>
    EndFinally,
}
