using InvariantDsl.Model;

namespace InvariantDsl.Proof;

/// <summary>Checks that a solution has the problem's shapes, valid indices and moderate numbers, so nothing overflows.</summary>
internal static class WellFormed
{
    private const double Largest = 1e100;
    private const int DeepestTree = 200;

    public static void Require(Problem problem, Solution solution)
    {
        var (table, hints, figures) = solution;
        var n = problem.States.Length;
        bool IsTree(LookupNode node, int depth) =>
            node switch
            {
                LookupSplit split => depth < DeepestTree
                    && AreIndices([split.Axis], n)
                    && IsVector([split.Threshold], 1)
                    && AreStored([split.Threshold], table.Format)
                    && IsTree(split.Below, depth + 1)
                    && IsTree(split.Above, depth + 1),
                LookupLeaf leaf => AreIndices(leaf.Pieces, table.Pieces.Length) && AreIndices(leaf.Cells, table.Cells.Length),
                _ => false,
            };

        var isRelaxedIfAsked = problem.Method is OuterMethod
            ? figures.Delta is > 0 and < Largest && hints.Anchors.Length == table.Pieces.Length
            : figures.Delta is null;
        var isSound =
            isRelaxedIfAsked
            && problem.Uncertainty?.CanBeListed != false
            && ArePlanes(table.CellPlanes, n + table.Products.Length + problem.Inputs.Length)
            && HasLimits(problem, table.WithoutProducts())
            && HasProducts(problem, table)
            && ArePlanes(table.StatePlanes, n)
            && AreStored(table.StatePlanes, table.Format)
            && table.Pieces.Length > 0
            && table.Pieces.All(piece => AreIndices(piece, table.StatePlanes.Length))
            && table.Cells.Concat(table.Envelope).All(cell => IsCell(cell, table))
            && IsTree(table.Lookup, 0)
            && hints.TargetNormals.Length == table.CellPlanes.Length
            && hints.TargetNormals.All(normal => normal.Length == 0 || IsVector(normal, n))
            && hints.Cells.Length == table.Cells.Length
            && hints.Cells.All(hint => ArePlanes(hint.Shadow, n) && hint.SuccessorNormals.All(normal => IsVector(normal, n)))
            && hints.Anchors.All(anchor => ArePlanes(anchor.Planes, n) && anchor.Points.All(point => IsVector(point, n)));
        if (!isSound)
        {
            throw new FlawException("the table fits the model, with numbers of moderate size", null);
        }
    }

    public static bool HasLimits(Problem problem, ILimits table) =>
        IsBox(table.Domain, problem.States.Length)
        && table.Slack is > 0 and < Largest
        && ArePlanes(table.CellPlanes, problem.States.Length + problem.Inputs.Length)
        && table.InputBoxes.Length == problem.Admissible.Length
        && table.InputBoxes.All(box => IsBox(box, problem.Inputs.Length))
        && table.Admissible.Select(cell => cell.InputBox).SequenceEqual(Enumerable.Range(0, table.InputBoxes.Length))
        && table.Admissible.All(cell => IsCell(cell, table))
        && table.Format == problem.Format
        && AreStored(table.CellPlanes, table.Format)
        && AreStored([table.Slack], table.Format)
        && table.InputBoxes.Append(table.Domain).All(box => AreStored([.. box.Low, .. box.High], table.Format));

    /// <summary>Whether the emitter will write these very numbers, far from overflow and not subnormal.</summary>
    public static bool AreStored(double[] numbers, FloatFormat format) => AreInRange(numbers, format) && format.Holds(numbers);

    public static bool AreInRange(double[] numbers, FloatFormat format) =>
        !format.IsSingle || Array.TrueForAll(numbers, number => Math.Abs(number) < Extent.LargestFloatSum);

    private static bool AreStored(Plane[] planes, FloatFormat format) =>
        Array.TrueForAll(planes, plane => AreStored([.. plane.Normal, plane.Offset], format));

    /// <summary>They are the problem's, no admissible cell needs them, and nothing overflows on the way to one.</summary>
    private static bool HasProducts(Problem problem, Table table)
    {
        var own = problem.Uncertainty?.Products ?? [];
        var largest = table.Format.IsSingle ? Extent.LargestFloatSum : Largest;
        return own.Length == table.Products.Length
            && own.Zip(table.Products, (a, b) => a.SameAs(b) && a.Growth(table.Domain) < largest).All(holds => holds)
            && AreStored(table.CellPlanes, table.Format)
            && table.Admissible.SelectMany(cell => cell.Planes)
                .All(i => table.CellPlanes[i].Normal.Skip(table.StateCount).Take(own.Length).All(a => a == 0));
    }

    private static bool IsCell(Cell cell, ILimits table) =>
        AreIndices([cell.InputBox], table.InputBoxes.Length) && AreIndices(cell.Planes, table.CellPlanes.Length);

    public static bool IsVector(double[] vector, int length) =>
        vector.Length == length && Array.TrueForAll(vector, entry => Math.Abs(entry) < Largest);

    private static bool ArePlanes(Plane[] planes, int length) =>
        Array.TrueForAll(planes, plane => IsVector(plane.Normal, length) && Math.Abs(plane.Offset) < Largest);

    public static bool IsBox(Box box, int length) =>
        IsVector(box.Low, length)
        && IsVector(box.High, length)
        && Enumerable.Range(0, length).All(j => box.Low[j] <= box.High[j]);

    public static bool AreIndices(int[] indices, int count) => Array.TrueForAll(indices, index => index >= 0 && index < count);
}
