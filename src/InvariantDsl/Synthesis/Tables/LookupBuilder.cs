using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>Builds a k-d tree on the boxes of the pieces and cells, so that a call tries few of them.</summary>
internal static class LookupBuilder
{
    /// <summary>A leaf is split only if that saves a state in it about this many planes.</summary>
    private const double LeastSaving = 8;

    /// <summary>The leaves list each piece and cell at most this often, on average.</summary>
    private const int MostCopies = 24;

    public static LookupNode Build(Polytope[] pieces, Polytope[] cells, Plant plant)
    {
        // The proof and the run-time code see slightly larger sets than the search does.
        var pad = Vectors.Of(plant.Dimension, _ => 100 * plant.Precision.Room);
        var items = pieces
            .Concat(cells)
            .Select((shape, i) => new Item(i, shape.Low.Plus(pad, -1), shape.High.Plus(pad), shape.Facets))
            .ToArray();
        var root = new Node(items, Vectors.Of(plant.Dimension, _ => -1), Vectors.Of(plant.Dimension, _ => 1));

        // Level by level, so that the limit on copies leaves a tree of even depth.
        var copies = items.Length;
        for (var waiting = new Queue<Node>([root]); waiting.Count > 0 && copies < MostCopies * items.Length;)
        {
            if (waiting.Dequeue() is var node && node.Split() is var (below, above))
            {
                copies += below.Items.Length + above.Items.Length - node.Items.Length;
                waiting.Enqueue(below);
                waiting.Enqueue(above);
            }
        }

        LookupNode Freeze(Node node) =>
            node.Children is var (below, above)
                ? new LookupSplit(
                    node.Axis,
                    plant.States.Centre[node.Axis] + (plant.States.Half[node.Axis] * node.Threshold),
                    Freeze(below),
                    Freeze(above)
                )
                : Leaf(node.Ranked());
        LookupLeaf Leaf(int[] indices) =>
            new(
                [.. indices.Where(index => index < pieces.Length)],
                [.. indices.Where(index => index >= pieces.Length).Select(index => index - pieces.Length)]
            );
        return Freeze(root);
    }

    private sealed record Item(int Index, double[] Low, double[] High, Plane[] Facets)
    {
        /// <summary>In planes. Trying one with many mostly ends early.</summary>
        public int Cost => Math.Min(Facets.Length, 12);
    }

    /// <summary>A node's box is its share of the box of X, by which it judges how likely a state is.</summary>
    private sealed class Node(Item[] items, double[] low, double[] high)
    {
        public Item[] Items => items;

        public int Axis { get; private set; }

        public double Threshold { get; private set; }

        public (Node Below, Node Above)? Children { get; private set; }

        /// <summary>Those that leave out least of the box come first, since a call ends at the first that accepts.</summary>
        public int[] Ranked()
        {
            double[] middle = low.Plus(high).Times(0.5),
                half = high.Plus(low, -1).Times(0.5);
            double Kept(Item item)
            {
                var share = 1.0;
                foreach (var facet in item.Facets)
                {
                    share *= Math.Max(0.001, Math.Min(1, 0.5 - (facet.Excess(middle) / (2 * facet.Normal.AbsDot(half)))));
                }

                return share;
            }

            return [.. items.OrderByDescending(Kept).Select(item => item.Index)];
        }

        public (Node Below, Node Above)? Split()
        {
            const int Slots = 16;
            var bestSaving = LeastSaving;
            var found = false;
            for (var j = 0; j < low.Length; j++)
            {
                // Bins give, for each of some thresholds, the cost of the items that are wholly on either side.
                int[] ending = new int[Slots + 1],
                    starting = new int[Slots + 1];
                var width = (high[j] - low[j]) / Slots;
                foreach (var item in items)
                {
                    ending[(int)Math.Max(0, Math.Min(Slots, Math.Floor((item.High[j] - low[j]) / width) + 1))] += item.Cost;
                    starting[(int)Math.Max(0, Math.Min(Slots, Math.Ceiling((item.Low[j] - low[j]) / width) - 1))] += item.Cost;
                }

                int onlyBelow = ending[0],
                    onlyAbove = starting.Sum() - starting[0];
                for (var slot = 1; slot < Slots; onlyAbove -= starting[slot++])
                {
                    onlyBelow += ending[slot];
                    var saving = ((double)onlyAbove * slot / Slots) + ((double)onlyBelow * (Slots - slot) / Slots);
                    if (saving > bestSaving)
                    {
                        (bestSaving, Axis, Threshold, found) = (saving, j, low[j] + (slot * width), true);
                    }
                }
            }

            if (!found)
            {
                return null;
            }

            double[] With(double[] corner) => Vectors.Of(corner.Length, j => j == Axis ? Threshold : corner[j]);
            return Children = (
                new Node(Array.FindAll(items, item => item.Low[Axis] <= Threshold), low, With(high)),
                new Node(Array.FindAll(items, item => item.High[Axis] >= Threshold), With(low), high)
            );
        }
    }
}
