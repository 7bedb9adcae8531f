using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Places;

/// <summary>A convex limit over a <see cref="LocalPlant"/>'s states and inputs, whose coefficients' sizes add up to 1.</summary>
/// <param name="Plane">In the plant's units.</param>
/// <param name="Stated">What the model says. For a side of an obstacle, that is the whole union.</param>
/// <param name="NeedsRoom">An equality does not, nor the range of a measured value.</param>
internal sealed record Limit(Plane Plane, Formula Stated, bool NeedsRoom = true);

/// <summary>
/// A model as it was read, with its nominal matrices, in doubles and in units of its <see cref="OwnScale"/>. It needs no
/// vertices, so it can answer side questions about any model.
/// </summary>
internal sealed class LocalPlant
{
    private readonly Units disturbances;
    private readonly Dictionary<HalfSpace, Plane> sides = [];
    private readonly (Box Box, Simplex? Program)[] assumed;

    public LocalPlant(Problem problem)
    {
        (Problem, StateCount, InputCount) = (problem, problem.States.Length, problem.Inputs.Length);
        var ranges = OwnScale.NearObstacles(problem);
        var window = Windows.ForMissing(problem with { Start = null }, Windows.UsualReach(default));
        var own = OwnScale.Closed(ranges, window?.Scales ?? []);
        Interval[] gusts =
        [
            .. problem.Disturbances.Select((_, k) =>
                Interval.Around(problem.Assumed.SelectMany(piece => new[] { piece.Bounds[k].Low, piece.Bounds[k].High }))),
        ];
        (States, Pairs, disturbances) = (new Units([.. own.Take(StateCount)]), new Units(own), new Units(gusts));
        Ranges = [.. ranges.Select((range, j) => new Band(
            range.HasLow ? Pairs.Scale(j, range.Low) : double.NegativeInfinity,
            range.HasHigh ? Pairs.Scale(j, range.High) : double.PositiveInfinity))];

        var all = new Units([.. own, .. gusts]);
        Step = [.. problem.A.Select((a, i) => all.Scale([.. a, .. problem.B[i], .. problem.E[i]], problem.Drift[i], States, i))
            .Select(step => (double[])[.. step.Row, step.Constant])];

        var conjuncts = problem.SafeStates.Conjuncts().ToList();
        bool IsMeasured(HalfSpace row) => row.SoleAxis() is >= 0 and var j && Copy.Of(problem, j)?.Source == Source.Disturbance;
        Limit[] onInputs = problem.Admissible is [var only]
            ? Array.ConvertAll(only.Rows, row => new Limit(Pairs.Scale(row), row, !only.IsEquality(row)))
            : [];
        Limits = [.. conjuncts.OfType<HalfSpace>().Select(row => new Limit(Side(row), row, !IsMeasured(row))), .. onInputs];
        Unions = [.. conjuncts.OfType<AnyOf>()];
        assumed = Array.ConvertAll(problem.Assumed, Assumed);
    }

    public Problem Problem { get; }

    public int StateCount { get; }

    public int InputCount { get; }

    public Units States { get; }

    /// <summary>Of the states and then the inputs.</summary>
    public Units Pairs { get; }

    /// <summary>Of the states near the obstacles, and then of the inputs.</summary>
    public Band[] Ranges { get; }

    /// <summary>Per state, its successor's row over the states, the inputs, the disturbances and 1.</summary>
    public double[][] Step { get; }

    /// <summary>Those of X, and those of U where it is convex.</summary>
    public Limit[] Limits { get; }

    public AnyOf[] Unions { get; }

    public int DisturbanceCount => Problem.Disturbances.Length;

    public double[] Scaled(double[] state) => Vectors.Of(StateCount, j => (state[j] - States.Centre[j]) / States.Half[j]);

    public double[] Unscaled(double[] disturbance) => disturbances.Unscale(disturbance);

    /// <summary>A row of X, over the states and the inputs.</summary>
    public Plane Side(HalfSpace row) =>
        sides.TryGetValue(row, out var plane)
            ? plane
            : sides[row] = Pairs.Scale(row with { Normal = [.. row.Normal, .. new Rational[InputCount]] });

    /// <summary>By how much a formula is missed, given that for each of its rows.</summary>
    public double Excess(Formula formula, Func<Plane, double> excess) => formula switch
    {
        HalfSpace row => excess(Side(row)),
        AllOf all => all.Parts.Select(part => Excess(part, excess)).Append(double.NegativeInfinity).Max(),
        _ => ((AnyOf)formula).Parts.Select(part => Excess(part, excess)).Append(double.PositiveInfinity).Min(),
    };

    /// <summary>A disturbance of W that goes furthest in a direction.</summary>
    public double[] Farthest(double[] direction) =>
        assumed.Select(piece => Farthest(piece.Box, piece.Program, direction)).OrderByDescending(direction.Dot).First();

    /// <summary>Some disturbances of W: the middle of its first piece, and the one nearest zero if that piece is a box.</summary>
    public List<double[]> Calm()
    {
        var (box, program) = assumed[0];
        var (ones, count) = (Vectors.Of(DisturbanceCount, _ => 1), DisturbanceCount);
        var middle = Farthest(box, program, ones).Plus(Farthest(box, program, ones.Times(-1))).Times(0.5);
        var least = Vectors.Of(count, k => Math.Max(box.Low[k], Math.Min(box.High[k], disturbances.Scale(k, 0))));
        return program is null && !least.SequenceEqual(middle) ? [least, middle] : [middle];
    }

    private static double[] Farthest(Box box, Simplex? program, double[] direction)
    {
        program?.Maximize(direction.Times(1 / Math.Max(1e-300, direction.Norm1())));
        return Vectors.Of(direction.Length, k => program?.Point[k] ?? (direction[k] > 0 ? box.High[k] : box.Low[k]));
    }

    private (Box, Simplex?) Assumed(ExactPolytope piece)
    {
        var box = new Box(
            [.. piece.Bounds.Select((range, k) => disturbances.Scale(k, range.Low))],
            [.. piece.Bounds.Select((range, k) => disturbances.Scale(k, range.High))]);
        var rows = new Constraints(box.Low, box.High);
        foreach (var (normal, offset) in piece.Rows.Where(row => row.IsSlanted).Select(disturbances.Scale))
        {
            rows.Add(normal, double.NegativeInfinity, offset);
        }

        return (box, rows.Count > rows.Dimension ? new Simplex(rows) : null);
    }
}
