using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>
/// The sizes that a controller in floats can serve, well clear of overflow and underflow. It squares differences of inputs, so
/// those have less range than states.
/// </summary>
internal static class FloatRanges
{
    private const double LeastState = 1e-20, MostState = 1e20, LeastInput = 1e-12, MostInput = 1e10;

    /// <summary>Before the search; null where all sizes can be served. A vast limit may yet be idle, so it is let pass.</summary>
    public static Reason? Excess(Problem stated)
    {
        Interval[] ranges = [.. stated.StateBounds, .. stated.InputBounds()];
        var (n, scales) = (stated.States.Length, Scales.Of(stated, ranges));
        Reason? Of(Interval all, int j)
        {
            var own = j < n ? [all] : Array.ConvertAll(stated.Admissible, piece => piece.Bounds[j - n]);
            var nearest = own.Max(range => Rational.Max(range.Low, -range.High)).ToDouble();
            return Excess(stated, j, all == default ? 1 : scales[j], all.IsBounded ? nearest : scales[j])
                ?? (Array.FindIndex(own, HoldsNoFloat) is >= 0 and var narrow
                    ? Reason.TooCoarseInFloats(
                        Name(stated, j),
                        $"one of its ranges, near {NumberText.Text(own[narrow].Low.ToDouble())}, holds no float. Widen that "
                        + "range, or measure it from an operating point")
                    : null);
        }

        return ranges.Select(Of).OfType<Reason>().FirstOrDefault();
    }

    /// <summary>After the search, which has brought idle limits in.</summary>
    public static Reason? Excess(Problem problem, Union set)
    {
        static double Size(Box box, int j) => Math.Max(-box.Low[j], box.High[j]);
        IEnumerable<Reason?> Of(Factor factor)
        {
            var (block, (states, inputs)) = (set.Blocks[factor.Block], factor.Variables);
            ILimits table = block is Solution solution ? solution.Table : ((LiftedSolution)block).Table;
            return states
                .Select((j, k) =>
                    problem.Reach?[j] < double.PositiveInfinity ? null : Excess(problem, j, 1, Size(table.Domain, k) / 2))
                .Concat(inputs.Select((j, k) =>
                    Excess(problem, problem.States.Length + j, 1, table.InputBoxes.Max(box => Size(box, k)))));
        }

        return set.Parts.SelectMany(part => part.Factors).SelectMany(Of).OfType<Reason>().FirstOrDefault();
    }

    private static bool HoldsNoFloat(Interval range) =>
        range.Low != range.High && FloatFormat.Floats.Up(range.Low) > FloatFormat.Floats.Down(range.High);

    private static string Name(Problem problem, int variable) => problem.States.Concat(problem.Inputs).ElementAt(variable);

    private static Reason? Excess(Problem problem, int variable, double least, double most)
    {
        var (low, high) = variable < problem.States.Length ? (LeastState, MostState) : (LeastInput, MostInput);
        return least >= low && most <= high ? null : Reason.TooCoarseInFloats(
            Name(problem, variable),
            $"its values are of size {NumberText.Text(most > high ? most : least)}, and the controller's arithmetic serves sizes "
            + $"from {NumberText.Text(low)} to {NumberText.Text(high)}. Use other units for it");
    }
}
