using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// What a model means, exactly and in its own units: <c>x⁺ = A x + B u + E w + Drift</c>, its limits and its method.
/// Matrices are arrays of rows, one row per state.
/// </summary>
internal sealed record Problem
{
    /// <summary>A name per scalar, as the user would write it: <c>p</c>, <c>x[2]</c>.</summary>
    public required string[] States { get; init; }

    public required string[] Inputs { get; init; }

    public required string[] Disturbances { get; init; }

    public required Rational[][] A { get; init; }

    public required Rational[][] B { get; init; }

    public required Rational[][] E { get; init; }

    public required Rational[] Drift { get; init; }

    /// <summary>Null where the matrices are certain. Otherwise they are only the nominal ones, and this says all.</summary>
    public Uncertainty? Uncertainty { get; init; }

    /// <summary>Of a whole model whose matrices and limits only stand for it. Further disturbances then follow its own.</summary>
    public TruePlant? TruePlant { get; init; }

    /// <summary>
    /// Null unless the problem stands for a true plant. Per state, the range beyond which it does not, so that no table may speak
    /// of a state there.
    /// </summary>
    public Interval[]? Enclosed { get; init; }

    /// <summary>The sample time in seconds, where the matrices come from a zero-order hold.</summary>
    public Rational? SampleTime { get; init; }

    /// <summary>
    /// A formula over the states. X is the closure of its interior, so a seam between obstacles is no part of X.
    /// </summary>
    public required Formula SafeStates { get; init; }

    /// <summary>Where X also asks how the plant came to each state.</summary>
    public Arrival? Arrival { get; init; }

    /// <summary>
    /// What is enough of a state to which no step leads; null where that is X, as in any problem that has changed X.
    /// </summary>
    public Formula? FirstStates => ReferenceEquals(Arrival?.Safe, SafeStates) ? Arrival!.First : null;

    /// <summary>A box of positive width that holds X. Obstacles need not have been taken off it.</summary>
    /// <remarks>
    /// As the model is read, it and the inputs' bounds may lack sides. A <see cref="Window"/> stands in for those.
    /// </remarks>
    public required Interval[] StateBounds { get; init; }

    /// <summary>
    /// U with the joint constraints, as a union. Rows are over the states and then the inputs; bounds are over the inputs.
    /// A system without inputs has one piece without rows.
    /// </summary>
    public required ExactPolytope[] Admissible { get; init; }

    /// <summary>W as a union, over the disturbances. A system without disturbances has one piece without rows.</summary>
    public required ExactPolytope[] Assumed { get; init; }

    public required Method Method { get; init; }

    /// <summary>Over the states of the model as it was read, in a smaller problem too.</summary>
    public Start? Start { get; init; }

    /// <summary>Null where the controller is handed the state, and so in the problem for an estimate.</summary>
    public Sensors? Sensors { get; init; }

    /// <summary>Only for the search.</summary>
    public Focus? Focus { get; init; }

    public WorkLimit Limit { get; init; } = new();

    /// <summary>The <c>precision</c> line.</summary>
    public FloatFormat Format { get; init; }

    /// <summary>
    /// Null unless a window stands in for some bounds. Per state and then input: infinite where the bounds hold all that is safe,
    /// and else the size at which the window cuts it off.
    /// </summary>
    public double[]? Reach { get; init; }

    /// <summary>That of the window, where there is one.</summary>
    public double ReachInScales { get; init; }

    /// <summary>
    /// Where states lack limits: a box of states that gives the search its centre and scale. The window brings one, unless the
    /// caller has set it. The proof ignores it.
    /// </summary>
    public Box? Home { get; init; }

    /// <summary>Where each state stands for a sum that the controller works out: the size of its terms.</summary>
    public double[]? TermSizes { get; init; }

    public bool HasOpenSides => Reach is not null && OpenSides().Any();

    /// <summary>Whether a state's upper (1) or lower (-1) bound is its reach: no limit, so a successor may pass it.</summary>
    public bool IsOpen(int state, int sign) =>
        Reach?[state] is { } reach and < double.PositiveInfinity && StateBounds[state].Upper(sign) == Rational.FromDouble(reach);

    public IEnumerable<HalfSpace> OpenSides() =>
        from state in Enumerable.Range(0, States.Length)
        from sign in new[] { 1, -1 }
        where IsOpen(state, sign)
        select HalfSpace.Side(StateBounds, state, sign);

    /// <summary>Every row of X and of a target, which are over the states, and of U, which goes on over the inputs.</summary>
    public IEnumerable<HalfSpace> Limits() =>
        SafeStates.Rows().Concat((Method as ReachMethod)?.Target.Rows() ?? []).Concat(Admissible.SelectMany(piece => piece.Rows));

    /// <summary>Whether some limit ties a state to another variable, in one row or through a union.</summary>
    public bool IsTiedByLimits(int state)
    {
        bool Has(HalfSpace row) => !row.Normal[state].IsZero;
        return Admissible.Any(piece => piece.Rows.Any(Has))
            || SafeStates.Conjuncts().Concat((Method as ReachMethod)?.Target.Conjuncts() ?? [])
                .Any(limit => limit.Rows().Any(Has) && limit.Rows().Any(row => row.SoleAxis() != state));
    }

    /// <summary>The range of each input over all admissible pieces.</summary>
    public Interval[] InputBounds() =>
        [
            .. Inputs.Select((_, j) => new Interval(
                Admissible.Min(piece => piece.Bounds[j].Low),
                Admissible.Max(piece => piece.Bounds[j].High)
            )),
        ];

    /// <summary>With other bounds on the states and on each admissible piece. Variables are numbered through both.</summary>
    public Problem WithBounds(Func<Interval, int, Interval> change) => this with
    {
        StateBounds = [.. StateBounds.Select(change)],
        Admissible = Array.ConvertAll(Admissible, piece =>
            piece with { Bounds = [.. piece.Bounds.Select((range, j) => change(range, States.Length + j))] }),
    };

    /// <summary>A certain problem with further disturbances, each free within its range.</summary>
    /// <param name="names">One each.</param>
    /// <param name="gains">A row per state, over them.</param>
    /// <param name="ranges">One each.</param>
    public Problem WithDisturbances(string[] names, Rational[][] gains, Interval[] ranges)
    {
        ExactPolytope Widened(ExactPolytope piece)
        {
            Interval[] bounds = [.. piece.Bounds, .. ranges];
            var sides = Enumerable.Range(piece.Bounds.Length, ranges.Length)
                .SelectMany(k => new[] { HalfSpace.Side(bounds, k, 1), HalfSpace.Side(bounds, k, -1) });
            var own = piece.Rows.Select(row => row with { Normal = [.. row.Normal, .. new Rational[ranges.Length]] });
            return new ExactPolytope([.. own, .. sides], bounds);
        }

        return this with
        {
            Disturbances = [.. Disturbances, .. names],
            E = [.. E.Zip(gains, (own, more) => own.Concat(more).ToArray())],
            Assumed = Array.ConvertAll(Assumed, Widened),
        };
    }

    /// <summary>
    /// Whether a state's successor is the state itself, as for a constant reference. Then it is so in doubles too.
    /// </summary>
    public bool IsConstant(int state) =>
        IsCertain(state)
        && A[state].Select((a, j) => a == (j == state ? 1 : 0)).All(same => same)
        && B[state].Concat(E[state]).Append(Drift[state]).All(a => a.IsZero);

    /// <summary>Whether a state's row is the same at every step.</summary>
    public bool IsCertain(int state) => Uncertainty?.Varies[state] != true;

    /// <summary>Whether X and U have no unions.</summary>
    public bool IsConvex => Admissible.Length == 1 && SafeStates.IsConvex;

    /// <summary>With these rows of [A B E Drift].</summary>
    public Problem WithStep(Rational[][] rows)
    {
        int n = States.Length, m = Inputs.Length, d = Disturbances.Length;
        Rational[][] Columns(int first, int count) => Array.ConvertAll(rows, row => row.AsSpan(first, count).ToArray());
        return this with
        {
            A = Columns(0, n),
            B = Columns(n, m),
            E = Columns(n + m, d),
            Drift = Array.ConvertAll(rows, row => row[n + m + d]),
        };
    }

    /// <summary>A state's row of [A B E Drift].</summary>
    public Rational[] NominalRow(int state) => [.. A[state], .. B[state], .. E[state], Drift[state]];

    /// <summary>A state's row of [A B Drift], rounded to nearest.</summary>
    public double[] RoundedDynamics(int state) => [.. A[state].Concat(B[state]).Append(Drift[state]).Select(a => a.ToDouble())];
}

internal readonly record struct Interval(Rational Low, Rational High)
{
    /// <summary>Its ends stand for no bound. They are far beyond every number that a model may state.</summary>
    public static Interval All { get; } = new(Rational.FromDouble(-1e99), Rational.FromDouble(1e99));

    public bool HasLow => Low != All.Low;

    public bool HasHigh => High != All.High;

    public bool IsBounded => HasLow && HasHigh;

    /// <summary>The greatest absolute value.</summary>
    public Rational Size => Rational.Max(-Low, High);

    public static Interval Around(IEnumerable<Rational> values) =>
        values.Select(value => new Interval(value, value))
            .Aggregate((a, b) => new Interval(Rational.Min(a.Low, b.Low), Rational.Max(a.High, b.High)));

    /// <summary>The part that it shares with another, unless that has no width.</summary>
    public Interval NarrowedTo(Interval other) =>
        new Interval(Rational.Max(Low, other.Low), Rational.Min(High, other.High)) is var both && both.Low < both.High
            ? both : this;

    public Interval Plus(Interval other) => new(Low + other.Low, High + other.High);

    public Interval Times(Interval other) => Around([Low * other.Low, Low * other.High, High * other.Low, High * other.High]);

    /// <summary>The upper end of the range times 1 or -1; null where it has none.</summary>
    public Rational? Upper(int sign) => sign > 0 ? (HasHigh ? High : (Rational?)null) : HasLow ? -Low : (Rational?)null;

    public override string ToString() => $"[{Low}, {High}]";
}

/// <summary>A polytope that is not empty and may be flat.</summary>
/// <param name="Rows">Its whole description. An equality is two opposite rows.</param>
/// <param name="Bounds">
/// The tightest box around it. For an admissible piece, this is the range of each input over the states in
/// <see cref="Problem.StateBounds"/>.
/// </param>
internal sealed record ExactPolytope(HalfSpace[] Rows, Interval[] Bounds)
{
    /// <summary>The format's numbers within the bounds. None need be a fixed value, so the nearest one stands for it.</summary>
    public Box InnerBox(FloatFormat format = default) =>
        new(
            Array.ConvertAll(Bounds, range => range.Low == range.High ? format.Nearest(range.Low) : format.Up(range.Low)),
            Array.ConvertAll(Bounds, range => range.Low == range.High ? format.Nearest(range.Low) : format.Down(range.High))
        );

    /// <summary>Of an admissible piece over so many states: the rows that its bounds do not already imply.</summary>
    public IEnumerable<HalfSpace> RowsBeyondBounds(int n) =>
        Rows.Where(row => row.Normal.Take(n).Any(a => !a.IsZero) || row.Greatest([.. new Interval[n], .. Bounds]) > row.Offset);

    /// <summary>Whether one of the rows is a negative multiple of this one.</summary>
    public bool IsEquality(HalfSpace row)
    {
        var lead = Array.FindIndex(row.Normal, a => !a.IsZero);
        return Array.Exists(Rows, other =>
            other.Normal[lead] / row.Normal[lead] is { Sign: < 0 } ratio
            && other.Offset == ratio * row.Offset
            && other.Normal.SequenceEqual(row.Normal.Select(a => ratio * a))
        );
    }
}
