using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>A search tree with its nodes numbered: the splits from the root down, then the leaves, equal ones as one.</summary>
internal sealed class FlatTree
{
    private readonly Dictionary<string, int> leafNumbers = [];
    private readonly List<int> links = [];

    public FlatTree(LookupNode root)
    {
        Visit(root, 0);
        Children = [.. links.Select(link => link >= 0 ? link : Splits.Count + ~link)];
    }

    public List<LookupSplit> Splits { get; } = [];

    public List<LookupLeaf> Leaves { get; } = [];

    /// <summary>Per split, the node below and the node above.</summary>
    public int[] Children { get; }

    public int Depth { get; private set; }

    /// <returns>A split's number, or the complement of a leaf's.</returns>
    private int Visit(LookupNode node, int depth)
    {
        Depth = Math.Max(Depth, depth);
        if (node is not LookupSplit split)
        {
            return ~Number((LookupLeaf)node);
        }

        var number = Splits.Count;
        Splits.Add(split);
        links.AddRange([0, 0]);
        links[2 * number] = Visit(split.Below, depth + 1);
        links[2 * number + 1] = Visit(split.Above, depth + 1);
        return number;
    }

    private int Number(LookupLeaf leaf)
    {
        var key = string.Join(",", leaf.Pieces) + ";" + string.Join(",", leaf.Cells);
        if (!leafNumbers.TryGetValue(key, out var number))
        {
            leafNumbers[key] = number = Leaves.Count;
            Leaves.Add(leaf);
        }

        return number;
    }
}
