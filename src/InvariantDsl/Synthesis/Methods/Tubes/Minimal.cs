using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Methods.Tubes;

/// <summary>
/// <c>solve minimal</c>: the inner method's set in a polytope that is within ε of the minimal set F. With a margin so small that
/// the minimal set under W + ρB fits in that polytope, the result is not empty; and every closed invariant set holds F.
/// </summary>
internal static class Minimal
{
    /// <summary>Stands in for the bounds that a model leaves out, which a loop needs none of.</summary>
    public static Window WindowFor(Problem stated, MinimalMethod method)
    {
        Interval[] ranges = [.. stated.StateBounds, .. stated.InputBounds()];
        var (low, high) = Around(new MinimalSet(stated, method));

        // A limit may lie on the wrong side of F. That is for the search to say.
        double Side(int j, int sign)
        {
            var beyondOther = -ranges[j].Upper(-sign)?.ToDouble() + (high[j] - low[j]);
            return sign * Math.Max(sign > 0 ? high[j] : -low[j], beyondOther ?? double.MinValue);
        }

        var bounds = new Box(Vectors.Of(low.Length, j => Side(j, -1)), Vectors.Of(low.Length, j => Side(j, 1)));
        return new Window(bounds, Vectors.Of(low.Length, _ => double.PositiveInfinity)) { Scales = high.Plus(low, -1) };
    }

    public static Candidate? Run(Search search, Plant stated, MinimalMethod method)
    {
        var minimal = new MinimalSet(stated.Problem, method);
        RequireWithinLimits(stated.Problem, minimal);
        var around = Around(minimal).Exact();
        var narrowed = stated.Problem.WithBounds((range, j) => range.NarrowedTo(around[j]));
        var plant = Refusals.UnlessTooCoarse(new Plant(narrowed, stated.Precision.Attempt));
        var epsilon = minimal.Epsilon;
        var margin = Margin(minimal).Zip(plant.States.Half, (rho, half) => rho / half).ToArray();
        if (Array.FindIndex(margin, each => each < plant.Precision.LeastMargin) is >= 0 and var state)
        {
            var least = epsilon[state] * plant.Precision.LeastMargin / margin[state];
            var (name, enough) = (plant.Problem.States[state], 2 * least);
            throw plant.Problem.Format.IsSingle
                ? NoCandidateException.TooCoarseInFloats(
                    name, $"they do not resolve this epsilon. Take about {NumberText.Rough(enough)} or more")
                : NoCandidateException.Undecided(
                    "This epsilon leaves the proof no room for rounding. "
                    + $"Take about {NumberText.Text(enough)} or more for '{name}'.");
        }

        var safe = SafeStates.Of(plant) ?? throw new NoCandidateException(Refusals.TooThin());
        var near = new Region(OuterPolytope.Of(minimal, plant.States, search.BeginAuxiliary("around the minimal set")), []);

        // A limit near F may leave less room than ε does.
        for (; margin.Min() >= plant.Precision.LeastMargin; margin = margin.Times(1.0 / 8))
        {
            if (InnerIteration.Run(plant, safe, margin, search.Begin("minimal"), within: near) is { } found)
            {
                var figures = new MethodFigures(search.Iterations, Epsilon: epsilon.Max()) { Accuracy = epsilon };
                return found with { Figures = figures };
            }
        }

        return null;
    }

    /// <summary>Each state's margin may widen F about as much, and all together nearly fill the outer polytope.</summary>
    private static double[] Margin(MinimalSet minimal)
    {
        var (epsilon, gains) = (minimal.Epsilon, minimal.Gains);
        var alone = Vectors.Of(epsilon.Length, j => epsilon.Select((most, i) => most / gains[i][j]).Min());
        return alone.Times(0.95 * OuterPolytope.Share * epsilon.Select((most, i) => most / gains[i].Dot(alone)).Min());
    }

    /// <summary>A box around F + εB, over the states and then the inputs.</summary>
    private static Box Around(MinimalSet minimal)
    {
        var n = minimal.Centre.Length;
        var (low, high) = (minimal.Bounds.Low.Plus(minimal.Epsilon, -2), minimal.Bounds.High.Plus(minimal.Epsilon, 2));
        double[] centre = [.. low.Plus(high).Times(0.5), 1], half = [.. high.Plus(low, -1), 0];
        double[] Sides(double[] own, int sign) =>
            [.. own, .. minimal.Inputs.Select(row => row.Dot(centre) + (sign * row.AbsDot(half)))];
        return new Box(Sides(low, -1), Sides(high, 1));
    }

    /// <summary>
    /// Every run comes as near as the disturbance likes to each point of F, so no state is safe if one of those is not.
    /// </summary>
    private static void RequireWithinLimits(Problem problem, MinimalSet minimal)
    {
        var (n, names) = (problem.States.Length, problem.States.Concat(problem.Inputs).ToArray());
        double[][] pair = [.. Enumerable.Range(0, n).Select(j => Vectors.Axis(n + 1, j)), .. minimal.Inputs];
        var sizes = Vectors.Of(n + 1, j => j == n ? 1 : Math.Max(-minimal.Bounds.Low[j], minimal.Bounds.High[j]));
        var inequalities = problem.Admissible[0].Rows.Where(row => !problem.Admissible[0].IsEquality(row));
        foreach (var row in problem.SafeStates.Conjuncts().OfType<HalfSpace>().Concat(inequalities))
        {
            var size = row.Normal.Max(Rational.Abs);
            var weights = Array.ConvertAll(row.Normal, a => (a / size).ToDouble());
            var (closed, limit) = (weights.Times(pair), (row.Offset / size).ToDouble());
            var reach = closed.Dot([.. minimal.Farthest(closed.Slice(0, n)), 1]);
            if (reach > limit + (1e-7 * closed.AbsDot(sizes)))
            {
                string Term(int j) =>
                    (weights[j] < 0 ? "- " : "+ ")
                        + (Math.Abs(weights[j]) == 1 ? "" : NumberText.Text(Math.Abs(weights[j])) + "*")
                        + names[j];
                var sum = string.Join(" ", Indices.Where(weights.Length, j => weights[j] != 0).Select(Term)).TrimStart('+', ' ');
                sum = sum[0] == '-' ? sum.Remove(1, 1) : sum;
                throw new NoCandidateException(new Reason(
                    Status.Empty,
                    Rules.Empty,
                    $"No state is safe: the disturbance can drive {sum} to {NumberText.Text(reach)}, and the limit is "
                    + $"{NumberText.Text(limit)}. Widen that limit, assume less disturbance, or change the gain."));
            }
        }
    }
}
