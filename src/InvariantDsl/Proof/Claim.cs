using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof;

/// <summary>A well-formed solution with its problem, and what all obligations need of them.</summary>
internal sealed class Claim
{
    public Claim(Problem problem, Solution solution)
    {
        (Table, Hints, Delta) = (solution.Table, solution.Hints, solution.Figures.Delta);
        Problem = HandedLimits.Of(Delta is { } delta ? Relaxation.Relax(problem, Rational.FromDouble(delta)) : problem);
        int n = Table.StateCount,
            m = Table.InputCount,
            d = problem.Disturbances.Length;
        Box Around(int length, IReadOnlyList<Box> boxes) =>
            new(
                Enumerable.Range(0, length).Select(j => boxes.Min(box => box.Low[j])).ToArray(),
                Enumerable.Range(0, length).Select(j => boxes.Max(box => box.High[j])).ToArray()
            );

        Pairs = Extent.OfPairs(Table, Around(m, Table.InputBoxes));
        Disturbances = new Extent(Around(d, Array.ConvertAll(problem.Assumed, piece => Box.Around(piece.Bounds))), d);
        Nominal = RoundedCorner.Nominal(problem);
        Corners = problem.Uncertainty is { Regimes: var regimes }
            ? Array.ConvertAll(regimes, regime => RoundedCorner.Of(problem, regime, Pairs, Disturbances))
            : [[Nominal]];

        // This box holds the domain, every successor from it, and the sum of the sizes of a successor's terms. An uncertain
        // plant's successor is also taken apart into the nominal disturbance's share and the rest.
        double Terms(int i) => Corners.Max(corners => corners.Max(corner => corner.Magnitude(i, Pairs, Disturbances)))
            + (problem.IsCertain(i) ? 0 : Disturbances.Magnitude(Nominal.Gain[i]));
        var reach = Enumerable.Range(0, n).Select(i => Math.Max(Pairs.Size[i], Terms(i))).ToArray();
        if (!reach.Concat(Disturbances.Size).All(size => size < 1e150) || !WellFormed.AreInRange(reach, Table.Format))
        {
            throw new FlawException("the successors are of moderate size", null);
        }

        var terms = n + m + d + Extent.TermsFor(Table.Products);
        States = new Extent(new Box(Array.ConvertAll(reach, size => -size), reach), terms, Table.Format);
        Pieces = Array.ConvertAll(Table.Pieces, piece => Array.ConvertAll(piece, index => Table.StatePlanes[index]));
        Enclosures = Checker.ForEach(Pieces.Length, piece => Enclose(Pieces[piece]));
    }

    /// <summary>
    /// With the inputs' limits relaxed by <see cref="Delta"/>, and the nearest limits on constant and copied states.
    /// </summary>
    public Problem Problem { get; }

    public Table Table { get; }

    public Hints Hints { get; }

    public double? Delta { get; }

    /// <summary>Of the states in the domain, and all their successors.</summary>
    public Extent States { get; }

    /// <summary>Of the states in the domain, followed by their products and the inputs in any box.</summary>
    public Extent Pairs { get; }

    public Extent Disturbances { get; }

    /// <summary>The problem's own matrices, without products.</summary>
    public RoundedCorner Nominal { get; }

    /// <summary>Per regime.</summary>
    public RoundedCorner[][] Corners { get; }

    public Plane[][] Pieces { get; }

    /// <summary>Per piece.</summary>
    public Enclosure[] Enclosures { get; }

    public static double[] Nearest(Rational[] exact) => Array.ConvertAll(exact, entry => entry.ToDouble());

    public Enclosure Enclose(IEnumerable<Plane> planes) => new(States, States.Box, planes);

    public bool IsInDomain(double[] state) =>
        Enumerable.Range(0, state.Length).All(j => Table.Domain.Low[j] <= state[j] && state[j] <= Table.Domain.High[j]);

    /// <summary>Whether every leaf that a state of the box can lead to passes the test.</summary>
    public bool AllLeaves(Box box, Func<LookupLeaf, bool> test)
    {
        bool Descend(LookupNode node) =>
            node is LookupSplit split
                ? (box.Low[split.Axis] > split.Threshold || Descend(split.Below))
                    && (box.High[split.Axis] <= split.Threshold || Descend(split.Above))
                : test((LookupLeaf)node);
        return Descend(Table.Lookup);
    }

    /// <summary>What the domain and the cell's planes on that state alone leave of it.</summary>
    public Interval RangeOfState(Cell cell, int state)
    {
        var (low, high) = (Table.Domain.Low[state], Table.Domain.High[state]);
        foreach (var (normal, offset) in cell.Planes.Select(i => Table.CellPlanes[i]))
        {
            if (Math.Abs(normal[state]) == 1 && normal.Count(a => a != 0) == 1)
            {
                (low, high) = normal[state] > 0 ? (low, Math.Min(high, offset)) : (Math.Max(low, -offset), high);
            }
        }

        return new Interval(Rational.FromDouble(low), Rational.FromDouble(high));
    }

    /// <summary>
    /// The numbers of the regimes that each hold wherever the cell accepts a pair. There are several where a condition on a
    /// measured value leaves it only their border, and none where it leaves nothing.
    /// </summary>
    public int[] RegimesOf(Cell cell)
    {
        if (Problem.Uncertainty is not { } uncertainty)
        {
            return [0];
        }

        // Whatever the cell accepts is in its admissible piece, as InputsAreAdmissible shows.
        if (uncertainty.IsSwitched)
        {
            return [cell.InputBox];
        }

        var ranges = Array.ConvertAll(uncertainty.Scheduling, state => RangeOfState(cell, state));
        return Array.Exists(ranges, range => range.Low > range.High) ? []
            : Indices.Where(uncertainty.Regimes.Length, r => uncertainty.Regimes[r].Covers(ranges)) is [_, ..] found ? found
            : throw new FlawException("each cell keeps to measured values for which the plant is enclosed", null);
    }

    /// <summary>Whether the plane gives weight to an input or a product.</summary>
    public bool InvolvesInputs(Plane plane) => Array.FindLastIndex(plane.Normal, a => a != 0) >= Table.StateCount;

    /// <summary>The plane over the states alone, if it gives no input any weight.</summary>
    public Plane? WithoutInputs(Plane plane) =>
        InvolvesInputs(plane) ? null : new Plane(plane.Normal.AsSpan(0, Table.StateCount).ToArray(), plane.Offset);
}
