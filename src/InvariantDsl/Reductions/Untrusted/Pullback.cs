using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Turns what was found over a <see cref="Quotient"/>'s z into the same over all the states, within their reach.
/// </summary>
/// <param name="whole">The problem over all the states.</param>
/// <param name="smaller">The one that was searched.</param>
/// <param name="quotient">What ties them.</param>
internal sealed class Pullback(Problem whole, Problem smaller, Quotient quotient)
{
    private readonly int n = whole.States.Length;

    /// <summary>The reach of the states that z does not hold as they are.</summary>
    private readonly Plane[] sides =
    [
        .. from j in Indices.Where(whole.States.Length, j => quotient.Unmixed(j) is null)
           from sign in new[] { 1, -1 }
           select new Plane(Vectors.Axis(whole.States.Length, j, sign), whole.Reach![j]),
    ];

    public Iterate Of(Iterate step) => step with { Set = () => Array.ConvertAll(step.Set(), Of) };

    public Block Of(Block block)
    {
        var (rho, cut) = (block.Figures.Rho, block.Figures.Reach);
        var figures = block.Figures with
        {
            Rho = rho is null ? null : quotient.Kept.Spread(rho, n),
            Reach = cut is null ? null : Of(cut),
        };
        return block is Solution solution
            ? new Solution(Of(solution.Table), Of(solution.Hints), figures)
            : Of((LiftedSolution)block) with { Figures = figures };
    }

    private Table Of(Table table)
    {
        var used = table.Pieces.SelectMany(piece => piece).Distinct().Where(i => !IsImplied(table.StatePlanes[i])).ToList();
        return table with
        {
            Domain = Of(table.Domain, stretch: 1.01),
            StatePlanes = Of([.. used.Select(i => table.StatePlanes[i])]),
            Pieces = Array.ConvertAll(table.Pieces, piece =>
                piece.Select(i => used.IndexOf(i)).Where(i => i >= 0).Concat(Enumerable.Range(used.Count, sides.Length))
                    .ToArray()),
            CellPlanes = Array.ConvertAll(table.CellPlanes, Of),
            Lookup = Of(table.Lookup),
        };
    }

    private Hints Of(Hints hints) => hints with
    {
        TargetNormals = Array.ConvertAll(hints.TargetNormals, normal => normal is [] ? normal : Row(normal)),
        Cells =
            Array.ConvertAll(hints.Cells, hint => new CellHint(Of(hint.Shadow), Array.ConvertAll(hint.SuccessorNormals, Row))),
    };

    private LiftedSolution Of(LiftedSolution solution)
    {
        var (table, k) = (solution.Table, quotient.Kept.Length);
        var member = solution.Hints.Member;
        return solution with
        {
            Table = table with
            {
                Domain = Of(table.Domain, stretch: 1.01),
                Bounds = Of(table.Bounds),
                Rows = Array.ConvertAll(table.Rows, row => row with { Normal = Row(row.Normal) }),
                Dynamics = [.. Enumerable.Range(0, n).Select(whole.RoundedDynamics)],
                Backup = Array.ConvertAll(table.Backup, Row),
                CellPlanes = Array.ConvertAll(table.CellPlanes, Of),
            },
            Hints = solution.Hints with { Member = [.. quotient.Kept.Spread(member, n), .. member.Skip(k)] },
        };
    }

    /// <summary>A row over z and perhaps more variables.</summary>
    private double[] Row(double[] row) =>
        [.. row.Slice(0, quotient.Kept.Length).Times(quotient.Map), .. row.Skip(quotient.Kept.Length)];

    private Plane Of(Plane plane) => plane with { Normal = Row(plane.Normal) };

    private Plane[] Of(Plane[] polytope) => [.. polytope.Where(plane => !IsImplied(plane)).Select(Of), .. sides];

    /// <summary>The reach of an element that mixes states is beyond what theirs let it be.</summary>
    private bool IsImplied(Plane plane) =>
        plane.Normal.SoleAxis() is >= 0 and var k
        && quotient.IsMixed(k)
        && smaller.IsOpen(k, Math.Sign(plane.Normal[k]))
        && plane.Offset > 0.75 * smaller.Reach![k] * Math.Abs(plane.Normal[k]);

    /// <summary>A box over z and perhaps more variables.</summary>
    private Box Of(Box box, double stretch = 1)
    {
        double[] Side(double[] side, int sign) =>
        [
            .. Vectors.Of(n, j => quotient.Unmixed(j) is { } k ? side[k] : sign * stretch * whole.Reach![j]),
            .. side.Skip(quotient.Kept.Length),
        ];
        return new Box(Side(box.Low, -1), Side(box.High, 1));
    }

    /// <summary>The tree can only compare a state, so it cannot split where z mixes them.</summary>
    private LookupNode Of(LookupNode node)
    {
        static IEnumerable<LookupLeaf> Leaves(LookupNode node) =>
            node is LookupSplit split ? Leaves(split.Below).Concat(Leaves(split.Above)) : [(LookupLeaf)node];
        int[] All(Func<LookupLeaf, int[]> listed) => [.. Leaves(node).SelectMany(listed).Distinct().OrderBy(index => index)];
        return node is not LookupSplit split ? node
            : quotient.IsMixed(split.Axis) ? new LookupLeaf(All(leaf => leaf.Pieces), All(leaf => leaf.Cells))
            : new LookupSplit(quotient.Kept[split.Axis], split.Threshold, Of(split.Below), Of(split.Above));
    }
}
