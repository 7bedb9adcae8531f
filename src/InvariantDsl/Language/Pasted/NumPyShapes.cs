using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Pasted;

/// <summary>The shapes that NumPy would give values: no size for a number, one for a flat array, and else two.</summary>
internal static class NumPyShapes
{
    /// <summary>Null for what Python could not have written.</summary>
    public static int[]? Of(Value value) => value.Form switch
    {
        Form.List or Form.Flat => [value.Elements.Length],
        Form.ListOfRows or Form.Grid or Form.Matrix => [value.Rows, value.Columns],
        Form.Own when value.IsScalar => [],
        _ => null,
    };

    /// <summary>With ones before it, as NumPy fills a shape up.</summary>
    public static (int Rows, int Columns) Padded(int[] shape) =>
        (shape.Length == 2 ? shape[0] : 1, shape.Length == 0 ? 1 : shape[shape.Length - 1]);

    /// <summary>Of an operation element by element; null where NumPy refuses.</summary>
    public static int[]? Broadcast(int[] left, int[] right)
    {
        var (a, b) = (Padded(left), Padded(right));
        static bool Fit(int one, int other) => one == other || one == 1 || other == 1;
        return Fit(a.Rows, b.Rows) && Fit(a.Columns, b.Columns)
            ? Trimmed(Math.Max(a.Rows, b.Rows), Math.Max(a.Columns, b.Columns), Math.Max(left.Length, right.Length))
            : null;
    }

    public static int[] Trimmed(int rows, int columns, int dimensions) =>
        dimensions == 0 ? [] : dimensions == 1 ? [columns] : [rows, columns];

    public static string Text(int[] shape) =>
        shape is [] ? "a number" : $"an array of shape ({string.Join(", ", shape)}{(shape.Length == 1 ? "," : "")})";

    /// <summary>Our result as NumPy's array, or an error where that has other elements.</summary>
    /// <param name="ours">Has NumPy's elements in NumPy's order, if it has as many.</param>
    /// <param name="shape">NumPy's.</param>
    /// <param name="isMatrix">Whether an operand is an <c>np.matrix</c>, which always keeps two dimensions.</param>
    /// <param name="location">To blame.</param>
    /// <param name="quota">Pays for the work.</param>
    public static Value Adopt(Value ours, int[] shape, bool isMatrix, Location location, Quota quota)
    {
        var (rows, columns) = Padded(shape);
        var isTurned = ours.IsVector && (ours.Columns, ours.Rows) == (rows, columns);
        if ((ours.Rows, ours.Columns) != (rows, columns) && !isTurned)
        {
            throw new ModelError(
                Rules.Ambiguous,
                location,
                $"NumPy gives {Text(shape)} here, and this language {ours.Shape}. Make the vectors alike: all flat, "
                + "as in np.array([1, 2]), or all columns, as in [1; 2].");
        }

        var form = shape is [] ? Form.Own : isMatrix ? Form.Matrix : shape.Length == 1 ? Form.Flat : Form.Grid;
        return (isTurned && form != Form.Flat ? ours.Transpose(quota) : ours).As(form);
    }
}
