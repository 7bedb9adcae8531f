using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>Measures one block for the guard.</summary>
internal interface IGauge
{
    /// <summary>Planes over the states that hold the block's set.</summary>
    Plane[] Outline { get; }

    /// <summary>Those of the next step. They may still be narrowed.</summary>
    Widths NextWidths { get; }

    Levels Levels();
}

/// <summary>
/// Works out what the guard needs to know of a proved controller. Nothing here is trusted, and nothing is solved.
/// </summary>
internal static class Levelling
{
    /// <summary>One for each of the controller's blocks.</summary>
    public static Levels[] Of(Composition controller, SystemModel model)
    {
        var whole = NominalPlant.Of(TrueDynamics.Fitted(model.Problem!, controller.Figures), controller.Figures.Window);
        return [.. controller.Subsystems.SelectMany(each => Of(each.Set, whole.Restrict(each.Variables), model.Guard))];
    }

    /// <summary>For whoever needs only their sizes, or no guard.</summary>
    public static Levels[] Unmeasured(Composition controller) =>
    [
        .. controller.Blocks.Select(Levels (block) => block is Solution solution
            ? TableLevels.Unmeasured(solution.Table, solution.Hints.TargetNormals)
            : LiftedLevels.Unmeasured(((LiftedSolution)block).Table)),
    ];

    private static Levels[] Of(Union set, NominalPlant plant, GuardSettings settings)
    {
        IGauge Gauge(Block block, int number)
        {
            var own =
                plant.Restrict(set.Parts.SelectMany(part => part.Factors).First(factor => factor.Block == number).Variables);
            return block is Solution solution
                ? new TableGauge(solution, own.Within(solution.Table.Domain), settings)
                : new LiftedGauge((LiftedSolution)block, own.Within(((LiftedSolution)block).Table.Bounds), settings);
        }

        IGauge[] gauges = [.. set.Blocks.Select(Gauge)];
        Plane[] Outline(Part part) =>
        [
            .. part.Factors.SelectMany(factor => gauges[factor.Block].Outline.Select(plane =>
                plane with { Normal = factor.Variables.States.Spread(plane.Normal, plant.StateCount) })),
        ];
        if (set.Parts.Length > 1 && plant.InputCount > 0)
        {
            foreach (var (point, part) in Passages.Of(plant.Space(), Array.ConvertAll(set.Parts, Outline), plant.IsConstant))
            {
                foreach (var (variables, block) in set.Parts[part].Factors)
                {
                    gauges[block].NextWidths.Open(variables.States.Pick(point), settings.Reserve);
                }
            }
        }

        return Array.ConvertAll(gauges, gauge => gauge.Levels());
    }
}
