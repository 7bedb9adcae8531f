using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;
using InvariantDsl.Synthesis.Methods.Quick.Lifted;

namespace InvariantDsl.Synthesis.Methods.Quick.Split;

/// <summary>A product of polytopes, for groups of states that meet only in U. See <see cref="InputSplitting"/>.</summary>
internal sealed class SplitSet(Problem problem, InputSplit split, CoarsePolytope[] factors)
{
    /// <summary>In the search's units.</summary>
    public Plane[] Facets =>
    [
        .. factors.SelectMany((factor, k) => factor.Set.Facets.Select(facet =>
            facet with { Normal = split.Groups[k].States.Spread(facet.Normal, problem.States.Length) })),
    ];

    /// <summary>Null where it finds none.</summary>
    public static SplitSet? Find(Problem problem, InputHull hull, int bytes, Run run)
    {
        if (FeltInputs.Of(problem, () => new LiftedPlant(problem, hull, run.Attempt)) is not { } felt
            || felt.Groups.Max(states => states.Length) > CoarsePolytope.MostStates)
        {
            return null;
        }

        // One table has one slack, so every group leaves the room that the coarsest needs.
        var alone = Array.ConvertAll(felt.Groups, states => InputSplitting.Alone(problem, states));
        var plants = Array.ConvertAll(alone, each => CoarsePolytope.PlantOf(each, run));
        var precision = plants.Select(plant => plant.Precision).OrderByDescending(room => room.Rounding).First();
        var facets = Size.Share(bytes / Size.PerFacet(problem), alone);
        CoarsePolytope? Rough(int k, InputSplit split) => CoarsePolytope.Rough(
            plants[k] with { Precision = precision },
            InputSplitting.Allotted(plants[k].Problem, split.Centre, split.Groups[k]),
            facets[k],
            run.Unwatched);

        // A polygon costs next to nothing to refine, and is the most distorted by long strides.
        double Volume(int k, double share) => Rough(k, felt.Split(Vectors.Of(felt.Owners.Length, _ => share))) is { } rough
            ? Rays.Volume((rough.Set.Dimension <= 2 ? rough.Refined() : rough).Set)
            : 0;
        if (new Allocation(felt, Volume).Shares() is not { } shares)
        {
            return null;
        }

        var chosen = felt.Split(shares);
        var factors = Budget.Map(alone.Length, k => Rough(k, chosen)?.Refined());
        return factors.Contains(null) ? null : new SplitSet(problem, chosen, factors!);
    }

    /// <summary>Every factor's table has the planes of U first, and alike.</summary>
    public Solution Build()
    {
        var (n, m, solutions) = (problem.States.Length, problem.Inputs.Length, Array.ConvertAll(factors, each => each.Build()));
        var (pieces, cells, targets) = (new List<Plane>(), new List<Plane>(), new List<double[]>());
        var domain = new Box(new double[n], new double[n]);
        foreach (var (k, (table, hints, _)) in solutions.Select((solution, k) => (k, solution)))
        {
            var own = new Group(split.Groups[k].States, Group.All(problem).Inputs);
            var kept = table.Cells[0].Planes.Except(k == 0 ? [] : table.Admissible[0].Planes).ToArray();
            pieces.AddRange(table.Pieces[0].Pick(table.StatePlanes)
                .Select(plane => plane with { Normal = own.States.Spread(plane.Normal, n) }));
            cells.AddRange(kept.Pick(table.CellPlanes)
                .Select(plane => plane with { Normal = own.Columns(n).Spread(plane.Normal, n + m) }));
            targets.AddRange(kept.Pick(hints.TargetNormals).Select(each => each is [] ? each : own.States.Spread(each, n)));
            domain = new Box(
                domain.Low.Plus(own.States.Spread(table.Domain.Low, n)),
                domain.High.Plus(own.States.Spread(table.Domain.High, n)));
        }

        var whole = solutions[0].Table with
        {
            Domain = domain,
            StatePlanes = [.. pieces],
            Pieces = [[.. Enumerable.Range(0, pieces.Count)]],
            CellPlanes = [.. cells],
            Cells = [new Cell(0, [.. Enumerable.Range(0, cells.Count)])],
            Admissible = [new Cell(0, [.. Enumerable.Range(0, solutions[0].Table.Admissible[0].Planes.Length)])],
            Lookup = new LookupLeaf([0], [0]),
        };
        var figures = new MethodFigures(solutions.Max(solution => solution.Figures.Iterations));
        return new Solution(whole, new Hints([.. targets], [new CellHint([], [])], []), figures) { Split = split };
    }
}
