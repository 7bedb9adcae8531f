using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>An independent group of a model's variables, under the disturbance in the middle of its range.</summary>
/// <param name="Step">A row over the states and inputs for each state's successor.</param>
/// <param name="Drift">What is added to that.</param>
/// <param name="Gusts">Per state, how far each disturbance can move it from there.</param>
/// <param name="Near">The states and inputs, with those that have no limit at the model's own scale.</param>
/// <param name="IsConstant">Per state.</param>
/// <param name="IsHeld">Per state, whether it is constant or a copy. Its limits are met exactly, and need no reserve.</param>
internal sealed record NominalPlant(double[][] Step, double[] Drift, double[][] Gusts, Box Near, bool[] IsConstant, bool[] IsHeld)
{
    /// <summary>The easing's time constant, as a share of the plant's time to stop.</summary>
    private const double EasingShare = 0.65;

    /// <summary>A state that can rest in less than this share of its range is one that must be brought to a stop.</summary>
    private const double Pinned = 0.1;

    public int StateCount => Step.Length;

    public int InputCount => Near.Low.Length - StateCount;

    public static NominalPlant Of(Problem stated, Window? window)
    {
        var problem = window is null ? stated : Window.Near(window.Close(stated), 1, window.Scales is [] ? null : window.Scales);
        var (n, given) = (problem.States.Length, stated.InputBounds());
        var near = Box.Around([.. problem.StateBounds, .. problem.InputBounds()]);
        for (var j = n; j < window?.Scales.Length; j++)
        {
            var (range, far) = (given[j - n], 2 * window.Scales[j]);
            near.Low[j] = range.HasLow ? near.Low[j] : Math.Max(near.Low[j], Math.Min(0, near.High[j]) - far);
            near.High[j] = range.HasHigh ? near.High[j] : Math.Min(near.High[j], Math.Max(0, near.Low[j]) + far);
        }

        var count = problem.Disturbances.Length;
        var low = Vectors.Of(count, k => problem.Assumed.Min(piece => piece.Bounds[k].Low).ToDouble());
        var high = Vectors.Of(count, k => problem.Assumed.Max(piece => piece.Bounds[k].High).ToDouble());
        int[] states = [.. Enumerable.Range(0, n)];
        var rows = Array.ConvertAll(states, problem.RoundedDynamics);
        var pushes = Array.ConvertAll(problem.E, row => Array.ConvertAll(row, e => e.ToDouble()));
        return new(
            Array.ConvertAll(rows, row => row.Slice(0, row.Length - 1)),
            Vectors.Of(n, i => rows[i].Last() + (pushes[i].Dot(low.Plus(high)) / 2)),
            Array.ConvertAll(pushes, row => Vectors.Of(count, k => row[k] * (high[k] - low[k]) / 2)),
            near,
            Array.ConvertAll(states, problem.IsConstant),
            Array.ConvertAll(states, i => problem.IsConstant(i) || Copy.Of(problem, i) is not null));
    }

    public NominalPlant Restrict(Group group)
    {
        var (states, columns) = (group.States, group.Columns(StateCount));
        return new(
            Array.ConvertAll(states, i => columns.Pick(Step[i])), states.Pick(Drift), states.Pick(Gusts),
            new Box(columns.Pick(Near.Low), columns.Pick(Near.High)), states.Pick(IsConstant), states.Pick(IsHeld));
    }

    /// <summary>Narrowed to a block's domain, or moved there where the two do not meet.</summary>
    public NominalPlant Within(Box domain)
    {
        double[] low = [.. Near.Low], high = [.. Near.High];
        for (var j = 0; j < StateCount; j++)
        {
            (low[j], high[j]) = (Math.Max(low[j], domain.Low[j]), Math.Min(high[j], domain.High[j]));
            (low[j], high[j]) = low[j] < high[j] ? (low[j], high[j]) : (domain.Low[j], domain.High[j]);
        }

        return this with { Near = new Box(low, high) };
    }

    /// <summary>Whether a row over the states, and whatever follows them, involves held states alone.</summary>
    public bool IsOnHeldStates(double[] normal) => normal.Select((a, j) => a == 0 || (j < StateCount && IsHeld[j])).All(held => held);

    /// <summary>The planes over states and inputs on which the plant is at rest.</summary>
    public Plane[] Rest() => [.. Step.Select((row, i) => new Plane(row.Plus(Vectors.Axis(row.Length, i), -1), -Drift[i]))];

    public Space Space() => new(Near, StateCount, Rest());

    /// <param name="settings">The model's.</param>
    /// <param name="extent">Of the set's states.</param>
    /// <param name="boxes">The table's admissible inputs.</param>
    /// <param name="rows">The normals that bound the successor, with their widths.</param>
    public Steering Steering(GuardSettings settings, Box extent, Box[] boxes, IEnumerable<(double[] Normal, double Width)> rows)
    {
        var (none, natural) = (Model.Steering.None(boxes), EasingShare * StepsToStop(extent));

        // Inputs that only switch cannot be eased, only switched more often.
        var isSwitched = Array.TrueForAll(boxes, box => box.Low.SequenceEqual(box.High));
        var steps = settings.EasingSteps ?? (isSwitched ? 0 : natural);

        // An input without a limit is measured by what takes the successor from the middle to the edge, if that is more.
        double Scale(int j)
        {
            var (column, near) = (StateCount + j, (Near.High[StateCount + j] - Near.Low[StateCount + j]) / 2);
            double Sweep((double[] Normal, double Width) row) =>
                row.Width / Math.Abs(Step.Select((step, i) => step[column] * row.Normal[i]).Sum());
            return near >= none.Scales[j]
                ? none.Scales[j]
                : Math.Min(none.Scales[j], Math.Max(near, rows.Where(row => row.Width > 0).Select(Sweep).DefaultIfEmpty().Min()));
        }

        return new(settings.Reserve, 1 / (1 + steps), 1 / (1 + natural), none.Inputs, Vectors.Of(InputCount, Scale));
    }

    /// <summary>
    /// The steps that the slowest of the speeds needs to cross half of its range at its greatest rate. A position's time would
    /// grow with the room. Where every state can rest anywhere, it is the quickest state's.
    /// </summary>
    private double StepsToStop(Box extent)
    {
        var box = new Box([.. extent.Low, .. Near.Low.Skip(StateCount)], [.. extent.High, .. Near.High.Skip(StateCount)]);
        var (half, rest) = (box.High.Plus(box.Low, -1).Times(0.5), Rest());
        var resting = new Space(box, StateCount, rest).Extremes([], atRest: true);
        double Steps(int j) => half[j] / rest[j].Normal.AbsDot(half);
        var moving = Indices.Where(StateCount, j => !IsHeld[j] && Steps(j) < double.PositiveInfinity);
        var speeds = Array.FindAll(moving, j => resting is null || resting[(2 * j) + 1][j] - resting[2 * j][j] < Pinned * half[j]);
        return speeds.Length > 0 ? speeds.Max(Steps) : moving.Select(Steps).DefaultIfEmpty().Min();
    }
}
