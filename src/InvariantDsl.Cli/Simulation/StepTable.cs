using InvariantDsl.Audit;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Cli.Simulation;

/// <summary>
/// Steps as CSV. A model's names start as identifiers do, so none starts a formula. Only <c>prev(u, 2)</c> needs quotes.
/// A measured value has one column, among the states: the one that the controller was told at that step.
/// </summary>
internal sealed class StepTable(Problem problem, Reality reality, bool isGuarded)
{
    private readonly int[] noisy = Indices.Where(reality.Noise.Length, j => reality.Noise[j] > 0);
    private readonly string[] sensors = problem.Sensors?.Names ?? [];
    private readonly string[] unmeasured = problem.UnmeasuredNames();

    public string Header =>
        Line([
            Own("step"),
            .. problem.SampleTime is null ? [] : new[] { Own("time") },
            .. problem.States.Select(Quoted),
            .. problem.Inputs.Select(name => Own("desired_" + name)),
            .. problem.Inputs,
            .. unmeasured,
            Own("safe"),
            .. noisy.Pick(problem.States).Select(name => Quoted(Own("seen_" + name))),
            .. sensors,
            .. (sensors is [] ? [] : problem.States).Select(name => Quoted(Own("estimated_" + name))),
            .. isGuarded ? new[] { Own("depth"), Own("outcome"), Own("allowed") } : [],
        ]);

    public string Row(Step step) =>
        Line(
            (
                (double[])
                    [
                        step.Index,
                        .. reality.Plant.SampleTime is { } dt ? new[] { (dt * new Rational(step.Index, 1)).ToDouble() } : [],
                        .. step.State,
                        .. step.Desired,
                        .. step.Input,
                        .. step.Disturbance[..unmeasured.Length],
                        step.Safe ? 1 : 0,
                        .. noisy.Pick(step.Seen),
                        .. step.Seen[..sensors.Length],
                        .. step.Estimate,
                        .. step.Outcome is { } outcome ? new[] { step.Depth, (int)outcome, step.Allowed ? 1 : 0 } : [],
                    ]
            ).Select(Notation.Exact)
        );

    private static string Quoted(string name) => name.Contains(',') ? $"\"{name}\"" : name;

    private static string Line(IEnumerable<string> fields) => string.Join(',', fields) + '\n';

    /// <summary>The table's own columns give way to the model's names.</summary>
    private string Own(string name) =>
        problem.States.Concat(problem.Inputs).Concat(problem.Disturbances).Concat(sensors).Contains(name)
            ? Own("_" + name)
            : name;
}
