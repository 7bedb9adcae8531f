using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Methods.Quick.Lifted;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>
/// Turns a lifted set into a table in the model's units, and finds the multipliers for its proof. Of the room that the set has,
/// an eighth lies between a row's next range and its range now, and the rest is for finding an input.
/// </summary>
internal sealed class LiftedTableBuilder
{
    private readonly Governor governor;
    private readonly LiftedPlant plant;
    private readonly int n, dimension;
    private readonly double slack;

    /// <summary>The set's rows, the guards first.</summary>
    private readonly Slab[] slabs;
    private readonly Constraints program;

    /// <summary>Gives (z, 1) one true step later.</summary>
    private readonly double[][] step;

    private LiftedTableBuilder(LiftedSet set)
    {
        (governor, plant) = (set.Governor, set.Governor.Plant);
        (n, dimension, slack) = (plant.Dynamics.Length, governor.Dimension, plant.Room / 16);
        (slabs, program) = ([.. set.Rows.OrderBy(slab => !IsGuard(slab))], governor.Box());
        Array.ForEach(slabs, slab => AdmissibleSet.Add(program, slab));
        step = [.. governor.Step.Select((row, j) =>
            Vectors.Axis(dimension + 1, j) is var same ? same.Plus(row.Plus(same, -1), 1.0 / governor.Tuning.Stride) : row)];
    }

    /// <summary>The half width of the slab that stands for a slanted equality, in half ranges.</summary>
    private double SlabWidth => plant.Problem.Format.IsSingle ? 7e-5 : 4e-10;

    public static LiftedSolution Build(LiftedSet set)
    {
        var builder = new LiftedTableBuilder(set);
        var solution = builder.Build(new MethodFigures(set.Iterations));
        return set.Governor.FloatRoom is null
            ? solution
            : StoredTables.Rescaled(solution, Array.ConvertAll(builder.slabs, slab => builder.slack / builder.SlackOf(slab)));
    }

    private LiftedSolution Build(MethodFigures figures)
    {
        var (problem, m) = (plant.Problem, plant.Problem.Inputs.Length);
        var limits = Array.ConvertAll(problem.Admissible, Limits);
        var planes = limits.SelectMany(piece => piece).ToArray();
        var inputs = Enumerable.Range(n, m).Select(j =>
            governor.Output[j].Times(plant.Pairs.Half[j]).Plus(Vectors.Axis(dimension + 1, dimension, plant.Pairs.Centre[j])));
        double[][] backup = [.. inputs, .. step.Skip(n).Take(dimension - n)];

        var plans = Vectors.Of(dimension - n, j => PlanBound(n + j));
        var bounds = plant.StateBox.Bounds;
        var next = 0;
        var table = new LiftedTable
        {
            Domain = plant.StateBox.Domain,
            Bounds = new Box([.. bounds.Low, .. plans.Times(-1)], [.. bounds.High, .. plans]),
            Rows = Array.ConvertAll(slabs, Row),
            GuardCount = slabs.Count(IsGuard),
            Dynamics = [.. Enumerable.Range(0, n).Select(problem.RoundedDynamics)],
            Backup = Array.ConvertAll(backup, Unscale),
            CellPlanes = Array.ConvertAll(planes, plant.Pairs.Unscale),
            InputBoxes = Array.ConvertAll(problem.Admissible, piece => piece.InnerBox(problem.Format)),
            Admissible = [.. limits.Select((piece, k) => new Cell(k, [.. piece.Select(_ => next++)]))],
            Slack = slack,
        };
        return new LiftedSolution(
            table,
            new LiftedHints(
                [.. plant.States.Unscale(governor.SetPoints.Rest.Slice(0, n)), .. governor.SetPoints.Rest.Skip(n)],
                plant.Hull,
                CertifyRows(table.Rows),
                Certify(table.Rows, backup),
                Certify(table.Rows, Array.ConvertAll(planes, plane => plane.Normal.Times(governor.Output)))),
            figures);
    }

    /// <summary>The bound on the rounding of every sum grows with it, which floats cannot afford.</summary>
    private double PlanBound(int element)
    {
        double Farthest(int sign) => new Simplex(program).Maximize(Vectors.Axis(dimension, element, sign));
        return governor.FloatRoom is null ? governor.PlanBound : (1.02 * Math.Max(Farthest(1), Farthest(-1))) + 0.01;
    }

    private double SlackOf(Slab slab) => 1.2 * governor.FloatRoom?.Error(slab.Row) ?? slack;

    private bool IsGuard(Slab slab) =>
        Array.TrueForAll(plant.Moving, j => slab.Row[j] == 0) && slab.Row.Slice(n, dimension - n).Norm1() == 0;

    private LiftedRow Row(Slab slab)
    {
        var row = Unscale(slab.Row);
        var (constant, bias, (low, high)) = (row[dimension], plant.Bias(slab.Row), plant.Disturbed(slab.Row));
        var now = new Band(slab.Range.Low - constant, slab.Range.High - constant);
        var next = new Band(now.Low - bias - low + (2 * SlackOf(slab)), now.High - bias - high - (2 * SlackOf(slab)));

        // The bounds take the place of a row on one state, since they are compared exactly.
        var isBound = plant.Problem.TermSizes is null && BoundedBy(slab) >= 0;
        return new LiftedRow(row.Slice(0, dimension), isBound ? Band.None : now, IsGuard(slab) ? Band.None : next);
    }

    /// <summary>The state whose range the slab is, or -1.</summary>
    private int BoundedBy(Slab slab) =>
        slab.Row.SoleAxis() is >= 0 and var axis && axis < n && slab.Row[axis] == 1 && slab.Range == new Band(-1, 1) ? axis : -1;

    /// <summary>A row over (z, 1), for states in the model's units.</summary>
    private double[] Unscale(double[] row)
    {
        var (normal, offset) = plant.States.Unscale(new Plane(row.Slice(0, n), -row[dimension]));
        return [.. normal, .. row.AsSpan(n, dimension - n), -offset];
    }

    /// <summary>
    /// An equality's planes are scaled up, until the clearance that the run-time code aims at fits between them.
    /// </summary>
    private Plane[] Limits(ExactPolytope piece) =>
    [
        .. plant.LimitsOf(piece).Select(row => (Plane: plant.Pairs.Scale(row), IsEquality: piece.IsEquality(row)))
            .Select(row => row.IsEquality
                ? new Plane(row.Plane.Normal.Times(4 * slack / SlabWidth), (row.Plane.Offset + SlabWidth) * 4 * slack / SlabWidth)
                : row.Plane.MovedOut(-slack)),
    ];

    /// <summary>Most rows have their own row a stride ahead in the set, and the true step lies between the two.</summary>
    private Certificates[] CertifyRows(LiftedRow[] rows)
    {
        var (pool, numbers) = (new PlanePool(1e-14), new List<int>());
        static Plane Key(Slab slab) => new(slab.Row, Math.Max(slab.Range.Low, -9) + (2 * Math.Min(slab.Range.High, 9)));
        numbers.AddRange(Enumerable.Range(0, slabs.Length).Where(i => pool.Add(Key(slabs[i]))));
        var ahead = Array.ConvertAll(slabs, slab => pool.Find(Key(governor.Before(slab))));
        var others = Indices.Where(slabs.Length, i => ahead[i] < 0);
        var solved = new Queue<Certificates>(Certify(rows, Array.ConvertAll(others, i => slabs[i].Row.Times(step))));
        Certificate Between(int i, int sign)
        {
            var share = 1.0 / governor.Tuning.StrideAt(slabs[i].Ahead);
            return Bounded(rows, [i, numbers[ahead[i]]], [sign * (1 - share), sign * share]);
        }

        return [.. ahead.Select((next, i) => next < 0 ? solved.Dequeue() : new Certificates(Between(i, 1), Between(i, -1)))];
    }

    /// <summary>Finds the multipliers that bound each function of (z, 1) from both sides.</summary>
    private Certificates[] Certify(LiftedRow[] rows, double[][] functions)
    {
        const int Batch = 8;

        // A state that the controller works out as a sum has no side in its box, only its row.
        int RowOf(int constraint) => constraint < n && plant.Problem.TermSizes is not null
            ? Array.FindIndex(slabs, slab => BoundedBy(slab) == constraint)
            : constraint - dimension;
        var batches = Budget.Map((functions.Length + Batch - 1) / Batch, batch =>
        {
            var simplex = new Simplex(program);
            Certificate Bound(double[] function, int sign)
            {
                simplex.Maximize(function.Slice(0, dimension).Times(sign));
                var (tight, weights) = simplex.Multipliers;
                return Bounded(rows, Array.ConvertAll(tight, RowOf), weights);
            }

            Certificates Both(double[] function) => Bound(function, 1) is var above && governor.IsSymmetric
                ? new Certificates(above, above with { Weights = above.Weights.Times(-1) })
                : new Certificates(above, Bound(function, -1));
            return functions.Skip(batch * Batch).Take(Batch).Select(Both).ToArray();
        });
        return [.. batches.SelectMany(batch => batch)];
    }

    /// <summary>Leaves out the sides of the box, and the rows that stand for them: the checker takes the box by itself.</summary>
    private static Certificate Bounded(LiftedRow[] rows, int[] numbers, double[] weights)
    {
        var used = Indices.Where(numbers.Length, k =>
            numbers[k] >= 0 && weights[k] != 0 && !double.IsInfinity(rows[numbers[k]].Now.Upper(weights[k] > 0 ? 1 : -1)));
        return new Certificate(used.Pick(numbers), used.Pick(weights));
    }
}
