using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Audit.Viability;

/// <summary>
/// Rules states out for a plant that may be uncertain. The disturbance can hold its parameters at any of their values for ever,
/// so each of a few true plants gives a <see cref="ViabilityTest"/>. The nominal plant need not be a true one.
/// </summary>
internal sealed class Adversary : IDisposable
{
    private const int MostCorners = 4;

    private readonly ViabilityTest[] tests;

    /// <param name="plant">The problem.</param>
    /// <param name="isScheduled">Whether a measured value multiplies, be it a state of this subsystem or not.</param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="bounds">A box around X, where the plant is scaled to a smaller one.</param>
    public Adversary(ScaledProblem plant, bool isScheduled, Deadline deadline, Interval[]? bounds = null)
    {
        var problem = plant.Problem with { StateBounds = bounds ?? plant.Problem.StateBounds };
        tests = problem.Uncertainty is null
            ? [new(plant, deadline, bounds, Cuts)]
            :
            [
                .. TruePlants(plant.Problem).Select(held => new ViabilityTest(
                    new ScaledProblem(held), deadline, bounds, Cuts, isScheduled ? FirstStep(problem, held, plant) : null)),
            ];
    }

    /// <summary>Of all the tests.</summary>
    public List<Plane> Cuts { get; } = [];

    public long Work => tests.Sum(test => test.Work);

    public bool RulesOut(double[] state) => tests.Any(test => test.RulesOut(state));

    public void Dispose() => Array.ForEach(tests, test => test.Dispose());

    private static IEnumerable<Problem> TruePlants(Problem problem)
    {
        var stated = new StatedPlant(problem);
        var fresh = Array.ConvertAll(stated.Scheduling, j => StatedPlant.Fresh(problem, j));
        int[] held = [.. stated.Parameters, .. fresh];
        var pieces = problem.Assumed.Take(MostCorners)
            .Select(piece => (Piece: piece, Points: new Disturbances([piece]))).ToList();
        return pieces
            .SelectMany(each => each.Points.Corners.Index(), (each, corner) => (each.Piece, Point: corner.Item, corner.Index))
            .OrderBy(each => each.Index)
            .DistinctBy(each => Sample.Key(held.Pick(each.Point)))
            .Take(MostCorners)
            .Append((pieces[0].Piece, Point: pieces[0].Points.Centre, Index: 0))
            .Select(each => stated.Fixed(stated.Told(each.Point), each.Point, each.Piece, fresh));
    }

    /// <summary>
    /// The first step is made at the state's own measured values, which the disturbance does not choose. This bounds how far
    /// that can be from the held plant's step, scaled, by way of the nominal one.
    /// </summary>
    private static double[] FirstStep(Problem problem, Problem held, ScaledProblem scales)
    {
        var inputs = Exact.Bounds(problem.Admissible);
        var states = Box.Around(problem.StateBounds);
        var lumped = (problem.Uncertainty!.Regimes is [] ? null : Lumping.Of(problem, states, [Box.Around(inputs)]))
            ?? throw new NoAnswerException("the plant is not enclosed at all of its measured values");
        Interval[] ranges = [.. problem.StateBounds, .. inputs, .. Exact.Bounds(problem.Assumed), new(1, 1)];
        var added = Array.ConvertAll(lumped.Assumed[0].Bounds[problem.Disturbances.Length..], range => range.Size);
        double Most(int i) =>
            Exact.Dot(lumped.E[i][problem.Disturbances.Length..], added).ToDouble()
            + problem.NominalRow(i).Zip(held.NominalRow(i), ranges)
                .Sum(each => Math.Abs(((each.First - each.Second) * each.Third.Size).ToDouble()));
        return [.. scales.States.HalfRanges.Select((half, i) => Most(i) / half)];
    }
}
