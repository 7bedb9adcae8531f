using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof;

/// <summary>
/// Proves a table that is a product over the groups of an <see cref="InputSplit"/>, without the product's vertices. A zero term
/// adds exactly, so a plane on one group's states gives the same sum in the table of that group alone. Obligations 1 and 3 are
/// proved of those tables, with all of U. Obligation 2 needs one input for all groups, which is the sum of their moves.
/// </summary>
internal static class SplitChecker
{
    public static void Require(Problem problem, Solution solution, InputSplit split, Func<Table, InputOracle> oracleFor)
    {
        var table = solution.Table;
        RequireShape(problem, solution, split);
        var pairs = Extent.OfPairs(table, table.InputBoxes[0]);
        var planes = Array.ConvertAll(table.Cells[0].Planes, i => table.CellPlanes[i]);
        Require(
            planes.All(plane => !HasInputs(table, plane) || table.Slack >= pairs.LeastSlack(plane)),
            "the slack exceeds the rounding of the cells' planes");
        RequireFit(table, split);

        var owners = Array.ConvertAll(table.Cells[0].Planes, i => table.Admissible[0].Planes.Contains(i)
            ? -1
            : Owner(split, table.CellPlanes[i].Normal, solution.Hints.TargetNormals[i]));
        var pieceOwners = Array.ConvertAll(table.Pieces[0], i => Owner(split, table.StatePlanes[i].Normal, []));
        for (var k = 0; k < split.Groups.Length; k++)
        {
            var group = split.Groups[k];
            var alone = InputSplitting.Alone(problem, group.States);
            var own = Restricted(
                solution,
                group.States,
                Indices.Where(pieceOwners.Length, i => pieceOwners[i] == k).Pick(table.Pieces[0]),
                Indices.Where(owners.Length, i => owners[i] == k).Pick(table.Cells[0].Planes));
            var claim = new Claim(alone, own);
            PiecesAreSafe.Require(claim);
            InputsAreAdmissible.Require(claim);
            SuccessorsStay.Require(claim);
            var allotted = new Claim(InputSplitting.Allotted(alone, split.Centre, group), Allotted(own, split, group));
            InputsExist.Require(allotted, oracleFor(allotted.Table));
        }
    }

    private static void RequireShape(Problem problem, Solution solution, InputSplit split)
    {
        var (table, m, tied) = (solution.Table, problem.Inputs.Length, InputSplitting.Groups(problem));
        Require(
            table is { Pieces: [_], Cells: [var cell], Lookup: LookupLeaf { Pieces: [0], Cells: [0] } }
                && !table.Admissible[0].Planes.Except(cell.Planes).Any()
                && WellFormed.IsVector(split.Centre, m)
                && split.Groups.All(group => group.Directions.All(direction => WellFormed.IsVector(direction, m))
                    && WellFormed.IsBox(group.Ranges, group.Directions.Length)),
            "the table fits the model, with numbers of moderate size");
        Require(
            tied.Length > 1
                && split.Groups.SelectMany(group => group.States).OrderBy(j => j).SequenceEqual(Group.All(problem).States)
                && split.Groups.All(group => group.States is [_, ..] states && states.SequenceEqual(states.OrderBy(j => j)))
                && tied.All(some => split.Groups.Any(group => !some.Except(group.States).Any())),
            "the variables that are solved apart are independent");
    }

    /// <summary>Whatever the groups ask for together is in the box, and clears the admissible planes.</summary>
    private static void RequireFit(Table table, InputSplit split)
    {
        var (n, box) = (table.StateCount, table.InputBoxes[0].Exact());
        bool IsWithin(HalfSpace row) => split.Greatest(row.Normal) <= row.Offset;
        bool IsCleared(Plane plane) => plane.Normal.Take(n).All(a => a == 0)
            && IsWithin(new HalfSpace(Exact(plane.Normal.Skip(n)), Rational.FromDouble(plane.Offset) - Clearance(table)));
        Require(
            box.Select((_, j) => IsWithin(HalfSpace.Side(box, j, 1)) && IsWithin(HalfSpace.Side(box, j, -1))).All(holds => holds)
                && table.Admissible[0].Planes.All(i => IsCleared(table.CellPlanes[i])),
            "the inputs that are shared out fit into U together");
    }

    /// <summary>The one group whose states a plane weighs, or is meant to bound.</summary>
    private static int Owner(InputSplit split, double[] normal, double[] target) =>
        Indices.Where(split.Groups.Length, k =>
            split.Groups[k].States.Any(j => normal[j] != 0 || target.ElementAtOrDefault(j) != 0)) is [var only]
            ? only
            : throw new FlawException("each plane belongs to one group of states", null);

    /// <summary>One group's table. Its cell has the admissible planes first.</summary>
    private static Solution Restricted(Solution whole, int[] states, int[] piece, int[] own)
    {
        var (table, limits) = (whole.Table, whole.Table.Admissible[0].Planes);
        int[] cell = [.. limits, .. own], columns = [.. states, .. Enumerable.Range(table.StateCount, table.InputCount)];
        var facets = Array.ConvertAll(piece.Pick(table.StatePlanes), plane => plane with { Normal = states.Pick(plane.Normal) });
        var targets = Array.ConvertAll(cell.Pick(whole.Hints.TargetNormals), each => each is [] ? each : states.Pick(each));
        var smaller = table with
        {
            Domain = new Box(states.Pick(table.Domain.Low), states.Pick(table.Domain.High)),
            StatePlanes = facets,
            Pieces = [[.. Enumerable.Range(0, facets.Length)]],
            CellPlanes = Array.ConvertAll(cell.Pick(table.CellPlanes), row => row with { Normal = columns.Pick(row.Normal) }),
            Cells = [new Cell(0, [.. Enumerable.Range(0, cell.Length)])],
            Admissible = [new Cell(0, [.. Enumerable.Range(0, limits.Length)])],
            Envelope = [],
        };
        return new Solution(smaller, new Hints(targets, [new CellHint(facets, [])], []), whole.Figures);
    }

    /// <summary>
    /// A group's table over its own moves. Where a move clears one of its planes, the input that it makes with any moves of the
    /// other groups clears the true plane by as much.
    /// </summary>
    private static Solution Allotted(Solution alone, InputSplit split, Allotment group)
    {
        var (table, n, ranges) = (alone.Table, alone.Table.StateCount, group.Ranges.Exact());
        Plane OverMoves(Plane plane)
        {
            Budget.Spend(20_000);
            var row = Exact(plane.Normal.Skip(n));
            var slopes = Array.ConvertAll(group.Directions, direction => InputSplitting.Dot(row, direction));
            var rounded = Claim.Nearest(slopes);
            var lost = new HalfSpace([.. slopes.Zip(Exact(rounded), (exact, kept) => exact - kept)], 0).Greatest(ranges);

            // A plane without inputs is only shown to hold as computed, so here its clearance comes off beforehand.
            var offset = Rational.FromDouble(plane.Offset) - split.Greatest(row) + group.Greatest(row) - lost
                - (HasInputs(table, plane) && rounded.All(a => a == 0) ? 2 * Clearance(table) : 0);
            return new Plane([.. plane.Normal.Take(n), .. rounded], offset.RoundDown());
        }

        Plane[] planes = [.. table.CellPlanes.Skip(table.Admissible[0].Planes.Length).Select(OverMoves)];
        return alone with
        {
            Table = table with
            {
                CellPlanes = planes,
                InputBoxes = [group.Ranges],
                Cells = [new Cell(0, [.. Enumerable.Range(0, planes.Length)])],
                Admissible = [new Cell(0, [])],
            },
        };
    }

    private static bool HasInputs(Table table, Plane plane) => plane.Normal.Skip(table.StateCount).Any(a => a != 0);

    private static Rational Clearance(Table table) =>
        Rational.FromDouble(Ledger.ClearanceInSlacks) * Rational.FromDouble(table.Slack);

    private static Rational[] Exact(IEnumerable<double> numbers) => [.. numbers.Select(Rational.FromDouble)];

    private static void Require(bool holds, string claim)
    {
        if (!holds)
        {
            throw new FlawException(claim, null);
        }
    }
}
