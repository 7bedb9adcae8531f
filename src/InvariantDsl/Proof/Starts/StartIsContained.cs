using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof.Starts;

/// <summary>
/// Proves that every state of the <c>start</c> lines is in the safe set, as the controller is handed it. It follows
/// <c>Contains</c>: each subsystem needs a part, and in that part every factor must hold its states.
/// </summary>
/// <remarks>The tables are those of a proved controller, so they are well formed.</remarks>
internal static class StartIsContained
{
    public const string Claim = "every start state is in the safe set";

    /// <summary>For one piece in one union of parts. Parts overlap widely, so a start that needs more is hardly inside.</summary>
    private const int MostCuts = 2000, MostCutsInARow = 60;

    /// <summary>Null where the subsystem's set holds its states of every start; else about one that it seems to miss.</summary>
    public static double[]? Missed(Problem stated, Subsystem subsystem)
    {
        foreach (var piece in stated.Start?.Pieces ?? [])
        {
            var (all, cuts) = (HandedStates.Of(piece, stated.Format), MostCuts);
            if (InUnion(subsystem, all, all, ref cuts, 0) is { } gap)
            {
                return gap.State();
            }
        }

        return null;
    }

    /// <summary>States that no one part holds are cut in two. Soundness does not depend on where.</summary>
    private static Gap? InUnion(Subsystem subsystem, HandedStates all, HandedStates some, ref int cuts, int depth)
    {
        var parts = subsystem.Set.Parts;
        if (some.Centre() is not { } centre)
        {
            return null;
        }

        var handed = some.Format.Nearest(centre);
        var middle = new HandedStates(new Box(handed, handed), [], some.Format);
        if (parts.Length == 1)
        {
            return InPart(subsystem, parts[0], some);
        }

        var (gaps, holders) = (new List<Gap>(), new List<Part>());
        foreach (var part in parts.Where(part => InPart(subsystem, part, middle) is null))
        {
            if (InPart(subsystem, part, some) is not { } gap)
            {
                return null;
            }

            gaps.Add(gap);
            holders.Add(part);
        }

        if (gaps is [] || cuts-- <= 0 || depth == MostCutsInARow)
        {
            return gaps.FirstOrDefault() ?? new Gap(some, [], []);
        }

        // What one part misses may be in no other either, and then no cut can help.
        foreach (var gap in gaps)
        {
            var state = some.Format.Nearest(gap.State());
            var point = middle with { Box = new Box(state, state) };
            if (some.Holds(state) && Array.TrueForAll(parts, part => InPart(subsystem, part, point) is not null))
            {
                return gap;
            }
        }

        var axis = StatesToCut(subsystem, holders, some, handed)
            .OrderByDescending(j => Width(some, j) == 0 ? 0 : Width(some, j) / Width(all, j))
            .First();
        var value = some.Format.Down(some.Box.Low[axis] + (Width(some, axis) / 2));
        foreach (var half in new[] { some.Beside(axis, 1, value), some.Beside(axis, -1, value) }.OfType<HandedStates>())
        {
            if (InUnion(subsystem, all, half, ref cuts, depth + 1) is { } gap)
            {
                return gap;
            }
        }

        return null;
    }

    /// <summary>
    /// Parts differ most along the states that their boxes differ in, such as the position. The others stay whole while one part
    /// holds all their values at the middle position.
    /// </summary>
    private static int[] StatesToCut(Subsystem subsystem, List<Part> holders, HandedStates some, double[] middle)
    {
        var (own, parts) = (subsystem.Variables.States, subsystem.Set.Parts);
        var differing = Indices.Where(own.Length, k => Width(some, own[k]) > 0 && Array.Exists(parts, part =>
            part.Bounds.Low[k] != parts[0].Bounds.Low[k] || part.Bounds.High[k] != parts[0].Bounds.High[k])).Pick(own);
        double[] Fixed(double[] ends) => [.. ends.Select((end, j) => differing.Contains(j) ? middle[j] : end)];
        var slice = some with { Box = new Box(Fixed(some.Box.Low), Fixed(some.Box.High)) };
        return differing is not [] && holders.Exists(part => InPart(subsystem, part, slice) is null) ? differing : own;
    }

    private static double Width(HandedStates states, int j) => states.Box.High[j] - states.Box.Low[j];

    private static Gap? InPart(Subsystem subsystem, Part part, HandedStates some)
    {
        Budget.Spend(1000);
        var (variables, set) = subsystem;
        var box =
            new Box(Array.ConvertAll(part.Bounds.Low, some.Format.Down), Array.ConvertAll(part.Bounds.High, some.Format.Up));
        return (set.Parts.Length > 1 ? InBox(box, variables.States, some) : null)
            ?? part.Factors
                .Select(factor => InBlock(set.Blocks[factor.Block], variables.Select(factor.Variables).States, some))
                .FirstOrDefault(gap => gap is not null);
    }

    private static Gap? InBlock(Block block, int[] states, HandedStates some) =>
        block is Solution { Table: var table }
            ? InBox(table.Domain, states, some) ?? InNode(table, table.Lookup, states, some)
            : InBox(((LiftedSolution)block).Table.Bounds, states, some)
                ?? PlansExist.FindGap(((LiftedSolution)block).Table, states, some);

    private static Gap? InBox(Box box, int[] states, HandedStates some) =>
        states
            .Select((j, k) => some.Box.Low[j] < box.Low[k] ? Gap.At(some, j, some.Box.Low[j])
                : some.Box.High[j] > box.High[k] ? Gap.At(some, j, some.Box.High[j])
                : null)
            .FirstOrDefault(gap => gap is not null);

    private static Gap? InNode(Table table, LookupNode node, int[] states, HandedStates? some)
    {
        if (some is null)
        {
            return null;
        }

        if (node is LookupSplit split)
        {
            return InNode(table, split.Below, states, some.Beside(states[split.Axis], 1, split.Threshold))
                ?? InNode(table, split.Above, states, some.Beside(states[split.Axis], -1, split.Threshold));
        }

        // A plane has no weight on the states that are merely tied to the table's, and adding a zero changes no sum.
        var columns = some.WithTied(states);
        var extent = some.ExtentOf(columns);
        Plane Padded(Plane plane) => plane with { Normal = [.. plane.Normal, .. new double[columns.Length - states.Length]] };
        Plane Side(int k, int sign) =>
            new(new[] { k }.Spread([sign], columns.Length), sign > 0 ? extent.Box.High[k] : -extent.Box.Low[k]);
        var tiles = ((LookupLeaf)node).Pieces.Select(piece =>
            new Tile([.. table.Pieces[piece].Pick(table.StatePlanes).Select(Padded)], extent.Box));
        var sides = columns.SelectMany((_, k) => new[] { Side(k, 1), Side(k, -1) });
        var point = new Covering(extent, tiles, pointsAreDoubles: true).FindGap(sides, () => some.Enclose(columns, extent));
        return point is null ? null : new Gap(some, columns, point);
    }
}
