using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>W, for disturbances that may vary within a sample. Their means are in its hull, so a union becomes its box.</summary>
internal sealed class AssumedSignals
{
    private readonly ExactPolytope[] assumed;
    private readonly bool[] varies;

    /// <summary>The rows that tie varying disturbances to one another.</summary>
    private readonly HalfSpace[] ties;

    public AssumedSignals(TruePlant plant)
    {
        var (first, d) = (plant.VariableCount - plant.Limits.Disturbances.Length, plant.Limits.Disturbances.Length);
        (assumed, varies) = (plant.Limits.Assumed, [.. Enumerable.Range(first, d).Select(plant.Varies)]);
        Ranges = [.. varies.Select((_, k) =>
            Interval.Around(assumed.SelectMany(piece => new[] { piece.Bounds[k].Low, piece.Bounds[k].High })))];
        ties = assumed is [var only] ? Array.FindAll(only.Rows, row => row.IsSlanted && Has(row, true) && !Has(row, false)) : [];
        Signals = [.. varies.Select((isVarying, k) =>
            !isVarying ? Signal.Held : Array.Exists(ties, row => !row.Normal[k].IsZero) ? Signal.Tied : Signal.Free)];
    }

    public Interval[] Ranges { get; }

    public Signal[] Signals { get; }

    /// <summary>Over the disturbances, the later means of some, and so many numbers from -1 to 1.</summary>
    /// <param name="later">Varying disturbances, with all that are tied to them.</param>
    /// <param name="unitCount">How many numbers follow.</param>
    public ExactPolytope[] With(int[] later, int unitCount) => Array.ConvertAll(assumed, piece =>
    {
        var d = varies.Length;
        Interval[] bounds =
        [
            .. piece.Bounds.Select((range, k) => varies[k] ? Ranges[k] : range), .. later.Pick(Ranges),
            .. Enumerable.Repeat(new Interval(-1, 1), unitCount),
        ];
        HalfSpace Placed(Rational[] normal, Rational offset, int first) =>
            new([.. new Rational[first], .. normal, .. new Rational[bounds.Length - first - normal.Length]], offset);
        var own = piece.Rows.Where(row => row.IsSlanted && !Has(row, true)).Concat(ties);
        var again = ties.Where(row => later.Any(k => !row.Normal[k].IsZero));
        return new ExactPolytope(
            [
                .. bounds.SelectMany((_, k) => new[] { HalfSpace.Side(bounds, k, 1), HalfSpace.Side(bounds, k, -1) }),
                .. own.Select(row => Placed(row.Normal, row.Offset, 0)),
                .. again.Select(row => Placed(later.Pick(row.Normal), row.Offset, d)),
            ],
            bounds);
    });

    private bool Has(HalfSpace row, bool varying) => row.Normal.Where((a, k) => !a.IsZero && varies[k] == varying).Any();
}
