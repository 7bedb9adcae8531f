using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>A function of some variables and then 1, with the range that it must keep.</summary>
internal sealed record Slab(double[] Row, Band Range)
{
    /// <summary>How many steps ahead the limit is that it stands for.</summary>
    public long Ahead { get; init; }
}

/// <summary>
/// A convex problem in the search's units, in a form that needs no vertices. Its inputs are the planned ones of an
/// <see cref="InputHull"/>, and rows are over (x, u, 1).
/// </summary>
internal sealed class LiftedPlant
{
    private readonly DisturbanceSupport disturbance;
    private readonly double[] reach;

    public LiftedPlant(Problem stated, InputHull hull, int attempt)
    {
        var inputs = stated.Admissible.Select(piece => piece.InnerBox(stated.Format));
        var problem = Lumping.Of(stated, Box.Around(stated.StateBounds), inputs)!;
        (Problem, Hull) = (problem, hull);
        int n = problem.States.Length,
            m = problem.Inputs.Length;
        (States, Pairs) = (new Units(problem.StateBounds), new Units([.. problem.StateBounds, .. hull.Planned.Exact()]));
        disturbance = new DisturbanceSupport(problem, States);
        reach = Vectors.Of(m, j => hull.Reach[j] / Pairs.Half[n + j]);
        Dynamics = new double[n][];
        for (var i = 0; i < n; i++)
        {
            var (row, drift) = Pairs.Scale([.. problem.A[i], .. problem.B[i]], problem.Drift[i], States, i);
            Dynamics[i] = [.. row, drift + disturbance.Centre[i]];
        }

        Moving = Indices.Where(n, i => !problem.IsConstant(i));
        StateBox = new StateBox(problem, States, isLumped: stated.Uncertainty is not null);
        var sizes = Vectors.Of(n + m, j => 3 + (Math.Abs(Pairs.Centre[j]) / Pairs.Half[j]));
        Roundoff = FloatFormat.SingleRoundoff * Math.Pow(3, attempt);
        double[] terms = [.. sizes.Select((size, j) => size - 3 + (j < n ? RoundingRoom.Domain(problem.Format) : 1)), 1];
        Array.ForEach(Moving, i => terms[i] += 2 * (problem.TermSizes?[i] ?? 0) / States.Half[i]);
        Sizes = Vectors.Of(n, i => Math.Max(terms[i], Dynamics[i].AbsDot(terms)));
        Room = problem.Format.IsSingle
            ? 16 * (n + m + 8) * Roundoff * terms.Max()
            : 1e-6 * Math.Max(1, sizes.Max() / 1e3) * (1 << (4 * attempt));

        var piece = problem.Admissible[hull.Pieces[0]];
        var isEquality = LimitsOf(piece).ToLookup(piece.IsEquality, Pairs.Scale);
        var isFixed = Enumerable.Range(0, m).ToLookup(j => hull.Planned.Low[j] == hull.Planned.High[j], j => n + j);
        Slab Axis(int j) => new(Vectors.Axis(n + m + 1, j), new Band(-1, 1));

        // Under 'guarantee always' a limit on one state is drawn in, and its bounds are not.
        var within = problem.SafeStates.Rows()
            .Where(row => row.Greatest(row.IsSlanted ? StateBox.Bounds.Exact() : problem.StateBounds) > row.Offset)
            .Select(States.Scale);
        StateLimits =
            [.. Indices.Where(n, i => !StateBox.IsHeld[i]).Select(Axis),
                .. Paired(within.Select(row => row.MovedOut(-Room)), n + m)];
        InputLimits =
        [
            .. isFixed[false].Select(Axis),
            .. Paired(isEquality[false].Select(row => row.MovedOut(-Room - row.Normal.Slice(n, m).AbsDot(reach))), n + m),
        ];
        Inputs = Solved([.. isFixed[true].Select(j => new Plane(Vectors.Axis(n + m, j), 0)), .. isEquality[true]], n, m);
    }

    public Problem Problem { get; }

    public InputHull Hull { get; }

    public Units States { get; }

    public Units Pairs { get; }

    /// <summary>A row per state: its successor under the middle of the disturbance.</summary>
    public double[][] Dynamics { get; }

    /// <summary>The states that are not constant.</summary>
    public int[] Moving { get; }

    /// <summary>How far inside every row the backup keeps the successor. In floats that is for <see cref="FloatRoom"/>.</summary>
    public double Room { get; }

    /// <summary>That of floats, and more after a failed proof.</summary>
    public double Roundoff { get; }

    /// <summary>Per state, how far from the model's zero it gets, or the terms of its successor together.</summary>
    public double[] Sizes { get; }

    /// <summary>The bounds of the states that are not held, and then X's other limits.</summary>
    public Slab[] StateLimits { get; }

    public Slab[] InputLimits { get; }

    /// <summary>A row per input, over the states, the inputs that equalities leave free, and 1.</summary>
    public double[][] Inputs { get; }

    public bool HasSymmetricDisturbance => disturbance.IsSymmetric;

    public StateBox StateBox { get; }

    public int FreeCount => Inputs.Length == 0 ? 0 : Inputs[0].Length - Dynamics.Length - 1;

    /// <summary>
    /// The rows of an admissible piece that its box does not imply, but for those that no state of the domain nears.
    /// </summary>
    public IEnumerable<HalfSpace> LimitsOf(ExactPolytope piece)
    {
        Interval[] reached = [.. StateBox.Domain.Exact(), .. piece.InnerBox(Problem.Format).Exact()];
        return piece.RowsBeyondBounds(Dynamics.Length).Where(row => row.Greatest(reached) > row.Offset);
    }

    /// <summary>What the disturbance adds to the successor's product with a direction, which may go on past the states.</summary>
    public Band Disturbed(double[] direction) => disturbance.Range(direction);

    /// <summary>The same with what the gaps in U add.</summary>
    public Band Pushed(double[] direction)
    {
        var (low, high) = Disturbed(direction);
        for (var j = 0; j < reach.Length; j++)
        {
            var slope = 0.0;
            for (var i = 0; i < Dynamics.Length && reach[j] > 0; i++)
            {
                slope += direction[i] * Dynamics[i][Dynamics.Length + j];
            }

            (low, high) = (low - (Math.Abs(slope) * reach[j]), high + (Math.Abs(slope) * reach[j]));
        }

        return new Band(low, high);
    }

    /// <summary>The middle of the disturbance's effect, which <see cref="Dynamics"/> includes.</summary>
    public double Bias(double[] direction) => disturbance.Centre.Dot(direction);

    /// <summary>Opposite planes share a row.</summary>
    private static List<Slab> Paired(IEnumerable<Plane> planes, int length)
    {
        var slabs = new List<Slab>();
        foreach (var (normal, offset) in planes)
        {
            double[] row = [.. normal, .. new double[length + 1 - normal.Length]];
            var opposite = slabs.FindIndex(slab => slab.Row.Plus(row).Norm1() == 0 && double.IsInfinity(slab.Range.Low));
            if (opposite < 0)
            {
                slabs.Add(new Slab(row, Band.None with { High = offset }));
            }
            else
            {
                slabs[opposite] = slabs[opposite] with { Range = slabs[opposite].Range with { Low = -offset } };
            }
        }

        return slabs;
    }

    /// <summary>Solves each equality for the input that weighs most in it.</summary>
    private static double[][] Solved(Plane[] equalities, int n, int m)
    {
        double[][] pair = [.. Enumerable.Range(0, n + m + 1).Select(j => Vectors.Axis(n + m + 1, j))];
        List<int> free = [.. Enumerable.Range(n, m)];
        foreach (var (normal, offset) in equalities)
        {
            var row = ((double[])[.. normal, -offset]).Times(pair);
            var pivot = free.OrderByDescending(j => Math.Abs(row[j])).FirstOrDefault();
            if (Math.Abs(row[pivot]) > Tolerance.Distance && free.Remove(pivot))
            {
                pair = Array.ConvertAll(pair, line => line.Plus(row, -line[pivot] / row[pivot]));
            }
        }

        int[] kept = [.. Enumerable.Range(0, n), .. free, n + m];
        return [.. pair.Skip(n).Take(m).Select(kept.Pick)];
    }
}
