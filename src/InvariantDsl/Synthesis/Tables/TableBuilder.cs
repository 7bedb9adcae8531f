using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>
/// Turns a candidate into a table and the hints for its proof. Of the room that the candidate has, half goes to the
/// successors and the rest to finding an input.
/// </summary>
internal sealed class TableBuilder
{
    private readonly Candidate candidate;
    private readonly Plant plant;
    private readonly double room;
    private readonly Goal goal;
    private readonly Polytope domain;
    private readonly StatePlanes statePlanes;
    private readonly CellPlanes cellPlanes;

    private TableBuilder(Candidate candidate)
    {
        (this.candidate, plant, room) = (candidate, candidate.Plant, candidate.Plant.Precision.Room);
        goal = candidate.Accept with { Margin = candidate.Accept.Margin.Times(0.5) };
        domain = Polytope.Of(plant.Domain.Times(-1), plant.Domain, [])!;
        statePlanes = new StatePlanes(plant, candidate.CutBack?.Limits.SourceLimits ?? []);
        cellPlanes = new CellPlanes(plant, statePlanes);
    }

    public static Solution Build(Candidate candidate) => new TableBuilder(candidate).Build();

    private Solution Build()
    {
        var shapes = candidate.Grown?.Select(term => term.Piece).ToArray() ?? candidate.Emitted.Pieces(plant.Precision.Overlap);
        var pieces = Array.ConvertAll(shapes, shape =>
            candidate.Grown is null ? statePlanes.Bound(shape) : [.. shape.Facets.Select(statePlanes.Number).Distinct()]
        );
        var used = pieces.SelectMany(piece => piece).Distinct().ToArray();
        var position = used.Select((number, index) => (number, index)).ToDictionary(entry => entry.number, entry => entry.index);

        var admissible = Array.ConvertAll(plant.Problem.Admissible, cellPlanes.Admitting);
        var isConvex = pieces.Length == 1 && (plant.Modes.Length == 1 || candidate.Hull is not null);
        var (drafts, envelope) = isConvex ? (ConvexCells(pieces[0]), null) : UnionCells(used);
        IEnumerable<int> Regimes(int mode) => plant.IsSwitched ? [mode] : Enumerable.Range(0, Math.Max(1, plant.Corners.Length));
        drafts = [.. drafts.SelectMany(draft => Regimes(draft.Mode), (draft, regime) => draft with { Regime = regime })];
        var sourceLimits = candidate.CutBack?.Limits.SourceLimits.ConvertAll(cellPlanes.Keeping) ?? [];
        Cell CellOf(int mode, int regime, Plane[] target) =>
            new(mode, [
                .. cellPlanes.Guarding(regime), .. admissible[mode].Planes, .. sourceLimits,
                .. target.SelectMany(plane => cellPlanes.Reaching(plane, regime, isConvex)).Distinct(),
            ]);
        var table = new Table
        {
            Domain = plant.DomainBox(),
            Products = plant.Products,
            StatePlanes = Array.ConvertAll(used, statePlanes.Final),
            Pieces = Array.ConvertAll(pieces, piece => Array.ConvertAll(piece, number => position[number])),
            Cells = Array.ConvertAll(drafts, draft => CellOf(draft.Mode, draft.Regime, draft.Target)),
            Envelope = envelope is null
                ? []
                : [.. admissible.SelectMany((_, mode) => Regimes(mode).Select(r => CellOf(mode, r, envelope)))],
            CellPlanes = [.. cellPlanes.Planes],
            InputBoxes = Array.ConvertAll(admissible, piece => piece.Inputs),
            Admissible = admissible.Select((piece, index) => new Cell(index, piece.Planes)).ToArray(),
            Slack = cellPlanes.Slack,
            Lookup = candidate.Hull is null
                ? LookupBuilder.Build(shapes, Array.ConvertAll(drafts, draft => draft.Extent), plant)
                : new LookupLeaf([0], [.. Enumerable.Range(0, drafts.Length)]),
        };
        var anchors = Array.ConvertAll(candidate.Grown ?? [], term => Anchor(term.Anchor));
        var hints = new Hints([.. cellPlanes.TargetNormals], Array.ConvertAll(drafts, draft => draft.Hint), anchors);
        return new Solution(table, hints with { Hull = candidate.Hull }, candidate.Figures);
    }

    /// <summary>
    /// A convex set's own facets bound the successors, and the set itself is as much shadow as the proof needs.
    /// </summary>
    private Draft[] ConvexCells(int[] piece)
    {
        Plane[] target =
            [.. piece.Select(statePlanes.Scaled).Where(facet => !IsKept(facet)).Select(facet => goal.Target(plant, facet))];
        var hint = new CellHint(Array.ConvertAll(piece, statePlanes.Final), []);
        return [.. plant.Modes.Select((_, mode) => new Draft(mode, target, domain, hint))];
    }

    private bool IsKept(Plane facet) => candidate.CutBack?.Limits.IsKept(facet) == true || plant.IsOpen(facet);

    /// <summary>A cell per target and admissible piece; and where there are several targets, planes that hold them all.</summary>
    private (Draft[] Drafts, Plane[]? Envelope) UnionCells(int[] used)
    {
        var constant = used.Where(number => plant.IsConstant(statePlanes.Scaled(number))).ToArray();
        var region = goal.Targets(plant, candidate.Set)?.ToRegion();
        var overlap = room / (plant.Problem.Format.IsSingle ? 3 : 4);
        var targets = candidate.Targets ?? region?.Pieces(overlap) ?? [];
        var drafts = Budget
            .Map(targets.Length, t => CellsOf(targets[t], constant).ToArray())
            .SelectMany(cells => cells)
            .ToArray();
        return (drafts, targets.Length > 1 ? region!.Frame.Facets : null);
    }

    private IEnumerable<Draft> CellsOf(Polytope target, int[] constant)
    {
        // Floats have less room in all, so more of it goes to the slack of the inputs.
        var inset = room / (plant.Problem.Format.IsSingle ? 5.5 : 8);
        if (target.MovedOut(normal => -inset * plant.RoomFactor(normal)) is not { } core)
        {
            yield break;
        }

        Plane[] planes =
        [
            .. target.Facets,
            .. constant.Where(number => statePlanes.Touches(target, number) == true).Select(statePlanes.Scaled),
        ];
        var normals = plant
            .Disturbance.SelectMany(body => target.Near(Minkowski.Sum(target, body), body.Reach)?.Facets ?? [])
            .Select(facet => statePlanes.Like(facet).Normal)
            .ToArray();
        for (var mode = 0; mode < plant.Modes.Length; mode++)
        {
            if (
                plant.Modes[mode].Shadow(core, domain, room / 2) is { } bounds
                && Polytope.Of(domain.Low, domain.High, bounds) is { } shadow
            )
            {
                yield return new Draft(
                    mode,
                    planes,
                    shadow,
                    new CellHint(Array.ConvertAll(shadow.Facets, statePlanes.Like), normals)
                );
            }
        }
    }

    private Anchor Anchor(Polytope part)
    {
        var corners = (
            part.MovedOut(_ => -Math.Max(3 * Tolerance.Distance, 10 * plant.Precision.Rounding)) ?? part
        ).Vertices.Points();
        return new Anchor(
            Array.ConvertAll(statePlanes.Bound(part), statePlanes.Final),
            Array.ConvertAll(corners, plant.States.Unscale)
        );
    }

    /// <param name="Mode">The admissible piece.</param>
    /// <param name="Target">Where the undisturbed successor must be.</param>
    /// <param name="Extent">The states for which the cell is to be listed.</param>
    /// <param name="Hint">For the proof.</param>
    private sealed record Draft(int Mode, Plane[] Target, Polytope Extent, CellHint Hint)
    {
        public int Regime { get; init; }
    }
}
