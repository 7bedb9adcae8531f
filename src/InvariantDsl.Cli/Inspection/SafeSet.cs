using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Viability;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Cli.Inspection;

/// <summary>Answers questions about a solved set. Membership is always the run-time code's.</summary>
internal sealed class SafeSet(Problem problem, Composition controller)
{
    public IController Runner { get; } = CompositionRunner.For(controller);

    public Composition Controller => controller;

    /// <summary>The origin, or the middle of each range that does not hold it.</summary>
    public static double[] Rest(Problem problem) =>
        Array.ConvertAll(problem.StateBounds, range =>
            range.Low.Sign < 0 && range.High.Sign > 0 ? 0 : ((range.Low + range.High) / 2).ToDouble()
        );

    /// <summary>One subsystem's set, over its own variables.</summary>
    public SafeSet Of(Subsystem subsystem)
    {
        var own = Independence.Restrict(problem, subsystem.Variables);
        return new(own, controller with { Subsystems = [subsystem with { Variables = Group.All(own) }] });
    }

    /// <summary>
    /// A safe state with round numbers: in each subsystem the state of rest if it is safe, else one well inside the widest piece.
    /// </summary>
    public double[] TypicalState()
    {
        if (Runner.Contains(Rest(problem)))
        {
            return Rest(problem);
        }

        if (controller.Subsystems is not [var only])
        {
            int[] order = [.. controller.Subsystems.SelectMany(subsystem => subsystem.Variables.States)];
            return order.Spread([.. controller.Subsystems.SelectMany(subsystem => Of(subsystem).TypicalState())], order.Length);
        }

        var centre = only.Pieces().Select(Deepest).MinBy(deepest => deepest.Excess).State;
        return Enumerable
            .Range(3, 14)
            .Select(digits => Array.ConvertAll(centre, value => Notation.Round(value, digits)))
            .FirstOrDefault(state => Runner.Contains(state))
            ?? centre;
    }

    /// <summary>
    /// Estimates the share of X's volume that is safe, with a 95% margin of error; null where X is too thin to hit.
    /// </summary>
    public (double Share, double Error)? Share(CancellationToken cancellation)
    {
        const int MostTries = 2_000_000, Fewest = 100;

        // A lifted set solves a program for each state.
        var wanted = controller.HasLiftedSet() ? 10_000 : 200_000;
        var scale = new Scale(problem.StateBounds);
        var formula = new ScaledFormula(scale);
        var lows = Array.ConvertAll(problem.StateBounds, range => range.Low.ToDouble());
        double[] scaled = new double[lows.Length],
            state = new double[lows.Length];
        var random = new Random(0);
        int allowed = 0,
            safe = 0;
        for (var tries = 0; tries < MostTries && allowed < wanted; tries++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var j = 0; j < state.Length; j++)
            {
                scaled[j] = 2 * random.NextDouble() - 1;
                state[j] = lows[j] + (scaled[j] + 1) * scale.HalfRanges[j];
            }

            if (formula.Holds(problem.SafeStates, scaled))
            {
                allowed++;
                safe += Runner.Contains(state) ? 1 : 0;
            }
        }

        var share = (double)safe / allowed;
        return allowed < Fewest ? null : (share, Math.Max(1.96 * Math.Sqrt(share * (1 - share) / allowed), 3.0 / allowed));
    }

    /// <inheritdoc cref="Audit.Viability.Loss.Of"/>
    public Loss? Loss(Deadline deadline, Interval[]? within = null)
    {
        static SampledSet Sampled(Group variables, SafeSet own) =>
            new(variables, state => own.Runner.Contains(state), own.TypicalState());
        var subsystems = Array.ConvertAll(controller.Subsystems, each => Sampled(each.Variables, Of(each)));
        return Audit.Viability.Loss.Of(problem, subsystems, deadline, within);
    }

    /// <summary>
    /// Per input, the values that it takes among the safe inputs at a state, as sorted intervals that do not meet.
    /// </summary>
    public List<(double Low, double High)>[] InputRanges(double[] state)
    {
        if (problem.Inputs.Length == 1)
        {
            double[] low = new double[Runner.MaxIntervalCount],
                high = new double[Runner.MaxIntervalCount];
            return
            [
                [.. low.Zip(high).Take(Runner.GetSafeIntervals(state, low, high))],
            ];
        }

        var ranges = Array.ConvertAll(problem.Inputs, _ => new List<(double Low, double High)>());
        foreach (var (variables, set) in controller.Subsystems)
        {
            // As in the filter, only the parts whose boxes hold the state count, if any does.
            var near = Array.FindAll(set.Parts, part => part.Bounds.Sides().Excess(variables.States.Pick(state)) <= 0);
            foreach (var part in near is [] ? set.Parts : near)
            {
                var groups = Array.ConvertAll(part.Factors, factor => variables.Select(factor.Variables));
                var boxes =
                    groups.Zip(part.Factors, (group, factor) => InputBoxes(set.Blocks[factor.Block], group, state)).ToList();
                foreach (var (group, own) in boxes.TrueForAll(own => own.Count > 0) ? groups.Zip(boxes) : [])
                {
                    foreach (var (k, input) in group.Inputs.Index())
                    {
                        ranges[input].AddRange(own.Select(box => (box.Low[k], box.High[k])));
                    }
                }
            }
        }

        return Array.ConvertAll(ranges, Merged);
    }

    /// <summary>The box around the safe inputs of each cell that has any.</summary>
    private List<Box> InputBoxes(Block block, Group group, double[] state)
    {
        var bounds = group.Inputs.Pick(Exact.Bounds(problem.Admissible));
        return [.. block.InputsAt(group.States.Pick(state)).Select(Extremes).Where(ends => ends.Count > 0)
            .Select(HalfSpaces.Around)];

        List<double[]> Extremes(ConvexPiece inputs)
        {
            var scale = Scale.WithPlan(bounds, inputs.PlanLength);
            using var program = new LinearProgram(scale.Dimension, scale.Rows(inputs.Rows), Deadline.None);
            return program.Extremes(bounds.Length).ConvertAll(point => scale.Unscale(point[..bounds.Length]));
        }
    }

    private (double[] State, double Excess) Deepest(ConvexPiece piece)
    {
        var scale = Scale.WithPlan(problem.StateBounds, piece.PlanLength);
        var (point, excess) = LinearProgram.Deepest(scale.Dimension, scale.Rows(piece.Rows.Concat(Framing.OpenSides(problem))),
            [], Deadline.None)!.Value;
        return (scale.Unscale(point[..problem.States.Length]), excess);
    }

    private static List<(double Low, double High)> Merged(IEnumerable<(double Low, double High)> intervals)
    {
        List<(double Low, double High)> merged = [];
        foreach (var next in intervals.Order())
        {
            if (merged is [.., var last] && next.Low <= last.High)
            {
                merged[^1] = (last.Low, Math.Max(last.High, next.High));
            }
            else
            {
                merged.Add(next);
            }
        }

        return merged;
    }
}
