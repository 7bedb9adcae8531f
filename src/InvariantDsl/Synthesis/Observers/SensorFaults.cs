using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Estimates;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>Why a plant cannot be served with its sensors, and which of them or of its starts is to blame.</summary>
internal static class SensorFaults
{
    /// <summary>Of an observer's cost: something is to blame only if less than this is left without it.</summary>
    private const double Telling = 0.9;

    /// <summary>Null where there is an observer to try.</summary>
    public static Reason? Of(GainChoice choice)
    {
        var (plant, design) = (choice.Plant, choice.Design);
        var (stated, line) = (plant.Stated, plant.Sensors.Lines.LastOrDefault());
        if (double.IsInfinity(choice.LeastCost))
        {
            var hidden = Revealed.Never(plant, design.Estimated, design.Scales);
            var message = hidden is []
                ? $"The sensors reveal {Quoted(design.Unsensed is [] ? design.Estimated : design.Unsensed, stated)} too faintly "
                    + "for an observer to forget its error. Add a sensor, or sample more slowly."
                : $"No sensor reveals {Quoted(hidden, stated)}, and an error there does not die away by itself. Add a line "
                    + $"such as 'sensor y = {stated.States[hidden[0]]} + noise'.";
            return new(Status.Invalid, Rules.Unrevealed, message) { Location = line };
        }

        if (stated.Start is null && design.Unsensed is [var unsensed, ..])
        {
            var name = stated.States[unsensed];
            var other = stated.IsConstant(unsensed) ? $" If the controller is told it, write 'sensor told = {name}'." : "";
            return new(
                Status.Invalid,
                Rules.Unrevealed,
                $"The first reading does not give {Quoted(design.Unsensed, stated)}, so the promise needs to know where the "
                    + $"plant starts. Add 'start' lines that bound every state, such as 'start {name} == 0'.{other}")
            { Location = line };
        }

        return null;
    }

    public static Reason Unproved(Flaw flaw, Problem stated) => new(
        Status.Undecided,
        Rules.ProofFailed,
        $"An observer was found, but it could not be proved that {flaw.Claim}. No controller is emitted. Measure the states "
            + $"from an operating point{(stated.Format.IsSingle ? ", or use 'precision double'" : "")}.");

    /// <summary>For a plant that has a set where its state is known.</summary>
    public static Reason NoSet(Reason why, Problem stated, Window? window)
    {
        var choice = new GainChoice(SensedPlant.Of(stated, window)!);
        var (plant, design, isStart) = (choice.Plant, choice.Design, why.Rule == Rules.StartLeftOut);
        var finding = isStart
            ? "Where the state is known a safe set holds every start, but none was found that does so with these sensors"
            : "Where the state is known a safe set exists, but none was found for these sensors";
        var (message, line) = (finding + ".", default(Location?));
        if (plant.States.Where(i => IsUnknownInput(plant, i) && stated.IsTiedByLimits(i)).ToArray() is [var past, ..])
        {
            message += $" A limit involves {stated.States[past]}, which a fresh guard does not know. Add a line such as "
                + $"'start {stated.States[past]} == 0'.";
        }
        else if (Array.TrueForAll(stated.Admissible, piece => HasLaw(plant, piece)))
        {
            message += " An equality ties an input to the true state, which the controller only estimates. Allow it some room.";
        }
        else
        {
            if (choice.Best().FirstOrDefault() is { Error: var error } && design.Estimated is [_, ..] estimated)
            {
                var worst = estimated.OrderByDescending(i => error[i] / design.Scales[i]).First();
                message = $"{finding}: the estimate of '{stated.States[worst]}' may be off by {NumberText.Rough(error[worst])}.";
            }

            (var blame, line) = Blame(choice, window);
            message += $" {blame}, {(isStart ? "keep 'start' further from the limits, " : "")}"
                + $"{Advice.MoreRoom(stated, lessDisturbance: true)}.";
        }

        return new(Status.Undecided, isStart ? why.Rule : Rules.SensorsTooCoarse, message)
        {
            Location = isStart ? null : line ?? plant.Sensors.Lines.LastOrDefault(),
            Iterations = why.Iterations,
        };
    }

    /// <summary>What an observer would gain most by losing, with the first remedies, and the line of a sensor.</summary>
    private static (string Text, Location? Line) Blame(GainChoice choice, Window? window)
    {
        var (plant, stated, sensors) = (choice.Plant, choice.Plant.Stated, choice.Plant.Sensors);
        double CostOf(Problem eased) => new GainChoice(SensedPlant.Of(eased, window)!).LeastCost;
        Sensors Quiet(int j) => sensors with { F = [.. sensors.F.Select((row, k) => k == j ? new Rational[row.Length] : row)] };
        var noises = Rows.Spread(sensors.Names.Length, plant.Noises);
        var ofNoise = Indices.Where(noises.Length, j => noises[j] > 0).Select(j => (
            Cost: CostOf(stated with { Sensors = Quiet(j) }),
            Text: $"The noise of '{sensors.Names[j]}', up to {NumberText.Rough(noises[j])}, costs most. Use a finer sensor",
            Line: (Location?)sensors.Lines.ElementAtOrDefault(j)));
        var ofStart = plant.States
            .Where(i => stated.Start is not null && plant.Initial[i].Low < plant.Initial[i].High)
            .Where(i => choice.Design.Unsensed.Contains(i) || IsUnknownInput(plant, i))
            .Select(i => (
                Cost: CostOf(stated with { Start = Pinned(stated.Start!, i) }),
                Text: $"It costs most that the first reading does not give '{stated.States[i]}'. Narrow its 'start'",
                Line: (Location?)null));
        var otherwise = stated.Uncertainty is null
            ? "The disturbances cost most, since the sensors show them late. Sense more states"
            : "With sensors, what is uncertain or switched in the matrices counts as a disturbance. Narrow it";
        return ofNoise.Concat(ofStart).Where(each => each.Cost < Telling * choice.LeastCost).OrderBy(each => each.Cost)
            .Select(each => (each.Text, each.Line))
            .DefaultIfEmpty((otherwise, null))
            .First();
    }

    private static bool HasLaw(SensedPlant plant, ExactPolytope piece) => piece.Rows.Any(row =>
        plant.States.Any(i => plant.Told[i] < 0 && plant.Sources[i] < 0 && !row.Normal[i].IsZero) && piece.IsEquality(row));

    private static bool IsUnknownInput(SensedPlant plant, int state) =>
        plant.Sources[state] >= 0 && plant.Sources[state] != state && plant.Initial[state].Low < plant.Initial[state].High;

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
