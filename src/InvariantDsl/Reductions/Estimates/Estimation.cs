using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Estimates;

/// <summary>
/// The problem for an observer's estimate, after Mayne, Raković, Findeisen and Allgöwer (2006). The estimate follows the plant's
/// own step, disturbed by the gain times the innovations and by rounding. Every limit is drawn in by the error, so that the true
/// state keeps the stated one wherever the estimate keeps that.
/// </summary>
/// <remarks>The proof checks the observer's bounds on its error and innovations before it takes this problem.</remarks>
internal sealed class Estimation(SensedPlant plant, Observer observer, ErrorSystem errors)
{
    private readonly Problem stated = plant.Stated;
    private readonly int n = plant.StateCount;

    /// <summary>Obstacles share few directions.</summary>
    private readonly Dictionary<string, Rational> margins = [];

    /// <summary>Null where the error leaves no room within the limits.</summary>
    public Problem? Problem()
    {
        var bounds = DrawnIn(stated.StateBounds);
        var closed = DrawnIn(plant.Closed.StateBounds);
        var sides = Sides(closed).Select(side => side with { Normal = [.. side.Normal, .. new Rational[stated.Inputs.Length]] });
        ExactPolytope[] admissible =
        [
            .. stated.Admissible.Select(piece => piece with { Rows = Array.ConvertAll(piece.Rows, DrawnIn) })
                .Where((piece, k) => piece.Rows.SequenceEqual(stated.Admissible[k].Rows)
                    || ExactLp.FindPoint(n + stated.Inputs.Length, [.. piece.Rows, .. sides], [], Budget.Spend) is not null),
        ];
        if (admissible is [] || Array.Exists(closed, range => range.Low >= range.High))
        {
            return null;
        }

        var safe = stated.SafeStates.Conjuncts().Select(limit => limit.WithRows(DrawnIn)).ToList();
        var known = safe.OfType<HalfSpace>().Select(row => HalfSpace.Text([row])).ToList();
        var enclosed =
            DrawnIn([.. observer.Bounds.Exact().Select((range, j) => SensedPlant.Shared(plant.Certain.Enclosed?[j], range))]);
        var limits = stated with
        {
            SafeStates = new AllOf([.. safe, .. Sides(bounds).Where(side => !known.Contains(HalfSpace.Text([side])))]),
            StateBounds = bounds,
            Admissible = admissible,
            Start = stated.Start?.Pieces.Select(FirstEstimates).ToArray() is { } first ? new Start(first, first) : null,
            Enclosed = new Box(
                Array.ConvertAll(enclosed, range => stated.Format.Up(range.Low)),
                Array.ConvertAll(enclosed, range => stated.Format.Down(range.High))).Exact(),
            Sensors = null,
            TruePlant = null,
            Uncertainty = null,
        };
        return Disturbed(limits);
    }

    private static IEnumerable<HalfSpace> Sides(Interval[] box) =>
        from j in Enumerable.Range(0, box.Length)
        from sign in new[] { 1, -1 }
        where box[j].Upper(sign) is not null
        select HalfSpace.Side(box, j, sign);

    private static Interval Within(double size) => new(Rational.FromDouble(-size), Rational.FromDouble(size));

    /// <summary>Of the model's own disturbances, only the next measured values are left.</summary>
    private Problem Disturbed(Problem limits)
    {
        var (certain, gain) = (plant.Certain, observer.Gain);
        var fresh = Indices.Where(certain.Disturbances.Length, k =>
            plant.States.Any(i => observer.Told[i] >= 0 && !certain.E[i][k].IsZero));
        ExactPolytope Projected(ExactPolytope piece) => new(
            [
                .. piece.Rows.Where(row => !row.Normal.Where((a, k) => !a.IsZero && !fresh.Contains(k)).Any())
                    .Select(row => row with { Normal = fresh.Pick(row.Normal) }),
            ],
            fresh.Pick(piece.Bounds));
        var told = limits with
        {
            A = certain.A,
            B = certain.B,
            E = [.. certain.E.Select((row, i) => observer.Told[i] >= 0 ? fresh.Pick(row) : new Rational[fresh.Length])],
            Drift = [.. plant.States.Select(i => observer.IsEstimated(i) ? plant.Drift[i] : certain.Drift[i])],
            Disturbances = fresh.Pick(certain.Disturbances),
            Assumed =
                [.. certain.Assumed.Select(Projected).GroupBy(piece => HalfSpace.Text(piece.Rows), (_, same) => same.First())],
        };
        var used = Indices.Where(observer.SensorCount, j => gain.Any(row => row[j] != 0));
        var (rounded, rounding) = (Indices.Where(n, observer.IsEstimated), errors.Rounding);
        var correction = rounding.Correction(gain, observer.Innovations);
        return told
            .WithDisturbances(
                Array.ConvertAll(used, j => $"innovation of {plant.Sensors.Names[j]}"),
                Array.ConvertAll(gain, row => Array.ConvertAll(used, j => Rational.FromDouble(row[j]))),
                Array.ConvertAll(used, j => Within(observer.Innovations[j])))
            .WithDisturbances(
                Array.ConvertAll(rounded, i => $"rounding of {stated.States[i]}"),
                [.. plant.States.Select(i => Array.ConvertAll(rounded, k => (Rational)(k == i ? 1 : 0)))],
                Array.ConvertAll(rounded, i => Within(ErrorSystem.Total * (rounding.Prior[i] + correction[i]))));
    }

    private Interval[] DrawnIn(Interval[] box) =>
    [
        .. box.Select((range, j) => new Interval(
            range.HasLow ? -DrawnIn(HalfSpace.Side(box, j, -1)).Offset : range.Low,
            range.HasHigh ? DrawnIn(HalfSpace.Side(box, j, 1)).Offset : range.High)),
    ];

    /// <summary>A row over the states, and perhaps the inputs after them.</summary>
    private HalfSpace DrawnIn(HalfSpace row)
    {
        var own = Indices.Where(n, j => !row.Normal[j].IsZero);
        if (own is [] || HoldsAnyway(row))
        {
            return row;
        }

        var lead = row.Normal[own[0]];
        Rational[] direction = [.. row.Normal.Take(n).Select(a => a / lead)];
        var key = string.Join(" ", direction);
        if (!margins.TryGetValue(key, out var margin))
        {
            var byAxes = own.Aggregate(Rational.Zero, (sum, j) =>
                sum + (Rational.Abs(direction[j]) * Rational.FromDouble(observer.Error[j])));
            var most = own.Length == 1 ? double.NaN : errors.Most(SensedPlant.Nearest(direction));
            margins[key] = margin = most < byAxes.ToDouble() ? Rational.FromDouble(most) : byAxes;
        }

        return margin.IsZero ? row : row with { Offset = row.Offset - (Rational.Abs(lead) * margin) };
    }

    /// <summary>A copy or a constant either is its estimate, or still has a value that was there at the first call.</summary>
    private bool HoldsAnyway(HalfSpace row) =>
        row.SoleAxis() is >= 0 and var j && j < n && observer.Sources[j] >= 0 && !observer.IsReadAnew(j)
        && plant.Lineage(j).All(i =>
            Rational.Max(row.Normal[j] * plant.Initial[i].Low, row.Normal[j] * plant.Initial[i].High) <= row.Offset);

    /// <summary>Holds First + FirstGain C (x - First), with noise and rounding, for each start x of the piece.</summary>
    private ExactPolytope FirstEstimates(ExactPolytope piece)
    {
        Interval Point(Rational value) => new(value, value);
        Interval Range(int i)
        {
            var gain = Array.ConvertAll(observer.FirstGain[i], Rational.FromDouble);
            Interval Term(int j) => piece.Bounds[j].Plus(Point(Rational.FromDouble(-observer.First[j])))
                .Times(Point(gain.Select((a, k) => a * plant.Sensors.C[k][j]).Aggregate((sum, term) => sum + term)));
            var first = Point(Rational.FromDouble(observer.First[i]));
            return observer.Told[i] >= 0 ? piece.Bounds[i]
                : gain.All(a => a.IsZero) ? first
                : Box.Around([
                    plant.States.Where(j => observer.Told[j] < 0).Select(Term)
                        .Aggregate(first.Plus(Within(errors.FirstNoise[i])), (sum, term) => sum.Plus(term)),
                ]).Exact()[0];
        }

        Interval[] bounds = [.. plant.States.Select(Range)];
        var ties = piece.Rows.Where(row => row.IsSlanted).Select(row =>
            row with { Offset = row.Offset + Rational.FromDouble(errors.AtFirst(SensedPlant.Nearest(row.Normal))) });
        return new([.. Sides(bounds), .. ties], bounds);
    }
}
