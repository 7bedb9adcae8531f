using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>
/// Adds to a set the <see cref="Problem.FirstStates"/> from which its cells lead into it. The set as it was found stays in the
/// hints, as where all successors land.
/// </summary>
internal static class FirstStep
{
    /// <summary>After a failed proof the set stays as it is.</summary>
    public static Solution Table(Candidate found)
    {
        var (plant, plain) = (found.Plant, TableBuilder.Build(found));
        if (plant.Problem.FirstStates is not { } first
            || found is not { CutBack: null, Targets: null, Plant.Precision.Attempt: 0, Plant.Problem.Method: InnerMethod }
            || new Goal(plant.Moves.Times(plant.Precision.LeastMargin)).Targets(plant, found.Set)?.ToRegion() is not { } targets)
        {
            return plain;
        }

        var wider = new Plant(plant.Problem with { SafeStates = first });
        if (SafeStates.Of(wider) is not { } within
            || plant.Pre(targets.Frame, targets.Pieces(), within, plant.Precision.Room) is not { } set)
        {
            return plain;
        }

        var whole = TableBuilder.Build(found with { Plant = wider with { Precision = plant.Precision }, Wider = set });
        return whole with { Hints = whole.Hints with { Landing = new(plain.Table.StatePlanes, plain.Table.Pieces) } };
    }
}
