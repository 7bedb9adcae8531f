using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// Encloses a plant whose matrices depend on disturbances or measured values. While the scheduling states are in a regime's
/// ranges, each step is made by a convex combination of the corners of one of its patches, to within that patch's remainder.
/// Rows are over the states, the products, the inputs, the disturbances and 1.
/// </summary>
/// <param name="Products">The terms that the controller can work out, since it is told their factors.</param>
/// <param name="Scheduling">The measured states on which the matrices depend.</param>
/// <param name="Regimes">They cover the ranges of the scheduling states.</param>
/// <param name="Varies">Per state, whether its row differs from the problem's nominal one at all.</param>
internal sealed record Uncertainty(Product[] Products, int[] Scheduling, Regime[] Regimes, bool[] Varies)
{
    /// <summary>
    /// The equations as the model has them, without products: of the rates where it has a sample time. Only a whole model has
    /// them.
    /// </summary>
    public Term[] Stated { get; init; } = [];

    /// <summary>Whether each regime holds for the pairs in the admissible piece of the same number, and only there.</summary>
    public bool IsSwitched { get; init; }

    /// <summary>Whether the disturbance can choose each corner, with all of W. Then no controller escapes them.</summary>
    public bool AreCornersPossible { get; init; }

    /// <summary>Likewise for the problem's own matrices.</summary>
    public bool IsNominalPossible { get; init; }

    /// <summary>Whether the corners are few enough to be listed, as a table of polytopes needs.</summary>
    public bool CanBeListed => Array.TrueForAll(Regimes, regime => regime.CornerCount <= Regime.MostCorners);

    /// <summary>The states and inputs, numbered through both, on which a state's successor depends in some regime.</summary>
    public IEnumerable<int> Sources(int state, int inputCount)
    {
        int n = Varies.Length, p = Products.Length;
        var columns = Columns(state);
        return columns.Where(j => j < n + p + inputCount)
            .SelectMany(j => j < n ? [j] : j < n + p ? Products[j - n].States : [j - p])
            .Concat(Regimes.Length > 1 && Varies[state] ? Scheduling : []);
    }

    /// <summary>The columns in which a state's row is not always zero.</summary>
    public int[] Columns(int state)
    {
        var rows = Regimes.SelectMany(regime => regime.Patches)
            .SelectMany(patch => patch.Terms.Select(term => term.Rows[state]).Append(patch.Remainder[state]))
            .ToList();
        return Indices.Where(rows[0].Length, j => rows.Exists(row => !row[j].IsZero));
    }

    /// <summary>Changes the rows of every patch, as <see cref="Patch.WithRows"/> does.</summary>
    public Uncertainty WithRows(Func<Rational[][], bool, Rational[][]> term, Func<Rational[][], Rational[][]> remainder) =>
        this with
        {
            Regimes = Array.ConvertAll(Regimes, regime =>
                regime with { Patches = Array.ConvertAll(regime.Patches, patch => patch.WithRows(term, remainder)) }),
            Stated = [],
        };
}

/// <summary>A matrix over the states, the inputs, the disturbances and 1, times a weight.</summary>
internal sealed record Term(Weight Weight, Rational[][] Rows);

/// <summary>A box of scheduling states. Where an input's effect depends on them, their range is cut into several.</summary>
/// <param name="Guards">The values, as the controller is handed them, that it is meant for.</param>
/// <param name="Ranges">The true values for which it holds, which reach further than rounding can.</param>
/// <param name="Schedules">Points whose hull holds the products' factors: what each one multiplies its subject by.</param>
/// <param name="Patches">They cover the unmeasured values.</param>
internal sealed record Regime(Box Guards, Interval[] Ranges, Rational[][] Schedules, Patch[] Patches)
{
    /// <summary>The most corners for which the tables are written out.</summary>
    public const int MostCorners = 256;

    public long CornerCount => Patches.Sum(patch => patch.CornerCount);

    /// <summary>Whether it holds for every true value that rounds into these ranges, as a double or as a float.</summary>
    public bool Covers(IEnumerable<Interval> rounded) =>
        rounded.Zip(Ranges, (given, own) => Widened(given, 1) is var (low, high) && own.Low <= low && high <= own.High)
            .All(holds => holds);

    /// <summary>A range, with so many times more on each side than rounding to a float, or flushing it, can lose.</summary>
    public static Interval Widened(Interval range, int times)
    {
        Rational Rounding(Rational end) =>
            Rational.FromDouble(times * Math.Max(Rational.Abs(end).RoundUp() / (1 << 23), FloatFormat.Floats.LeastNormal));
        return new Interval(range.Low - Rounding(range.Low), range.High + Rounding(range.High));
    }
}
