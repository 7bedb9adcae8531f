using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Audit.True;

/// <summary>The controller as a caller has it.</summary>
/// <param name="Contains">Whether a state is in the set.</param>
/// <param name="Filter">A safe input near a desired one; null where it finds none.</param>
/// <param name="Inside">Some state of the set.</param>
internal sealed record CalledController(
    Func<double[], bool> Contains, Func<double[], double[], double[]?> Filter, double[] Inside);

/// <summary>
/// Searches the true plant for a way out of a controller's set. Short flights start at the edge of the set, under pilots and
/// disturbances that hold their extremes, so the filter keeps them at the edge.
/// </summary>
/// <param name="problem">With the model's own limits and disturbances, within the ranges that are audited.</param>
/// <param name="controller">What is audited.</param>
/// <param name="deadline">When to give up.</param>
internal sealed class TrueSearch(Problem problem, CalledController controller, Deadline deadline)
{
    private const int StepsPerFlight = 8, Bisections = 40;

    /// <summary>In half ranges: what the integration may put a path beyond a limit.</summary>
    private const double Tolerance = 1e-10;

    private readonly TrueEquations plant = new(problem.TruePlant!);
    private readonly Disturbances disturbances = new(problem.Assumed);
    private readonly Scale scale = new(problem.StateBounds);
    private readonly Box states = Disturbances.Inside(problem.StateBounds), inputs = Disturbances.Inside(problem.InputBounds());
    private readonly List<double[]> known = [controller.Inside];
    private readonly Random random = new(0);
    private int steps;

    public int Flights { get; init; } = 600;

    public (string, string) Finding =>
        ("true plant", $"{Notation.Count(steps, "step")} of the equations as written, from the edge of the set, stay in it"
            + (problem.TruePlant!.IsAlways ? ", and within the limits on their way" : ""));

    public Counterexample? Refute()
    {
        var formula = new ScaledFormula(scale);
        for (var flight = 0; flight < Flights; flight++)
        {
            deadline.Check();
            var (state, desired) = (AtEdge(), problem.Format.Nearest(Extreme(inputs)));
            for (var step = 0; step < StepsPerFlight && IsInView(state); step++, steps++)
            {
                var (first, second, change) = (Disturbance(), Disturbance(), random.Next(2 * TrueEquations.Parts));
                if (controller.Filter(state, desired) is not { } input)
                {
                    return new TrueLeak(problem, "the filter has no safe input", state, [], [], []);
                }

                var path = plant.Path(state, input, part => problem.TruePlant!.IsAlways && part >= change ? second : first);
                var beyond =
                    path.Find(at => problem.TruePlant!.IsAlways && !formula.Holds(problem.SafeStates, Scaled(at), Tolerance));
                if (beyond is not null || (IsInView(path[^1]) && !controller.Contains(path[^1])))
                {
                    var fault =
                        beyond is null ? "takes the true plant out of the set" : "lets the true plant break a limit on its way";
                    return new TrueLeak(
                        problem, "an input that the filter accepts " + fault, state, input, first, beyond ?? path[^1]);
                }

                state = path[^1];
            }

            known.AddRange(IsInView(state) ? [state] : []);
        }

        return null;
    }

    private double[] Scaled(double[] state) =>
        [.. state.Select((value, j) => (value - ((states.Low[j] + states.High[j]) / 2)) / scale.HalfRanges[j])];

    private bool IsInView(double[] state) =>
        !state.Where((value, j) =>
            (problem.IsOpen(j, 1) && value > states.High[j]) || (problem.IsOpen(j, -1) && value < states.Low[j])).Any();

    private double[] Disturbance() =>
        random.Next(4) == 0 ? disturbances.Any(random) : disturbances.Corners[random.Next(disturbances.Corners.Length)];

    /// <summary>Each element is at an end of its range, more often than not.</summary>
    private double[] Extreme(Box box) =>
        [.. Disturbances.Uniform(box, random)
            .Select((value, j) => random.Next(3) switch { 0 => box.Low[j], 1 => box.High[j], _ => value })];

    /// <summary>
    /// The last contained state on the way from a known one to any other, which may itself be in another piece.
    /// </summary>
    private double[] AtEdge()
    {
        var (inner, outer) = (known[random.Next(known.Count)], problem.Format.Nearest(Extreme(states)));
        for (var k = 0; k < Bisections && !(k == 0 && controller.Contains(outer)); k++)
        {
            var middle = problem.Format.Nearest(inner.Towards(outer, 0.5));
            (inner, outer) = controller.Contains(middle) ? (middle, outer) : (inner, middle);
        }

        return controller.Contains(outer) ? outer : inner;
    }
}

/// <param name="Problem">For its names.</param>
/// <param name="Fault">What happens at the state.</param>
/// <param name="State">In the set.</param>
/// <param name="Input">None where the filter has none.</param>
/// <param name="Disturbance">At the start of the step.</param>
/// <param name="Reached">The successor, or a state on the way to it.</param>
internal sealed record TrueLeak(
    Problem Problem, string Fault, double[] State, double[] Input, double[] Disturbance, double[] Reached)
    : Counterexample
{
    public override string Message => $"At {Notation.Named(Problem.States, State)}, {Fault}.";

    public override IEnumerable<(string Label, string Text)> Details =>
        new[]
        {
            ("state", Notation.Named(Problem.States, State)),
            ("input", Notation.Named(Problem.Inputs, Input)),
            ("disturbance", Notation.Named(Problem.Disturbances, Disturbance)),
            ("reached", Notation.Named(Problem.States, Reached)),
        }.Where(detail => detail.Item2.Length > 0);
}
