using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>What lets an <see cref="InputHull"/> stand in for a U with gaps.</summary>
/// <remarks>The proof checks this, and that each planned input has room for the way to an admissible one.</remarks>
internal static class InputCover
{
    /// <summary>Whether every planned input is within reach of one of its pieces' boxes, exactly.</summary>
    public static bool IsCoveredBy(this InputHull hull, Box[] inputBoxes)
    {
        Interval Grown(Interval side, int j) =>
            new(side.Low - Rational.FromDouble(hull.Reach[j]), side.High + Rational.FromDouble(hull.Reach[j]));
        List<Interval[]> near = [.. hull.Pieces.Select(piece => inputBoxes[piece].Exact().Select(Grown).ToArray())];
        return Covers(near, hull.Planned.Exact(), 0);
    }

    /// <summary>
    /// Cuts the target across one input at every end of a box. Each slice must be covered by the boxes that span it.
    /// </summary>
    private static bool Covers(List<Interval[]> boxes, Interval[] target, int axis)
    {
        Budget.Spend(100 * boxes.Count);
        if (boxes.Count == 0 || axis == target.Length)
        {
            return boxes.Count > 0;
        }

        var (low, high) = target[axis];
        var inner = boxes.SelectMany(box => new[] { box[axis].Low, box[axis].High }).Where(end => low < end && end < high);
        Rational[] ends = [low, .. inner.Distinct().OrderBy(end => end), high];
        List<Interval[]>? covering = null;
        for (var i = 1; i < ends.Length; i++)
        {
            var spanning = boxes.FindAll(box => box[axis].Low <= ends[i - 1] && ends[i] <= box[axis].High);
            if (covering?.Except(spanning).Any() != false && !Covers(covering = spanning, target, axis + 1))
            {
                return false;
            }
        }

        return true;
    }
}
