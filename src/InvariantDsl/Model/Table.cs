using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// The numbers of a controller, in the model's units. The proof is about these very doubles, read as follows.
/// A plane <i>holds</i> at z if the sum of <c>Normal[j] * z[j]</c>, taken in doubles from left to right, is at most its offset.
/// A state is <i>contained</i> if it is in the domain and every plane holds of some piece that its leaf lists.
/// An input is <i>safe</i> if the state is in the domain and some cell that its leaf lists accepts the pair.
/// </summary>
internal sealed record Table : ILimits
{
    /// <summary>The states that the table speaks of: a box well around X, which bounds every rounding error.</summary>
    public required Box Domain { get; init; }

    /// <summary>Planes over the states, each stored once.</summary>
    public required Plane[] StatePlanes { get; init; }

    /// <summary>The safe set, as a union. A piece lists indices into <see cref="StatePlanes"/>.</summary>
    public required int[][] Pieces { get; init; }

    /// <summary>What the controller works out from a state, where a measured value multiplies.</summary>
    public Product[] Products { get; init; } = [];

    /// <summary>Planes over the states, the <see cref="Products"/> and the inputs, each stored once.</summary>
    public required Plane[] CellPlanes { get; init; }

    /// <summary>Bounds on the inputs, a box per admissible piece. They are compared exactly, and may be flat.</summary>
    public required Box[] InputBoxes { get; init; }

    /// <summary>
    /// The safe pairs of state and input, as a union. A system without inputs has them too, for the proof alone.
    /// </summary>
    public required Cell[] Cells { get; init; }

    /// <summary>The admissible pairs, safe or not: where to look when no input is safe.</summary>
    public required Cell[] Admissible { get; init; }

    /// <summary>
    /// A few cells that hold all of <see cref="Cells"/>, or none. Where their nearest input is safe it is the nearest safe
    /// one, which spares most calls a search. Safety does not depend on them.
    /// </summary>
    public Cell[] Envelope { get; init; } = [];

    /// <summary>
    /// Many times the rounding error of any cell plane. Every contained state has an input, in some listed cell's box,
    /// that clears each plane of that cell that involves an input by <c>3 * Slack</c>, and at which the others hold.
    /// So the run-time code can aim up to <c>2 * Slack</c> inside and be sure to land in the cell.
    /// </summary>
    public required double Slack { get; init; }

    /// <summary>The root of the search tree.</summary>
    public required LookupNode Lookup { get; init; }

    /// <summary>Where it is floats, every number here is one, and the sums are taken in floats. None is subnormal.</summary>
    public FloatFormat Format { get; init; }

    public int StateCount => Domain.Low.Length;

    /// <summary>The states and the products: where the inputs start in a cell's plane.</summary>
    public int KnownCount => StateCount + Products.Length;

    public int InputCount => InputBoxes[0].Low.Length;

    /// <summary>
    /// With cell planes over the states and the inputs alone. Only those of the admissible cells keep their meaning.
    /// </summary>
    public ILimits WithoutProducts() => Products is [] ? this : this with
    {
        Products = [],
        CellPlanes = Array.ConvertAll(CellPlanes, plane =>
            plane with { Normal = [.. plane.Normal.Take(StateCount), .. plane.Normal.Skip(KnownCount)] }),
    };
}

/// <summary>
/// A state, or 1, times some measured states and over some others. The controller starts from 1 and works in that order.
/// </summary>
/// <param name="Subject">The state, or -1.</param>
/// <param name="Times">With repeats for powers.</param>
/// <param name="Over">Likewise.</param>
internal sealed record Product(int Subject, int[] Times, int[] Over)
{
    public int[] Numerator => Subject < 0 ? Times : [Subject, .. Times];

    public int[] States => [.. Numerator, .. Over];

    public Product Renumbered(Func<int, int> state) =>
        new(Subject < 0 ? -1 : state(Subject), [.. Times.Select(state)], [.. Over.Select(state)]);

    public bool SameAs(Product other) =>
        Subject == other.Subject && Times.SequenceEqual(other.Times) && Over.SequenceEqual(other.Over);

    public double At(IReadOnlyList<double> x) =>
        Over.Aggregate(Numerator.Aggregate(1.0, (value, j) => value * x[j]), (value, j) => value / x[j]);

    /// <summary>
    /// The most that any of its factors together can multiply by on a box. So it bounds every partial result, and what becomes of
    /// a loss to underflow.
    /// </summary>
    public double Growth(Box box) =>
        Numerator.Select(j => Math.Max(-box.Low[j], box.High[j]))
            .Concat(Over.Select(j => 1 / Math.Max(0, Math.Max(box.Low[j], -box.High[j]))))
            .Aggregate(1.0, (size, factor) => size * Math.Max(1, Math.Abs(factor)));

    /// <summary>Its greatest size on a box, but for rounding; infinite where a divisor can be zero.</summary>
    public double Size(Box box) =>
        Over.Aggregate(
            Numerator.Aggregate(1.0, (size, j) => size * Math.Max(-box.Low[j], box.High[j])),
            (size, j) => Math.Max(box.Low[j], -box.High[j]) is > 0 and var least ? size / least : double.PositiveInfinity);
}

/// <summary>How a table of any kind holds the admissible inputs. <see cref="Table"/> describes the members.</summary>
internal interface ILimits
{
    Box Domain { get; }

    Plane[] CellPlanes { get; }

    Box[] InputBoxes { get; }

    Cell[] Admissible { get; }

    double Slack { get; }

    FloatFormat Format { get; }
}

/// <summary>The points z with <c>Normal · z ≤ Offset</c>.</summary>
internal sealed record Plane(double[] Normal, double Offset);

/// <summary>A closed box.</summary>
internal sealed record Box(double[] Low, double[] High)
{
    /// <summary>The least box of doubles that holds the ranges.</summary>
    public static Box Around(Interval[] ranges) =>
        new(Array.ConvertAll(ranges, range => range.Low.RoundDown()), Array.ConvertAll(ranges, range => range.High.RoundUp()));

    public Interval[] Exact() =>
        [.. Low.Zip(High, (low, high) => new Interval(Rational.FromDouble(low), Rational.FromDouble(high)))];
}

/// <summary>Accepts (x, u) if u is in the input box and every plane holds.</summary>
/// <param name="InputBox">An index into <see cref="Table.InputBoxes"/>.</param>
/// <param name="Planes">Indices into <see cref="Table.CellPlanes"/>.</param>
internal sealed record Cell(int InputBox, int[] Planes);

internal abstract record LookupNode;

/// <summary>Goes to <paramref name="Below"/> if <c>x[Axis] ≤ Threshold</c>, and else to <paramref name="Above"/>.</summary>
internal sealed record LookupSplit(int Axis, double Threshold, LookupNode Below, LookupNode Above) : LookupNode;

/// <summary>The indices of the pieces and cells to try.</summary>
internal sealed record LookupLeaf(int[] Pieces, int[] Cells) : LookupNode;
