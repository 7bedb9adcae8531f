using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Pasted;

/// <summary>Holds a function's result to the shape that it would have in Python.</summary>
internal sealed class NumPyFunctions(DiagnosticBag diagnostics, Quota quota)
{
    public const string ListsDiffer =
        "Python repeats and joins lists, and does no arithmetic on their elements. "
        + "Write the list out, or put np.array(...) around it before the arithmetic.";

    /// <param name="function">Our name for it.</param>
    /// <param name="call">As written.</param>
    /// <param name="arguments">Their values.</param>
    /// <param name="ours">Our result.</param>
    public Value Check(string function, Call call, Value[] arguments, Value ours)
    {
        var isNumPys = NumPy.Has(call) || function == "array";
        if (isNumPys && Array.FindIndex(arguments, argument => argument.Form == Form.ListArithmetic) is >= 0 and var place)
        {
            throw new ModelError(Rules.Ambiguous, call.Operands[place].Location, ListsDiffer);
        }

        if (isNumPys && function is "eye" or "zeros" or "ones")
        {
            return Filled(function, call, arguments, ours);
        }

        int[][] shapes = [.. arguments.Select(NumPyShapes.Of).OfType<int[]>()];
        var couldBePython = shapes.Length == arguments.Length && (isNumPys || arguments is [{ IsArray: true }]
            || (function is "kron" or "norm" && arguments[0].IsArray));
        if (!couldBePython)
        {
            return ours.As(Form.Own);
        }

        var isMatrix = Array.Exists(arguments, argument => argument.Form == Form.Matrix);
        Value Shaped(int[] shape, bool staysMatrix) => NumPyShapes.Adopt(ours, shape, staysMatrix, call.Location, quota);
        var first = shapes[0];
        return function switch
        {
            "array" when NumPy.WithoutPrefix(call.Name.Text) == "matrix" => Shaped(first is [] ? [1] : first, true),
            "array" => Shaped(first, false),
            "min" or "max" when shapes is [_, var second] => Shaped(NumPyShapes.Broadcast(first, second)!, isMatrix),

            // Python's own take the rows one by one.
            "min" or "max" or "sum" => Shaped(!isNumPys && first is [_, var columns] ? [columns] : [], isMatrix),
            "norm" => Norm(call, first, arguments, ours),
            "diag" when first is [_, _] && arguments[0] is { IsVector: true, IsScalar: false } => throw new ModelError(
                Rules.Ambiguous,
                call.Location,
                $"Of {NumPyShapes.Text(first)}, NumPy's 'diag' gives only the first element. Give it a flat array."),
            "diag" or "inv" when first is [] || (function == "inv" && first is [_]) => Refused(call, first, ours),
            "diag" => Shaped(first is [var length] ? [length, length] : [first.Min()], false),
            "kron" => Shaped(Kronecker(first, shapes[1]), isMatrix),
            "blkdiag" or "c2d" or "dlqr" or "lqr" => ours.As(Form.Own),
            _ => Shaped(first, isMatrix),
        };
    }

    private static int[] Kronecker(int[] outer, int[] inner)
    {
        var (a, b) = (NumPyShapes.Padded(outer), NumPyShapes.Padded(inner));
        return NumPyShapes.Trimmed(a.Rows * b.Rows, a.Columns * b.Columns, Math.Max(outer.Length, inner.Length));
    }

    private Value Filled(string function, Call call, Value[] sizes, Value ours)
    {
        var isRefused = function == "eye"
            ? !sizes[0].IsScalar || (sizes.Length == 2 && NumPy.WithoutPrefix(call.Name.Text) == "identity")
            : sizes.Length == 2 && !ExpressionGrammar.TakesTuple(call.Name);
        if (isRefused)
        {
            var spelling = function == "eye" ? "np.eye(2, 3)" : $"np.{function}((2, 3))";
            diagnostics.Report(Rules.PastedDiffers, call.Location, $"NumPy refuses these sizes. Write them as in {spelling}.");
        }

        return ours.As(function != "eye" && sizes is [{ IsScalar: true }] ? Form.Flat : Form.Grid);
    }

    /// <param name="call">As written.</param>
    /// <param name="shape">Of the vector.</param>
    /// <param name="arguments">The order is missing where it is <c>Inf</c>.</param>
    /// <param name="ours">Our result.</param>
    private Value Norm(Call call, int[] shape, Value[] arguments, Value ours) =>
        call.Operands.Length == 1 ? ours
        : shape is [] ? Refused(call, shape, ours)
        : shape is not [1, > 1] || (arguments is [_, var order] && order.Number() == 2) ? ours
        : throw new ModelError(
            Rules.Ambiguous,
            call.Location,
            $"Of {NumPyShapes.Text(shape)}, NumPy takes the norm of a matrix, and not of a vector. Give it a flat array.");

    private Value Refused(Call call, int[] shape, Value ours)
    {
        diagnostics.Report(Rules.PastedDiffers, call.Location, $"NumPy refuses '{call.Name.Text}' of {NumPyShapes.Text(shape)}.");
        return ours.As(Form.Own);
    }
}
