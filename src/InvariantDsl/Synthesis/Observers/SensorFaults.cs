using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Estimates;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>Why a plant cannot be served with its sensors, and which of them or of its starts is to blame.</summary>
internal static class SensorFaults
{
    /// <summary>Null where there is an observer to try.</summary>
    public static Reason? Of(GainChoice choice)
    {
        var (plant, design) = (choice.Plant, choice.Design);
        var (stated, line) = (plant.Stated, plant.Sensors.Lines.LastOrDefault());
        if (double.IsInfinity(choice.LeastCost))
        {
            var hidden = Revealed.Never(plant, design.Estimated, design.Scales);
            var message = hidden is []
                ? $"The sensors reveal {Quoted(design.Unsensed is [] ? design.Estimated : design.Unsensed, stated)} too faintly for "
                    + "an observer to forget its error. Add a sensor, or sample more slowly."
                : $"No sensor reveals {Quoted(hidden, stated)}, and an error there does not die away by itself. Add a line such as "
                    + $"'sensor y = {stated.States[hidden[0]]} + noise'.";
            return new(Status.Invalid, Rules.Unrevealed, message) { Location = line };
        }

        if (stated.Start is null && design.Unsensed is [var unsensed, ..])
        {
            var name = stated.States[unsensed];
            var other = stated.IsConstant(unsensed) ? $" If the controller is told it, write 'sensor {name.Split('[')[0]} = {name}'." : "";
            return new(
                Status.Invalid,
                Rules.Unrevealed,
                $"The first reading does not give {Quoted(design.Unsensed, stated)}, so the promise needs to know where the plant "
                    + $"starts. Add 'start' lines that bound every state, such as 'start {name} == 0'.{other}")
            { Location = line };
        }

        return null;
    }

    public static Reason Unproved(Flaw flaw, Problem stated) => new(
        Status.Undecided,
        Rules.ProofFailed,
        $"An observer was found, but it could not be proved that {flaw.Claim}. No controller is emitted. Measure the states from an "
            + $"operating point{(stated.Format.IsSingle ? ", or use 'precision double'" : "")}.");

    /// <summary>For a plant that has a set where its state is known. It blames what an observer would gain most by losing.</summary>
    public static Reason NoSet(Reason why, Problem stated, Window? window)
    {
        var (sensors, choice) = (stated.Sensors!, new GainChoice(SensedPlant.Of(stated, window)!));
        var (plant, observer) = (choice.Plant, choice.Best().FirstOrDefault());
        double CostOf(Problem eased) => new GainChoice(SensedPlant.Of(eased, window)!).LeastCost;
        var noises = Rows.Spread(sensors.Names.Length, plant.Noises);
        var ofNoise = Indices.Where(noises.Length, j => noises[j] > 0).Select(j => (
            Cost: CostOf(stated with { Sensors = sensors with { F = [.. sensors.F.Select((row, k) => k == j ? new Rational[row.Length] : row)] } }),
            Text: $"The noise of '{sensors.Names[j]}', up to {NumberText.Rough(noises[j])}, costs most. Use a finer sensor, add "
                + "another",
            Line: (Location?)sensors.Lines.ElementAtOrDefault(j)));
        var ofStart = choice.Design.Unsensed.Where(i => plant.Initial[i].Low < plant.Initial[i].High).Select(i => (
            Cost: CostOf(stated with { Start = Pinned(stated.Start!, i) }),
            Text: $"It costs most that the first reading does not give '{stated.States[i]}'. Narrow its 'start', sense it",
            Line: (Location?)null));
        var (_, blame, line) = ofNoise.Concat(ofStart).Where(each => each.Cost < 0.9 * choice.LeastCost).OrderBy(each => each.Cost)
            .DefaultIfEmpty((0, stated.Uncertainty is null
                ? "The disturbances cost most, since the sensors show them late. Sense more states"
                : "With sensors, what is uncertain or switched in the matrices counts as a disturbance. Narrow it", null))
            .First();
        var unknown = plant.States.Where(i => plant.Sources[i] >= plant.StateCount && plant.Initial[i].Low < plant.Initial[i].High)
            .Select(i => $" A fresh guard does not know {stated.States[i]}, unless you write 'start {stated.States[i]} == 0'.");
        var worst = observer is null ? -1 : choice.Design.Estimated.OrderByDescending(i => observer.Error[i] / choice.Design.Scales[i]).DefaultIfEmpty(-1).First();
        var error = worst < 0 ? "" : $": the estimate of '{stated.States[worst]}' may be off by {NumberText.Rough(observer!.Error[worst])}";
        var isStart = why.Rule == Rules.StartLeftOut;
        var finding = isStart ? "holds every start, but none was found that does so with these sensors" : "exists, but none was found for these sensors";
        var message = $"Where the state is known a safe set {finding}{error}.{unknown.FirstOrDefault()} {blame}, "
            + $"{(isStart ? "keep 'start' further from the limits, " : "")}{Advice.MoreRoom(stated, lessDisturbance: true)}.";
        return new(Status.Undecided, isStart ? why.Rule : Rules.SensorsTooCoarse, message)
        {
            Location = isStart ? null : line ?? sensors.Lines.LastOrDefault(),
            Iterations = why.Iterations,
        };
    }

    private static string Quoted(int[] states, Problem stated) => string.Join(", ", states.Select(i => $"'{stated.States[i]}'"));

    /// <summary>The box around a start, with one state at its middle.</summary>
    private static Start Pinned(Start start, int state)
    {
        var bounds = start.Bounds();
        var middle = (bounds[state].Low + bounds[state].High) / 2;
        bounds[state] = new(middle, middle);
        return new([new([], bounds)], []);
    }
}
