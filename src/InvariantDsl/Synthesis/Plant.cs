using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis;

/// <summary>A problem in doubles and in the search's units: <c>x⁺ = Matrix · (x, u) + Drift + w</c>.</summary>
/// <remarks>Where it is uncertain, those are its nominal matrices, and its modes have scenarios.</remarks>
internal sealed record Plant : IGauge
{
    private readonly Outcome[][] scenarios;

    /// <param name="problem">The exact problem.</param>
    /// <param name="attempt">How many proofs have failed so far.</param>
    /// <param name="beyond">How far outside X the set may reach, in the model's units.</param>
    public Plant(Problem problem, int attempt = 0, double beyond = 0)
    {
        Problem = problem;
        int n = problem.States.Length,
            m = problem.Inputs.Length;
        var inputRanges = problem.InputBounds();
        var states = States = new Units(problem.StateBounds);
        var pairs = Pairs = new Units([.. problem.StateBounds, .. inputRanges]);

        var (matrix, drift) = (Matrix, Drift) = (new double[n][], new double[n]);
        for (var i = 0; i < n; i++)
        {
            (matrix[i], drift[i]) = pairs.Scale([.. problem.A[i], .. problem.B[i]], problem.Drift[i], states, i);
        }

        Moves = Vectors.Of(n, i => problem.IsConstant(i) ? 0 : 1);
        Copies = [.. problem.States.Select((_, i) => Copy.Of(problem, i))];
        Disturbance = Array.ConvertAll(problem.Assumed, piece => DisturbanceBody.Of(problem.E, piece, states));
        Origin = Vectors.Of(n, j => states.Scale(j, 0));

        // A state just outside X may still have a safe input, so the table speaks of a wider box.
        var domain = Domain = Vectors.Of(n, j => RoundingRoom.Domain(problem.Format) + (beyond / states.Half[j]));
        var sizes = Vectors.Of(n + m, j => (Math.Abs(pairs.Centre[j]) / pairs.Half[j]) + (j < n ? domain[j] : 1));
        Products = problem.Uncertainty?.Products ?? [];
        var regimes = problem.Uncertainty is { CanBeListed: true } uncertainty ? uncertainty.Regimes : [];
        Corners = Array.ConvertAll(regimes, regime => Corner.Of(this, regime));
        scenarios =
        [
            .. regimes.SelectMany((regime, r) => regime.Schedules.Select(schedule =>
                Array.ConvertAll(Corners[r], corner => corner.At(this, Array.ConvertAll(schedule, a => a.ToDouble()))))),
        ];
        (Modes, AnyInput) = ModesBy(Mode.Of);

        var push = Disturbance.Max(body => body.Reach);
        var productSizes = Array.ConvertAll(Products, product => product.Size(DomainBox()));
        double Terms(int i) => Corners.SelectMany(corners => corners)
            .Select(corner =>
                corner.Matrix[i].AbsDot(sizes) + corner.OnProducts[i].AbsDot(productSizes) + Math.Abs(corner.Drift[i])
                + corner.Remainder[i] + (corner.Pushes?.Own.Max(body => body.Reach) ?? 0))
            .Append(matrix[i].AbsDot(sizes))
            .Max();
        Precision = new RoundingRoom(
            Math.Max(
                sizes.Max(),
                Enumerable.Range(0, n).Max(i => Terms(i) + Math.Abs(problem.Drift[i].ToDouble() / states.Half[i]) + push)
            ),
            attempt
        )
        {
            Format = problem.Format,
            Terms = n + m + Products.Length + Products.Select(product => product.States.Length).DefaultIfEmpty().Max(),
            IsConvex = problem.IsConvex && problem.Method is not (OuterMethod or ReachMethod { Target.IsConvex: false }),
        };

        var terms = problem.TermSizes?.Select((size, j) => size / states.Half[j]).Max() ?? 0;
        Precision = Precision with { Magnitude = Math.Max(Precision.Magnitude, terms), IsFarOut = terms > Precision.Magnitude };

        var movement = Movement();
        var isSlow = Enumerable.Range(0, n).Any(i => Moves[i] > 0 && movement[i] < 100 * Precision.LeastMargin);
        Precision = Precision with { IsFine = (isSlow || Precision.IsFarOut || problem.HasOpenSides) && attempt == 0 };
    }

    public Problem Problem { get; }

    public int Dimension => Matrix.Length;

    public Units States { get; }

    /// <summary>The units of the states and then the inputs.</summary>
    public Units Pairs { get; }

    public double[][] Matrix { get; }

    public double[] Drift { get; }

    public Product[] Products { get; }

    /// <summary>Per regime; none where the matrices are certain, or have too many corners to list.</summary>
    public Corner[][] Corners { get; }

    /// <summary>E W, as a union.</summary>
    public Body[] Disturbance { get; init; }

    /// <summary>One per admissible piece.</summary>
    public Mode[] Modes { get; private init; }

    /// <summary>A single mode that allows all that any of <see cref="Modes"/> does, unless the plant is switched.</summary>
    public Mode AnyInput { get; private init; }

    /// <summary>1 per state, but 0 for a constant one, which can take no margin and needs none.</summary>
    public double[] Moves { get; }

    /// <summary>Whether each mode has the regime of its own number. One that stands for several has them all.</summary>
    public bool IsSwitched => Problem.Uncertainty?.IsSwitched == true && Corners.Length == Problem.Admissible.Length;

    public bool HasConstants => Array.IndexOf(Moves, 0) >= 0;

    /// <summary>Per state; null where it is no copy.</summary>
    public Copy?[] Copies { get; }

    public double[] Origin { get; }

    /// <summary>The half widths of the table's domain.</summary>
    public double[] Domain { get; }

    public RoundingRoom Precision { get; init; }

    bool IGauge.IsTooCoarse => Precision.IsTooCoarse;

    double IGauge.Magnitude => Precision.Magnitude;

    /// <summary>The problem with its idle limits brought in.</summary>
    public static Narrowing NeededLimits(Problem problem) => Windows.ForIdle(problem, each => new Plant(each));

    double[] IGauge.LongestSteps(Box from) => [.. Movement(from).Select((share, j) => share * States.Half[j])];

    /// <summary>The most that each state can change in a step, the disturbance aside.</summary>
    /// <param name="from">The states and inputs, in the model's units; null for all within the limits.</param>
    public double[] Movement(Box? from = null)
    {
        var size = Pairs.Half.Length;
        var centre = Vectors.Of(size, j => from is null ? 0 : (from.Centre(j) - Pairs.Centre[j]) / Pairs.Half[j]);
        var half = Vectors.Of(size, j => from is null ? 1 : from.Half(j) / Pairs.Half[j]);
        return Vectors.Of(Dimension, i =>
        {
            var change = Matrix[i].Plus(Vectors.Axis(size, i), -1);
            return Math.Abs(change.Dot(centre) + Drift[i]) + change.AbsDot(half);
        });
    }

    /// <summary>With modes in which no equality is solved for, so that loosening their limits loosens all of U.</summary>
    public Plant Unreduced()
    {
        var (modes, anyInput) = ModesBy(Mode.Unreduced);
        return this with { Modes = modes, AnyInput = anyInput };
    }

    /// <summary>
    /// The table's domain in the model's units. A scheduling state barely leaves its range, lest it divide by zero.
    /// </summary>
    public Box DomainBox()
    {
        var (low, high) = (States.Unscale(Domain.Times(-1)), States.Unscale(Domain));
        foreach (var j in Problem.Uncertainty?.Scheduling ?? [])
        {
            var (least, most) = (States.Centre[j] - States.Half[j], States.Centre[j] + States.Half[j]);
            (low[j], high[j]) = (least - (0.05 * States.Half[j]), most + (0.05 * States.Half[j]));
            (low[j], high[j]) =
                (least > 0 ? Math.Max(low[j], least / 2) : low[j], most < 0 ? Math.Min(high[j], most / 2) : high[j]);
        }

        return new Box(low, high);
    }

    /// <summary>Whether the plane bounds constant states alone.</summary>
    public bool IsConstant(Plane plane) => plane.Normal.AbsDot(Moves) == 0;

    /// <summary>Whether the plane is an open side of the states' box, which a successor may pass.</summary>
    public bool IsOpen(Plane plane) => Problem.Reach is not null && IsOpen(plane.Normal) && plane.Offset > 1 - Tolerance.Distance;

    /// <summary>Whether the direction points straight at an open side.</summary>
    public bool IsOpen(double[] normal) => normal.SoleAxis() is >= 0 and var j && Problem.IsOpen(j, Math.Sign(normal[j]));

    /// <summary>
    /// Multiplies the room that rounding needs across a plane. One on constant states alone gives the same sum after a step and
    /// needs none. In any other, their terms are rounded with the rest.
    /// </summary>
    public double RoomFactor(double[] normal) => normal.AbsDot(Moves) == 0 ? 0 : normal.Norm1();

    public double DisturbanceSupport(double[] direction)
    {
        var support = double.NegativeInfinity;
        foreach (var body in Disturbance)
        {
            support = Math.Max(support, body.Support(direction));
        }

        return support;
    }

    /// <summary>All outcomes have their equalities solved for at once, as further rows.</summary>
    private (Mode[] Modes, Mode AnyInput) ModesBy(Func<ExactPolytope, Units, double[][], double[], Mode> make)
    {
        var n = Dimension;
        Mode Of(ExactPolytope piece, int number)
        {
            var own = IsSwitched ? scenarios.Where((_, regime) => regime == number).ToArray() : scenarios;
            var outcomes = own.SelectMany(some => some).Prepend(new Outcome(Matrix, Drift, null)).ToList();
            var all =
                make(piece, Pairs, [.. outcomes.SelectMany(each => each.Matrix)], [.. outcomes.SelectMany(each => each.Drift)]);
            var reduced = new Queue<Outcome>(outcomes.Select((each, k) =>
                each with { Matrix = all.Matrix.AsSpan(k * n, n).ToArray(), Drift = all.Drift.Slice(k * n, n) }));
            var (matrix, drift, _) = reduced.Dequeue();
            return all with
            {
                Matrix = matrix,
                Drift = drift,
                Scenarios = Array.ConvertAll(own, some => Array.ConvertAll(some, _ => reduced.Dequeue())),
                IsConvex = scenarios.Length > 0 && Problem.IsConvex && (Problem.Method as ReachMethod)?.Target.IsConvex != false,
            };
        }

        Mode[] modes = [.. Problem.Admissible.Select(Of)];
        return (modes, modes.Length == 1 ? modes[0] : Of(new ExactPolytope([], Problem.InputBounds()), -1));
    }
}
