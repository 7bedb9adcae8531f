using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Takes the measured values that only add for disturbances that the controller is not told. That has fewer states, and its set
/// is safe at every measured value. The tables that come back do look at the values, and so allow more inputs.
/// </summary>
/// <remarks>The proof sees only the table over all the states.</remarks>
internal sealed class Untold
{
    /// <summary>Each measured value doubles the vertices of a polytope that the proof must visit.</summary>
    private const int MostListedStates = 10;

    private readonly Problem problem;
    private readonly int[] told, kept;
    private readonly int n;

    /// <summary>The measured values' ranges, in the numbers that the controller is handed.</summary>
    private readonly Box ranges;

    private Untold(Problem problem, int[] told)
    {
        (this.problem, this.told, n) = (problem, told, problem.States.Length);
        kept = [.. Enumerable.Range(0, n).Except(told)];
        double[] Ends(int sign) =>
            [.. told.Select(j => sign * problem.Format.NearestLimit(problem.StateBounds[j].Upper(sign)!.Value))];
        ranges = new Box(Ends(-1), Ends(1));
    }

    /// <summary>Null where no measured value only adds.</summary>
    public static Untold? Of(Problem problem)
    {
        var told = Indices.Where(problem.States.Length, j =>
            Copy.Of(problem, j)?.Source == Source.Disturbance && !problem.IsTiedByLimits(j));
        return problem.Uncertainty is null && told.Length > 0 && told.Length < problem.States.Length ? new(problem, told) : null;
    }

    public Problem Searched()
    {
        var smaller = Independence.Restrict(problem, Group.All(problem) with { States = kept });
        return smaller.WithDisturbances(
            told.Pick(problem.States), Array.ConvertAll(kept, i => told.Pick(problem.A[i])), ranges.Exact());
    }

    /// <summary>Null where the proof could not afford it.</summary>
    public Block? Back(Block block)
    {
        var figures = new MethodFigures(block.Figures.Iterations);
        return block is LiftedSolution lifted ? Back(lifted) with { Figures = figures }
            : block is Solution { Split: null } solution && n <= MostListedStates ? Back(solution) with { Figures = figures }
            : null;
    }

    private Solution Back(Solution solution)
    {
        var (table, hints, _) = solution;
        Plane[] sides =
        [
            .. from k in Enumerable.Range(0, told.Length)
               from sign in new[] { 1, -1 }
               select new Plane(Vectors.Axis(n, told[k], sign), sign > 0 ? ranges.High[k] : -ranges.Low[k]),
        ];
        Plane Padded(Plane plane) => plane with { Normal = Row(plane.Normal) };
        double[][] dynamics = [.. kept.Select(problem.RoundedDynamics)];

        // A cell's plane is a multiple of its target pulled back, less the worst that the measured values could add.
        Plane Told(Plane plane, double[] target)
        {
            if (target is [])
            {
                return Padded(plane);
            }

            var (row, pulled) = (Row(plane.Normal), target.Times(dynamics));
            var size = pulled.Where((_, j) => j < row.Length && !told.Contains(j)).Sum(Math.Abs);
            var effects = told.Pick(pulled).Times(size > 0 ? row.Norm1() / size : 1);
            return new Plane(row.Plus(told.Spread(effects, row.Length)), plane.Offset + Most(effects));
        }

        return new Solution(
            table with
            {
                Domain = Back(table.Domain),
                StatePlanes = [.. table.StatePlanes.Select(Padded), .. sides],
                Pieces = Array.ConvertAll(table.Pieces, int[] (piece) =>
                    [.. piece, .. Enumerable.Range(table.StatePlanes.Length, sides.Length)]),
                CellPlanes = [.. table.CellPlanes.Zip(hints.TargetNormals, Told)],
                Lookup = Back(table.Lookup),
            },
            hints with
            {
                TargetNormals = Array.ConvertAll(hints.TargetNormals, normal => normal is [] ? normal : Row(normal)),
                Cells = Array.ConvertAll(hints.Cells, hint =>
                    new CellHint([.. hint.Shadow.Select(Padded), .. sides], Array.ConvertAll(hint.SuccessorNormals, Row))),
            },
            solution.Figures);
    }

    private LiftedSolution Back(LiftedSolution solution)
    {
        var (table, hints, _) = solution;
        double[][] effects = [.. kept.Select(i => told.Pick(problem.RoundedDynamics(i)))];
        LiftedRow Told(LiftedRow row)
        {
            var effect = row.Normal.Slice(0, kept.Length).Times(effects);
            return new(Row(row.Normal), row.Now, new Band(row.Next.Low - Most(effect.Times(-1)), row.Next.High + Most(effect)));
        }

        return new LiftedSolution(
            table with
            {
                Domain = Back(table.Domain),
                Bounds = Back(table.Bounds),
                Rows = Array.ConvertAll(table.Rows, Told),
                Dynamics = [.. Enumerable.Range(0, n).Select(problem.RoundedDynamics)],
                Backup = Array.ConvertAll(table.Backup, Row),
                CellPlanes = Array.ConvertAll(table.CellPlanes, plane => plane with { Normal = Row(plane.Normal) }),
            },
            hints with { Member = With(hints.Member, ranges.Low) },
            solution.Figures);
    }

    private double Most(double[] effects) => effects.Select((a, k) => a * (a > 0 ? ranges.High[k] : ranges.Low[k])).Sum();

    /// <summary>A vector over the kept states and perhaps more variables, with these values for the measured ones.</summary>
    private double[] With(double[] vector, double[] values) =>
        [.. kept.Spread(vector, n).Plus(told.Spread(values, n)), .. vector.Skip(kept.Length)];

    private double[] Row(double[] row) => With(row, new double[told.Length]);

    private Box Back(Box box) => new(With(box.Low, ranges.Low), With(box.High, ranges.High));

    private LookupNode Back(LookupNode node) =>
        node is LookupSplit(var axis, var at, var below, var above)
            ? new LookupSplit(kept[axis], at, Back(below), Back(above))
            : node;
}
