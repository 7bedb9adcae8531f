using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Simulation;

/// <summary>A state, and what was applied at it.</summary>
/// <param name="Index">Counts from 0.</param>
/// <param name="State">Where the step starts.</param>
/// <param name="Desired">What the pilot asked for.</param>
/// <param name="Input">What the filter made of that.</param>
/// <param name="Disturbance">What acted, and then the values that are measured next.</param>
/// <param name="Safe">Whether the state is in the safe set and the filter had a safe input.</param>
internal sealed record Step(long Index, double[] State, double[] Desired, double[] Input, double[] Disturbance, bool Safe)
{
    /// <summary>The state as the controller was told it; or with sensors, their reading.</summary>
    public required double[] Seen { get; init; }

    /// <summary>Empty without sensors.</summary>
    public double[] Estimate { get; init; } = [];

    /// <summary>Whether the state keeps the model's limits.</summary>
    public bool Allowed { get; init; }

    /// <summary>Of the state or else its estimate, under the guard.</summary>
    public double Depth { get; init; }

    /// <summary>Under the guard.</summary>
    public Outcome? Outcome { get; init; }
}

/// <summary>The plant in doubles, as its equations state it, under the filter, a careless pilot and a disturbance.</summary>
internal sealed class ClosedLoop(Problem problem, Composition controller, int seed)
{
    private const int Scattered = 32;

    /// <summary>In half ranges. Further out, no corner of W is worse than another.</summary>
    private const double Lost = 100;

    /// <summary>The noise has its own numbers, so that the pilot and the disturbance are the same with and without it.</summary>
    private readonly Random random = new(seed), noise = new(~seed);
    private readonly Scale scale = new(problem.StateBounds);

    /// <summary>The model whose guard is to fly in place of the plain filter.</summary>
    public SystemModel? Guarded { get; init; }

    public Reality Reality { get; init; } = Reality.AsModelled(problem);

    /// <summary>The pilot holds an input for this many steps on average, which is what takes a plant to its limits.</summary>
    public int Patience { get; init; } = 10;

    private Disturbances Disturbances => field ??= new(Reality.Plant.Assumed);

    private bool IsUncertain => Reality.Plant.Uncertainty is not null || Reality.Plant.TruePlant is not null;

    /// <summary>With sensors, the promise needs a start state where the model names any.</summary>
    public static double[] UsualStart(Problem problem, SafeSet set) =>
        problem is { Sensors: not null, Start.Surely: [var piece, ..] } ? new Disturbances([piece]).Centre : set.TypicalState();

    /// <summary>Steps without end.</summary>
    /// <param name="state">Where to start.</param>
    /// <param name="held">The input that the pilot always wants; null for random ones.</param>
    /// <param name="worstCase">Whether to take the corner of W that leads nearest the set's edge.</param>
    public IEnumerable<Step> Run(double[] state, double[]? held, bool worstCase)
    {
        var (runner, plant) = (CompositionRunner.For(controller, Guarded), new StatedPlant(Reality.Plant));
        var limits = Exact.Bounds(problem.Admissible);
        var range = new Box([.. limits.Select(each => each.Low.ToDouble())], [.. limits.Select(each => each.High.ToDouble())]);
        var proximity = worstCase ? new EdgeProximity(problem, controller) : null;

        // A step need not be affine in a value that multiplies, so the worst one may lie between the corners.
        double[][] candidates = [.. Disturbances.Corners, .. IsUncertain && worstCase ? BetweenCorners() : []];
        double[] desired = [], input = new double[problem.Inputs.Length];
        var memory = new double[Guarded is null ? runner.PlanLength : runner.GuardLength];
        double[] Next(double[] added) => plant.Next(state, input, added);

        // Noise moves no successor, so chance chooses among its corners.
        double[] Push(bool isNear) =>
            (isNear ? proximity : null)?.Near(Next(IsUncertain ? candidates[^1] : Disturbances.Centre)) is { } at
                ? candidates.MaxBy(corner => (at(Next(corner)), problem.Sensors is null ? 0 : noise.Next()))!
                : Drawn();
        for (var index = 0L; ; index++)
        {
            desired = held ?? (index == 0 || random.Next(Patience) == 0 ? Disturbances.Uniform(range, random) : desired);
            desired = problem.Format.Nearest(desired);

            // A disturbance that sensors see comes before the input, so the worst one is judged by the last input.
            var sensed = problem.Sensors is null ? null : Push(IsNear(state));
            var seen = sensed is null ? [.. state.Zip(Reality.Noise, Read)] : Reading(state, sensed);
            input = new double[desired.Length];
            Outcome? outcome = Guarded is null ? null : runner.Filter(seen, desired, input, memory);
            var found = outcome is null
                ? input.Length == 0 || runner.TryFilter(seen, desired, input, memory)
                : outcome != Outcome.Recovering;
            var known = sensed is null ? state : memory.AsSpan(runner.EstimateStart, state.Length).ToArray();
            var inside = runner.Contains(known);
            var disturbance = sensed ?? Push(inside || IsNear(state));
            yield return new Step(index, state, desired, input, disturbance, found && inside)
            {
                Seen = seen,
                Estimate = sensed is null ? [] : known,
                Allowed = (inside && sensed is null)
                    || ScaledFormula.Holds(problem.SafeStates, row => Exact.Rounded(row).Excess(state) <= 0),
                Depth = Guarded is null ? 0 : runner.Depth(known),
                Outcome = outcome,
            };
            state = Next(disturbance);
        }
    }

    private double[] Reading(double[] state, double[] disturbance)
    {
        var (_, onStates, onDisturbances, offsets, measured) = Reality.Plant.Sensors!;
        return
        [
            .. offsets.Select((offset, j) =>
                Exact.Rounded(onStates[j]).Dot(state) + Exact.Rounded(onDisturbances[j]).Dot(disturbance) + offset.ToDouble()),
            .. state[^measured..],
        ];
    }

    private double Read(double value, double error) => error > 0 ? value + (error * ((2 * noise.NextDouble()) - 1)) : value;

    private bool IsNear(double[] state) =>
        state.Zip(SafeSet.Rest(problem), scale.HalfRanges).All(each => Math.Abs(each.First - each.Second) <= Lost * each.Third);

    /// <summary>A random point of W. An uncertain plant gets a corner half the time, which chance would never hit.</summary>
    private double[] Drawn() =>
        IsUncertain && random.Next(2) == 0
            ? Disturbances.Corners[random.Next(Disturbances.Corners.Length)]
            : Disturbances.Any(random);

    private IEnumerable<double[]> BetweenCorners() => Enumerable.Range(0, Scattered).Select(_ => Disturbances.Any(random));
}
