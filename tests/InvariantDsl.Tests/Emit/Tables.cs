using InvariantDsl.Model;

namespace InvariantDsl.Tests.Emit;

/// <summary>Small tables that owe nothing to the search.</summary>
internal static class Tables
{
    /// <summary>One state in [-1, 1], and a cell for each list of planes over that state and the inputs.</summary>
    public static Table OfCells(Box inputs, double slack, params Plane[][] cells)
    {
        var planes = cells.SelectMany(cell => cell).ToArray();
        var next = 0;
        return new Table
        {
            Domain = new([-2], [2]),
            StatePlanes = [new([1], 1), new([-1], 1)],
            Pieces = [[0, 1]],
            CellPlanes = planes,
            InputBoxes = [inputs],
            Cells = [.. cells.Select(cell => new Cell(0, [.. cell.Select(_ => next++)]))],
            Admissible = [new(0, [])],
            Slack = slack,
            Lookup = new LookupLeaf([0], [.. Enumerable.Range(0, cells.Length)]),
        };
    }

    /// <summary>A table of tenths, so that points of tenths often lie on its planes but for rounding.</summary>
    public static Table Random(Random random, int states, int inputs)
    {
        const int Planes = 12, Parts = 5;
        Plane[] SomePlanes(int length) => Many(Planes, () => new Plane(Tenths(random, length, 3), random.Next(-1, 20) * 0.01));
        int[] Some(int of) => [.. Enumerable.Range(0, of).Where(_ => random.Next(of) < 3)];
        Box SomeBox() => new(Many(inputs, () => random.Next(-6, 1) * 0.1), Many(inputs, () => random.Next(0, 7) * 0.1));
        LookupNode Tree(int depth) => random.Next(depth, 5) == 4
            ? new LookupLeaf(Some(Parts), Some(Parts))
            : new LookupSplit(random.Next(states), Tenths(random, 1, 9)[0], Tree(depth + 1), Tree(depth + 1));

        return new Table
        {
            Domain = new(Many(states, () => -1.0), Many(states, () => 1.0)),
            StatePlanes = SomePlanes(states),
            Pieces = Many(Parts, () => Some(Planes)),
            CellPlanes = SomePlanes(states + inputs),
            InputBoxes = Many(2, SomeBox),
            Cells = Many(Parts, () => new Cell(random.Next(2), Some(Planes))),
            Admissible = [new(0, []), new(1, [])],
            Slack = 1e-12,
            Lookup = Tree(0),
        };
    }

    /// <summary>With hints that tell nothing.</summary>
    public static Solution Unproved(Table table) =>
        new(table, new([.. table.CellPlanes.Select(_ => Array.Empty<double>())], [], []), new(1));

    public static double[] Tenths(Random random, int length, int most) => Many(length, () => random.Next(-most, most + 1) * 0.1);

    private static T[] Many<T>(int count, Func<T> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
}
