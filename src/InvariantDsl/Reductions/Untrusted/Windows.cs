using System.Globalization;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Chooses the bounds that a search works within, where a model's own are missing, or are idle like 1e12 for none. Both are
/// replaced by what <see cref="SafeBox"/> shows to be safe, or failing that by as much as the controller's numbers can serve.
/// The search's units, its tolerances and the table's domain all follow those bounds.
/// </summary>
/// <remarks>
/// A set within narrower bounds is a set of the stated problem, so the proof needs to know only of the sides that a successor
/// may pass. It checks that those stand in for missing bounds alone.
/// </remarks>
internal static class Windows
{
    /// <summary>In the model's own scale: the reach where floats cannot serve the usual one. Rounding grows with it.</summary>
    public const double ShortReach = 10;

    /// <summary>In the model's own scale: where the search for a bound starts.</summary>
    private const double Vast = 1e9;

    /// <summary>Likewise: the reach of a state that the controller need not look at, whose size costs no precision.</summary>
    private const double IgnoredReach = 1e12;

    /// <summary>In half widths of the home: the least reach.</summary>
    private const double BeyondHome = 8;

    /// <summary>A first guess at a scale that is so many times less than the home gives way to it.</summary>
    private const double FarFromHome = 16;

    /// <summary>Up to so many, a bounded set is found as a polytope, which finds its own scale and needs no home.</summary>
    private const int FewStates = 5;

    /// <summary>Of the width of the safe states' box: what is left around it, so that the window shapes nothing.</summary>
    private const double Clearance = 0.05;

    /// <summary>In the model's own scale: how far the promise reaches along an unbounded state.</summary>
    public static double UsualReach(FloatFormat format) => format.IsSingle ? 100 : 1e5;

    /// <summary>Null where the model bounds everything.</summary>
    /// <param name="stated">May lack bounds.</param>
    /// <param name="far">The reach, in the model's own scale.</param>
    /// <param name="leastReach">Per state.</param>
    public static Window? ForMissing(Problem stated, double far, double[]? leastReach = null)
    {
        Interval[] ranges = [.. stated.StateBounds, .. stated.InputBounds()];
        if (Array.TrueForAll(ranges, range => range.IsBounded))
        {
            return null;
        }

        var (safe, ignored) = SafeRanges(stated, ranges, far);
        var (n, scales) = (stated.States.Length, Scales.Of(stated, [.. safe.Zip(ranges, (s, r) => s.IsBounded ? s : r)]));
        var format = stated.Format;
        var reach = Vectors.Of(ranges.Length, j => format.Up(
            safe[j].IsBounded ? double.PositiveInfinity
            : j < n ? Math.Max(leastReach?[j] ?? 0, RoundedUp((ignored[j] ? IgnoredReach : far) * scales[j]))
            : RoundedUp(StrongestInput(format) * scales[j])));
        double Side(int j, int sign)
        {
            var end = safe[j].Upper(sign)?.RoundUp() ?? double.PositiveInfinity;
            var width = safe[j].IsBounded ? (safe[j].High - safe[j].Low).ToDouble() : Math.Max(scales[j], Math.Abs(end));

            // Every admissible piece keeps a part, and some methods ask about the origin whether it is safe or not.
            var own = j < n ? [ranges[j]] : Array.ConvertAll(stated.Admissible, piece => piece.Bounds[j - n]);
            var kept = own.Where(range => range.Upper(sign) is null).Select(range => -range.Upper(-sign)?.RoundDown() ?? end);
            end = kept.Append(stated.Method is ContractiveMethod or NullControllableMethod ? Math.Max(0, end) : end).Max();
            return sign * Math.Min(reach[j], end + (Clearance * width));
        }

        Window Made() =>
            new(new Box(Vectors.Of(ranges.Length, j => Side(j, -1)), Vectors.Of(ranges.Length, j => Side(j, 1))), [.. reach])
            {
                Scales = Array.ConvertAll(scales, RoundedUp),
                ReachInScales = far,
            };
        var (closed, unstated) = (Made().Close(stated), Indices.Where(n, j => !ranges[j].IsBounded));
        if (!closed.HasOpenSides && (unstated is [] || n <= FewStates))
        {
            return Made();
        }

        // The filter does not brake for the reach, so that must lie beyond all that the inputs can drive a stable state to.
        var home = stated.Home ?? Homes.Of(closed, unstated, scales.Slice(0, n));
        var settled = new Response(closed, Homes.Axes(n)).Settled;
        foreach (var j in Indices.Where(n, j => !safe[j].IsBounded))
        {
            // A step's worth is no scale for a state that takes many to move, nor is a facet that hardly involves it.
            var (half, size) = (home.Half(j), Math.Abs(home.Centre(j)) + home.Half(j));
            var isInflated = !stated.SafeStates.IsConvex && scales[j] > 2 * size;
            var isOff = scales[j] < half / FarFromHome || (format.IsSingle && isInflated);
            var usual = isOff && !ignored[j] ? Math.Max(leastReach?[j] ?? 0, RoundedUp(far * size)) : reach[j];
            var needed = Math.Abs(home.Centre(j)) + Math.Max(BeyondHome * half, settled[j] < 1e50 ? 2 * settled[j] : 0);
            reach[j] = format.Up(Math.Max(usual, RoundedUp(needed)));
            scales[j] = isInflated || isOff ? size : scales[j];
        }

        return Made() with { Home = home };
    }

    /// <param name="stated">Has a bound on every side.</param>
    /// <param name="gauge">Says what the search would make of a problem.</param>
    public static Narrowing ForIdle(Problem stated, Func<Problem, IGauge> gauge)
    {
        var safe = SafeBox.Of(stated);
        var narrowed = NarrowedTo(stated, safe);
        if (gauge(narrowed).IsTooCoarse && !gauge(stated).IsTooCoarse)
        {
            // Little more than a point is safe.
            return new(stated, stated, safe);
        }

        if (Served(narrowed, safe, gauge(narrowed)) is not { } served)
        {
            return new(narrowed, narrowed, safe);
        }

        var less = SafeBox.Of(served);
        var searched = NarrowedTo(served, less);
        var hasLost = Enumerable.Range(0, stated.States.Length).Any(j => less.Half(j) < safe.Half(j) / 2);
        if (hasLost && stated.Format.IsSingle && served.StateBounds.SequenceEqual(narrowed.StateBounds))
        {
            // Inputs that are too strong for floats may well be meant, and here the states need them.
            return new(narrowed, narrowed, safe);
        }

        var (low, high) = (searched.StateBounds.Select(range => range.Low), searched.StateBounds.Select(range => range.High));
        var reach = new Box([.. low.Select(end => end.ToDouble())], [.. high.Select(end => end.ToDouble())]);
        return new(narrowed, searched, less, hasLost ? reach : null);
    }

    /// <summary>Whether a step overshoots some state's range many times, which is a sign of an idle limit.</summary>
    public static bool Overshoots(Problem problem, IGauge gauge) => gauge.Magnitude > Ratios.Of(problem).Overshoot;

    /// <summary>Whether a set that takes up this share of some state's range is such a sign too.</summary>
    public static bool IsLittle(Problem problem, double share) => share < 1 / Ratios.Of(problem).Idle;

    /// <summary>
    /// The ranges, with what the dynamics make of their missing bounds; and per state, whether nothing depends on it.
    /// </summary>
    private static (Interval[] Safe, bool[] Ignored) SafeRanges(Problem stated, Interval[] ranges, double far)
    {
        var (n, scales) = (stated.States.Length, Scales.Of(stated, ranges));
        var vast = Vectors.Of(ranges.Length, j => ranges[j].IsBounded ? double.PositiveInfinity : Vast * scales[j]);
        var widest = new Window(new Box(scales.Times(-Vast), scales.Times(Vast)), vast).Close(stated);

        // Along a direction that no limit sees, the vast sides would drown what bounds the other states.
        if (Quotient.Of(widest) is { } quotient)
        {
            var smaller = quotient.Stated(stated);
            var found = SafeRanges(smaller, [.. smaller.StateBounds, .. smaller.InputBounds()], far).Safe;
            var states = ranges.Take(n).Select((range, j) => quotient.Unmixed(j) is { } k ? found[k] : range);
            return ([.. states, .. found.Skip(smaller.States.Length)], [.. Enumerable.Range(0, n).Select(quotient.Ignores)]);
        }

        var box = SafeBox.Of(widest);
        Rational End(int j, double found, Rational missing) =>
            Math.Abs(found) < far * scales[j] ? Rational.FromDouble(found) : missing;
        var safe = ranges.Select((range, j) => new Interval(
            range.HasLow ? range.Low : End(j, box.Low[j], range.Low),
            range.HasHigh ? range.High : End(j, box.High[j], range.High)));
        return ([.. safe], new bool[n]);
    }

    /// <summary>
    /// In the model's own scale: the range of an input that nothing bounds. A stronger one would drown a step in its rounding.
    /// </summary>
    public static double StrongestInput(FloatFormat format) => format.IsSingle ? 10 : 1e3;

    /// <summary>To two digits, since people read it.</summary>
    private static double RoundedUp(double value)
    {
        var parts = value.ToString("E9", CultureInfo.InvariantCulture).Split('E');
        var digits = Math.Ceiling(10 * decimal.Parse(parts[0], CultureInfo.InvariantCulture)) / 10;
        return double.Parse($"{digits.ToString(CultureInfo.InvariantCulture)}E{parts[1]}", CultureInfo.InvariantCulture);
    }

    private static Problem NarrowedTo(Problem problem, Box safe)
    {
        // These methods ask about the origin, whether it is safe or not.
        var needsOrigin = problem.Method is ContractiveMethod or NullControllableMethod;
        return Within(problem, (j, range) =>
        {
            var (low, high) = needsOrigin ? (Math.Min(0, safe.Low[j]), Math.Max(0, safe.High[j])) : (safe.Low[j], safe.High[j]);

            // The least margin is a share of the range, which in floats is felt.
            var spare = (problem.Format.IsSingle ? 0.25 : 1) * (high - low);
            return (range.High - range.Low).ToDouble() > Ratios.Of(problem).Idle * (high - low) && high > low
                ? (low - spare, high + spare)
                : null;
        });
    }

    /// <summary>With less range for the states and inputs that have more than doubles can serve; null where none has.</summary>
    private static Problem? Served(Problem problem, Box safe, IGauge gauge)
    {
        var (n, ratios, steps) = (problem.States.Length, Ratios.Of(problem), gauge.LongestSteps(safe));
        var areInputsTooStrong = gauge.Magnitude > ratios.Overshoot * ratios.StrongestInput;
        (double, double)? Cut(int j, double longest, double instead)
        {
            var middle = Math.Max(safe.Low[j], Math.Min(safe.High[j], 0));
            return safe.Half(j) > longest && instead > ratios.LeastShare * Math.Abs(middle)
                ? (middle - instead, middle + instead)
                : null;
        }

        double Strongest(int input) =>
            ratios.StrongestInput * Enumerable.Range(0, n).Min(i => safe.Half(i) / Math.Abs(problem.B[i][input].ToDouble()));
        var served = Within(problem, (j, _) =>
            j < n ? Cut(j, ratios.LongestRange * steps[j], ratios.RangeInstead * steps[j])
            : areInputsTooStrong ? Cut(j, Strongest(j - n), Strongest(j - n))
            : null
        );
        return ReferenceEquals(served, problem) ? null : served;
    }

    /// <summary>
    /// Cuts the bounds of some states and inputs down. Each admissible piece keeps a part, since the table has a box for it.
    /// </summary>
    private static Problem Within(Problem problem, Func<int, Interval, (double Low, double High)?> narrowed)
    {
        var wanted = problem.StateBounds.Concat(problem.InputBounds()).Select((range, j) => narrowed(j, range)).ToArray();
        Interval Cut(Interval range, int j)
        {
            if (wanted[j] is not var (low, high))
            {
                return range;
            }

            var (from, to) = (Rational.FromDouble(low), Rational.FromDouble(high));
            (from, to) = to <= range.Low ? (range.Low, range.Low + to - from)
                : from >= range.High ? (range.High - to + from, range.High)
                : (from, to);
            return new Interval(Rational.Max(from, range.Low), Rational.Min(to, range.High));
        }

        return Array.TrueForAll(wanted, range => range is null) ? problem : problem.WithBounds(Cut);
    }

    /// <summary>What the controller's numbers can serve.</summary>
    /// <param name="Idle">Less slack than this does no harm, and the controller should go on answering in it.</param>
    /// <param name="Overshoot">In half ranges: the terms of a successor that are no cause for suspicion.</param>
    /// <param name="LongestRange">In steps at full speed: the longest half range in which a step still shows.</param>
    /// <param name="RangeInstead">Likewise, one along which a state easily makes up for the least margin.</param>
    /// <param name="StrongestInput">
    /// In half ranges of the states that it moves: how far an input need reach where other inputs can cancel it.
    /// </param>
    /// <param name="LeastShare">Of its distance from zero: the narrowest half range.</param>
    private sealed record Ratios(
        double Idle, double Overshoot, double LongestRange, double RangeInstead, double StrongestInput, double LeastShare)
    {
        private static readonly Ratios Doubles = new(256, 100, 1e9, 1e7, 1e3, 1e-6), Floats = new(12, 10, 1e7, 1e3, 50, 1e-2);

        public static Ratios Of(Problem problem) => problem.Format.IsSingle ? Floats : Doubles;
    }
}

/// <summary>A problem with its idle limits brought in to the plant's own scale.</summary>
/// <param name="Narrowed">
/// Has every safe state and input of the stated problem. It is that very problem where nothing is idle.
/// </param>
/// <param name="Searched">The same, unless doubles cannot serve a limit that the dynamics do not bring in.</param>
/// <param name="Safe">Holds the safe states and inputs of <paramref name="Searched"/>.</param>
/// <param name="Reach">Its bounds on the states, where it has lost safe states.</param>
internal sealed record Narrowing(Problem Narrowed, Problem Searched, Box Safe, Box? Reach = null);

/// <summary>How well the search's numbers resolve a problem within its bounds.</summary>
internal interface IGauge
{
    bool IsTooCoarse { get; }

    /// <summary>In half ranges: the greatest sum of the sizes of a successor's terms.</summary>
    double Magnitude { get; }

    /// <summary>The most that each state can change in a step from a box of states and inputs, in the model's units.</summary>
    double[] LongestSteps(Box from);
}
