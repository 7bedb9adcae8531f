using InvariantDsl.Audit;
using InvariantDsl.Cli.Simulation;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Guarding;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Report;

/// <summary>A careless pilot's flight under the guard, for the page.</summary>
internal sealed record Flight(Step[] Steps, Reality Reality)
{
    /// <summary>Of each half range, unless the call gives another.</summary>
    public const double UsualNoise = 0.001;

    private const int Wishes = 6, Digits = 4;

    /// <summary>The pilot holds each wish for several of the plant's times to stop, so that it reaches its limits.</summary>
    public static Flight Of(
        SystemModel model, Problem problem, Composition controller, double[] start, Reality reality,
        CancellationToken cancellation)
    {
        var slowest = Levelling.Of(controller, model).Min(levels => levels.Steering.Pace);
        var patience = (int)Math.Clamp(5 / slowest, 20, 150);
        var loop = new ClosedLoop(problem, controller, seed: 0) { Guarded = model, Reality = reality, Patience = patience };
        var steps = loop.Run(start, null, worstCase: false).Take(Wishes * patience);
        Step[] flown = [.. steps.TakeWhile(step => !cancellation.IsCancellationRequested && step.State.All(double.IsFinite))];
        cancellation.ThrowIfCancellationRequested();
        return new(flown, reality);
    }

    public string Summary(Problem problem)
    {
        var noisy = Indices.Where(Reality.Noise.Length, j => Reality.Noise[j] > 0);
        var (broken, recovering) =
            (Steps.Count(step => !step.Allowed), Steps.Count(step => step.Outcome == Outcome.Recovering));
        return $"A careless pilot flies for {Notation.Count(Steps.Length, "step")}"
            + (Reality.Changes is [] ? "" : $", on a plant with {string.Join(", ", Reality.Changes)}")
            + (noisy is [] ? "" : ". Readings are off by up to ")
            + Notation.Named(noisy.Pick(problem.States), noisy.Pick(Reality.Noise), 2)
            + $". The guard corrects {Steps.Count(step => step.Outcome == Outcome.Corrected)} inputs"
            + (recovering > 0 ? $" and is recovering at {Notation.Count(recovering, "step")}" : "")
            + (broken > 0 ? $". A limit is broken at {Notation.Count(broken, "step")}." : ", and no limit is broken.")
            + " This is a test, not a proof.";
    }

    /// <summary>A list of values over time for each curve.</summary>
    public object Curves()
    {
        IEnumerable<double> Over(Func<Step, double> value) =>
            Steps.Select(step => Notation.Round(Math.Clamp(value(step), -1e100, 1e100), Digits));
        return new
        {
            sampleTime = Reality.Plant.SampleTime?.ToDouble(),
            states = Steps[0].State.Select((_, j) => Over(step => step.State[j])),
            estimates = Steps[0].Estimate.Select((_, j) => Over(step => step.Estimate[j])),
            desired = Steps[0].Input.Select((_, j) => Over(step => step.Desired[j])),
            applied = Steps[0].Input.Select((_, j) => Over(step => step.Input[j])),
            depth = Over(step => step.Depth),
        };
    }
}
