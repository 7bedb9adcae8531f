using InvariantDsl.Geometry;
using InvariantDsl.Reductions.Estimates;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>Which states the sensors give away. Rows are over some of the states, in their half ranges.</summary>
internal static class Revealed
{
    /// <summary>Of a row's length: what rounding may leave of it beside a span that holds it.</summary>
    private const double Nothing = 1e-10;

    /// <summary>Those of the states that one reading leaves open.</summary>
    public static int[] NotAtOnce(SensedPlant plant, int[] states, double[] scales) =>
        Hidden(plant, states, scales, isOverTime: false);

    /// <summary>Those that all readings together leave open.</summary>
    public static int[] Never(SensedPlant plant, int[] states, double[] scales) =>
        Hidden(plant, states, scales, isOverTime: true);

    private static int[] Hidden(SensedPlant plant, int[] states, double[] scales, bool isOverTime)
    {
        // A - I spans the same rows as A, and keeps its digits under fast sampling.
        var change = Array.ConvertAll(states, i =>
            Array.ConvertAll(states, j => (plant.Step[i][j] - (i == j ? 1 : 0)) * scales[j] / scales[i]));
        var pending = new Queue<double[]>(plant.Reads.Select(row => Array.ConvertAll(states, j => row[j] * scales[j])));
        var basis = new List<double[]>();
        double[] Beside(double[] row) => basis.Concat(basis).Aggregate(row, (rest, unit) => rest.Plus(unit, -rest.Dot(unit)));
        static double Length(double[] row) => Math.Sqrt(row.Dot(row));
        while (pending.Count > 0 && basis.Count < states.Length)
        {
            var row = pending.Dequeue();
            if (Beside(row) is var rest && Length(rest) > Nothing * Length(row))
            {
                basis.Add(rest.Times(1 / Length(rest)));
                if (isOverTime)
                {
                    pending.Enqueue(basis[basis.Count - 1].Times(change));
                }
            }
        }

        return [.. states.Where((_, k) => Length(Beside(Vectors.Axis(states.Length, k))) > 1e-6)];
    }
}
