using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.True;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;

namespace InvariantDsl.Audit.Sensing;

/// <summary>
/// One call of a guard: from a reading and a desired input to its input, its estimate and whether it promises safety.
/// </summary>
internal delegate (double[] Input, double[] Estimate, bool IsPromised) GuardCall(double[] reading, double[] desired);

/// <summary>
/// Flies a guard on the plant as stated, under the signals that are worst for each state's error and each sensor's innovation. It
/// knows nothing of how the proof bounds those.
/// </summary>
/// <param name="problem">With the model's own limits and disturbances, within the ranges that are audited.</param>
/// <param name="observer">What is claimed.</param>
/// <param name="freshGuard">Makes one.</param>
/// <param name="inside">A state of the set, to start from where the model states no start.</param>
internal sealed class SensorSearch(Problem problem, Observer observer, Func<GuardCall> freshGuard, double[] inside)
{
    private const int Early = 32, LongestFlight = 2000;

    /// <summary>In half ranges: what integrating true equations may lose.</summary>
    private const double Tolerance = 1e-10;

    private readonly StatedPlant plant = new(problem);
    private readonly TrueEquations? truth = problem.TruePlant is { IsAlways: true } own ? new(own) : null;
    private readonly ScaledFormula formula = new(new Scale(problem.StateBounds));
    private readonly Scale scale = new(problem.StateBounds);
    private readonly Box inputs = Disturbances.Inside(problem.InputBounds());
    private readonly Sensors sensors = problem.Sensors!;
    private readonly Random random = new(0);
    private int steps;

    /// <summary>Per state, the largest error that was met.</summary>
    public double[] Reached { get; } = new double[problem.States.Length];

    public (string, string) Finding => (
        "sensors",
        $"{Notation.Count(steps, "step")} under the worst noise and disturbances keep the limits, with errors up to "
            + $"{Math.Floor(100 * Reached.Zip(observer.Error, (met, most) => most > 0 ? met / most : 0).Max())}% of their bound");

    public Counterexample? Refute(Deadline deadline)
    {
        var (n, p, signals) = (problem.States.Length, sensors.Names.Length, new WorstSignals(problem, observer, random));
        var longest = Math.Clamp(observer.Memory, Early, LongestFlight);

        // A wrong start does most harm early, and disturbances late.
        for (var last = 0; last < 2 * longest; last += last < Early ? 1 + (last / 4) : last)
        {
            foreach (var target in Enumerable.Range(0, n + p))
            {
                deadline.Check();
                var weights = HalfSpaces.Axis(target, n + p, random.Next(2) == 0 ? 1 : -1);
                var (start, disturbances) = signals.For(weights[..n], weights[n..], Math.Min(last, longest));
                if (Fly(start ?? inside, disturbances, mustPromise: start is not null) is { } fault)
                {
                    return fault;
                }
            }
        }

        return null;
    }

    /// <summary>The pilot holds the inputs at ends of their ranges, so that the guard must act.</summary>
    private SensorFault? Fly(double[] start, double[][] disturbances, bool mustPromise)
    {
        var (guard, state) = (freshGuard(), start);
        double[] desired = [.. inputs.Low.Select((low, j) => random.Next(2) == 0 ? low : inputs.High[j])];
        foreach (var (call, disturbance) in disturbances.Index().TakeWhile(_ => IsInView(state)))
        {
            var (input, estimate, isPromised) = guard(Reading(state, disturbance), desired);
            double[][] path = [.. truth?.Path(state, input, _ => disturbance) ?? [plant.Next(state, input, disturbance)]];
            var fault = !isPromised ? (mustPromise ? "the guard is recovering" : null)
                : Misestimated(state, estimate) is { } name ? $"the estimate of {name} is beyond its bound"
                : !Admits(state, input) ? "the input breaks a limit"
                : path.Any(at => !formula.Holds(problem.SafeStates, scale.Scaled(at), Tolerance))
                    ? "the next state breaks a limit"
                : null;
            if (fault is not null)
            {
                return new SensorFault(problem, fault, call, start, state, estimate);
            }

            (state, mustPromise, steps) = (path[^1], isPromised, steps + 1);
        }

        return null;
    }

    private double[] Reading(double[] state, double[] disturbance) =>
    [
        .. sensors.C.Select((row, j) =>
            Exact.Rounded(row).Dot(state) + Exact.Rounded(sensors.F[j]).Dot(disturbance) + sensors.Offset[j].ToDouble()),
        .. state[^sensors.MeasuredCount..],
    ];

    /// <summary>A told state is known as the nearest number.</summary>
    private string? Misestimated(double[] state, double[] estimate)
    {
        foreach (var (i, value) in state.Index())
        {
            var error = Math.Abs((observer.Told[i] >= 0 ? problem.Format.Nearest(value) : value) - estimate[i]);
            Reached[i] = Math.Max(Reached[i], error);
            if (!(error <= observer.Error[i] + (problem.TruePlant is null ? 0 : Tolerance * scale.HalfRanges[i])))
            {
                return problem.States[i];
            }
        }

        return null;
    }

    /// <summary>Equalities and limits on copies hold as nearly as the controller's numbers allow.</summary>
    private bool Admits(double[] state, double[] input)
    {
        double[] pair = [.. state, .. input];
        var share = problem.Format.IsSingle ? 1e-4 : 1e-9;
        return problem.Admissible.Any(piece => piece.Rows.Select(Exact.Rounded).All(row =>
            row.Excess(pair) <= share * row.Normal.Zip(pair, (weight, value) => Math.Abs(weight * value)).Sum()));
    }

    private bool IsInView(double[] state) =>
        !scale.Scaled(state).Where((value, j) => Math.Abs(value) > 1 && problem.IsOpen(j, Math.Sign(value))).Any();
}

/// <param name="Problem">For its names.</param>
/// <param name="Fault">What happens at the call.</param>
/// <param name="Call">From zero.</param>
/// <param name="Start">The true state at the first call.</param>
/// <param name="State">That at this one.</param>
/// <param name="Estimate">The guard's.</param>
internal sealed record SensorFault(Problem Problem, string Fault, int Call, double[] Start, double[] State, double[] Estimate)
    : Counterexample
{
    public override string Message =>
        $"With sound readings from {Notation.Named(Problem.States, Start)}, {Fault} at call {Call + 1}.";

    public override IEnumerable<(string Label, string Text)> Details =>
        [("state", Notation.Named(Problem.States, State)), ("estimate", Notation.Named(Problem.States, Estimate))];
}
