using System.Globalization;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>Finds a start to name that the safe set leaves out. A corner is the easiest to recognise.</summary>
internal static class StartState
{
    private const int MostPieces = 16;

    private static readonly int[] Digits = [2, 3, 4, 6, 9, 12, 17];

    /// <summary>With the fewest digits that serve; null where the controller holds all that were tried.</summary>
    /// <param name="pieces">The starts.</param>
    /// <param name="near">Where the proof failed.</param>
    /// <param name="contains">The controller's answer.</param>
    public static double[]? LeftOut(ExactPolytope[] pieces, double[] near, Func<double[], bool> contains) =>
        pieces
            .OrderBy(piece => piece.Rows.Sum(row => Math.Max(0, Excess(row, near))))
            .Take(MostPieces)
            .SelectMany(piece => Candidates(piece, near).Where(state => Holds(piece, state)))
            .FirstOrDefault(state => !contains(state));

    /// <summary>The corner that goes furthest in a direction, which is given in widths of the piece.</summary>
    public static double[] Corner(ExactPolytope piece, double[] direction)
    {
        var (low, high) = Box.Around(piece.Bounds);
        Rational[] weights =
            [.. direction.Select((weight, j) => Rational.FromDouble(low[j] < high[j] ? weight / (high[j] - low[j]) : 0))];
        var corner = Array.Exists(piece.Rows, row => row.IsSlanted)
            ? ExactLp.FindPeak(piece.Rows, weights, Budget.Spend)!
            : piece.Bounds.Select((range, j) =>
                direction[j] > 0 ? range.High : direction[j] < 0 ? range.Low : (range.Low + range.High) / 2);
        return [.. corner.Select(value => value.ToDouble())];
    }

    private static IEnumerable<double[]> Candidates(ExactPolytope piece, double[] near)
    {
        var (low, high) = Box.Around(piece.Bounds);
        near = [.. near.Select((x, j) => Math.Max(low[j], Math.Min(high[j], x)))];
        double Outwards(double x, int j) =>
            low[j] < high[j] ? Math.Round(((2 * x) - low[j] - high[j]) / (high[j] - low[j]), 3) : 0;
        var corner = Corner(piece, [.. near.Select(Outwards)]);

        // Rounding may take a corner on a slanted side out of the piece, and a little way back mends that.
        double[] inside = [.. corner.Zip(near, (far, value) => far + ((value - far) / 10))];
        return from state in new[] { corner, inside, near }
               from digits in Digits
               let rounded = Array.ConvertAll(state, value => NumberText.Rounded(value, digits))
               where state != corner || digits > 9 || rounded.SequenceEqual(state)
               select rounded.Select((value, j) => Math.Max(Nearest(j, -1), Math.Min(Nearest(j, 1), value))).ToArray();

        double Nearest(int j, int sign) => (sign > 0 ? piece.Bounds[j].High : piece.Bounds[j].Low).ToDouble();
    }

    /// <summary>But for the rounding of a state that lies on a side.</summary>
    private static bool Holds(ExactPolytope piece, double[] state) =>
        Array.TrueForAll(piece.Rows, row =>
            Excess(row, state) <= 1e-15 * row.Normal.Zip(state, (a, x) => Math.Abs(a.ToDouble() * x)).Sum());

    private static double Excess(HalfSpace row, double[] state) =>
        row.Normal.Zip(state, (a, x) => a.ToDouble() * x).Sum() - row.Offset.ToDouble();

    public static string Text(string[] names, double[] state) =>
        string.Join(", ", names.Zip(state, (name, value) =>
            $"{name} = {(value + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace("E", "e")}"));
}
