using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;
using InvariantDsl.Synthesis.Methods.Quick.Lifted;

namespace InvariantDsl.Synthesis.Methods.Quick.Split;

/// <summary>
/// The directions of the input that just one group of states feels, and what U leaves of them, in the search's units. A
/// <i>move</i> is a direction or its opposite, as long as U allows it alone; moves 2k and 2k + 1 are those of direction k.
/// </summary>
internal sealed class FeltInputs
{
    /// <summary>Of a unit row: less than this beyond the span of others is the rounding of a zero-order hold.</summary>
    private const double Dependent = 1e-9;

    private readonly LiftedPlant plant;
    private readonly double[] centre;
    private readonly double[][] directions;
    private readonly double[] lengths;

    private FeltInputs(LiftedPlant plant, List<Feeling> groups, Plane[] limits, double[] centre)
    {
        (this.plant, this.centre, Groups) = (plant, centre, [.. groups.Select(group => group.States)]);
        var felt = groups.SelectMany(group => group.Basis).ToList();
        directions = [.. felt.Select(row => Beyond(row, Basis(felt.Where(other => other != row)))!)];
        Owners = [.. groups.SelectMany((group, k) => Enumerable.Repeat(k, 2 * group.Basis.Count))];

        // The controller needs room to meet a limit, and a move that takes none of it must not be held up by rounding.
        double Load(Plane limit, int move) =>
            limit.Normal.Dot(directions[move / 2]) * (move % 2 == 0 ? -1 : 1) is > Dependent and var slope
                ? slope / (-limit.Excess(centre) - (4 * plant.Room))
                : 0;
        lengths = Vectors.Of(Owners.Length, move => 1 / limits.Max(limit => Load(limit, move)));
        Loads = Array.ConvertAll(limits, limit => Vectors.Of(Owners.Length, move => lengths[move] * Load(limit, move)));
    }

    public int[][] Groups { get; }

    /// <summary>Per move, its group.</summary>
    public int[] Owners { get; }

    /// <summary>Per limit of U and move, the share of that limit's room which the whole move takes.</summary>
    public double[][] Loads { get; }

    /// <summary>Null where the plant does not fall into groups, or cannot rest with room in U.</summary>
    public static FeltInputs? Of(Problem problem, Func<LiftedPlant> scaled)
    {
        var (n, m, tied) = (problem.States.Length, problem.Inputs.Length, InputSplitting.Groups(problem));
        if (tied.Length < 2 || m < 2 || scaled() is not { } plant || plant.FreeCount < m)
        {
            return null;
        }

        // The inputs themselves come first where they serve, since U is likeliest to be a box in them.
        Feeling Feel(int[] states)
        {
            var span = Basis(states.Select(i => plant.Dynamics[i].Slice(n, m)));
            var axes = Enumerable.Range(0, m).Select(j => Vectors.Axis(m, j)).Where(axis => Beyond(axis, span) is null);
            return new(states, Basis(axes.Concat(span)));
        }

        static int Rank(IEnumerable<Feeling> some) => Basis(some.SelectMany(group => group.Basis)).Count;
        var all = tied.Select(Feel).ToList();
        var isApart = all.ToLookup(group => group.Basis.Count > 0 && Rank(all.Except([group])) + group.Basis.Count == Rank(all));
        List<Feeling> groups = [.. isApart[true]];
        int[] rest = [.. isApart[false].SelectMany(group => group.States).OrderBy(j => j)];
        groups.AddRange(rest is [] ? [] : [Feel(rest)]);
        Plane[] limits =
        [
            .. from slab in plant.InputLimits
               from sign in new[] { 1, -1 }
               where !double.IsInfinity(slab.Range.Upper(sign))
               select new Plane(slab.Row.Slice(n, m).Times(sign), slab.Range.Upper(sign)),
        ];
        return groups.Count > 1 && groups.TrueForAll(group => group.Basis.Count > 0)
            && Rank(groups) == groups.Sum(group => group.Basis.Count) && AtRest(plant, limits) is { } centre
            ? new FeltInputs(plant, groups, limits, centre)
            : null;
    }

    /// <summary>Per limit, the share of its room that is taken if each move may go so far.</summary>
    public double[] Taken(double[] shares) => Array.ConvertAll(Loads, loads => loads.Dot(shares));

    /// <summary>In the model's units, given a share per move.</summary>
    public InputSplit Split(double[] shares)
    {
        var (n, m) = (plant.Dynamics.Length, centre.Length);
        Allotment Of(int[] states, int group)
        {
            var own = Indices.Where(directions.Length, k => Owners[2 * k] == group);
            double[] Ends(int side) => [.. own.Select(k => (2 * k) + side).Select(move => shares[move] * lengths[move])];
            return new Allotment(
                states,
                Array.ConvertAll(own, k => Vectors.Of(m, j => directions[k][j] * plant.Pairs.Half[n + j])),
                new Box(Ends(0).Times(-1), Ends(1)));
        }

        return new InputSplit(plant.Pairs.Unscale([.. new double[n], .. centre]).Slice(n, m), [.. Groups.Select(Of)]);
    }

    /// <summary>The input deepest within U that holds some state still, under the middle of the disturbance.</summary>
    private static double[]? AtRest(LiftedPlant plant, Plane[] limits)
    {
        var (n, size) = (plant.Dynamics.Length, plant.Dynamics[0].Length);
        var rows = new Constraints(Vectors.Of(size, _ => -1), Vectors.Of(size, _ => 1));
        var changes = plant.Dynamics.Select((row, i) => row.Plus(Vectors.Axis(size, i), -1));
        foreach (var change in changes.Where(row => row.Norm1() > 0))
        {
            var row = change.Times(1 / change.Norm1());
            rows.Add([.. row.Slice(0, size - 1), 0], -row[size - 1] - Dependent, -row[size - 1] + Dependent);
        }

        // The depth is the last variable.
        Array.ForEach(limits, limit => rows.Add([.. new double[n], .. limit.Normal, 1], double.NegativeInfinity, limit.Offset));
        var program = new Simplex(rows);
        return program.Maximize(Vectors.Axis(size, size - 1)) > 10 * plant.Room ? program.Point.Slice(n, size - 1 - n) : null;
    }

    /// <summary>An orthonormal basis of the rows' span.</summary>
    private static List<double[]> Basis(IEnumerable<double[]> rows) =>
        rows.Aggregate(new List<double[]>(), (basis, row) => Beyond(row, basis) is { } rest ? [.. basis, rest] : basis);

    /// <summary>The unit vector along what a basis leaves of a row; null where it leaves nothing.</summary>
    private static double[]? Beyond(double[] row, List<double[]> basis)
    {
        var rest = basis.Concat(basis).Aggregate(row, (left, unit) => left.Plus(unit, -left.Dot(unit)));
        var length = Math.Sqrt(rest.Dot(rest));
        return length > Dependent * Math.Sqrt(row.Dot(row)) ? rest.Times(1 / length) : null;
    }

    /// <summary>Some states, and the inputs that move them.</summary>
    private sealed record Feeling(int[] States, List<double[]> Basis);
}
