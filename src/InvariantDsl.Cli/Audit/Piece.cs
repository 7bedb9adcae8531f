using InvariantDsl.Cli.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Audit;

/// <summary>A piece of the audited set that is not empty.</summary>
/// <param name="Given">In the model's units, exactly.</param>
/// <param name="Rows">Scaled, row for row.</param>
/// <param name="Centre">Its deepest point, scaled.</param>
internal sealed record Piece(HalfSpace[] Given, Plane[] Rows, double[] Centre)
{
    /// <summary>Leaves out the pieces that are empty.</summary>
    public static Piece[] Of(IEnumerable<HalfSpace[]> set, Scale states, Deadline deadline) =>
    [
        .. from exact in set
           let rows = states.Rows(exact)
           where !exact.Any(row => row.Offset.Sign < 0 && row.Normal.All(entry => entry.IsZero))
           let kept = Enumerable.Range(0, exact.Length).Where(i => rows[i].Normal.Any(entry => entry != 0)).ToList()
           let deepest = LinearProgram.Deepest(states.Dimension, kept.Select(i => rows[i]), [], deadline)!.Value
           where deepest.Excess <= Plant.Tolerance / 100

           // Rounding may have closed a flat piece.
           select new Piece([.. kept.Select(i => exact[i])], [.. kept.Select(i => rows[i].Moved(Math.Max(0, deepest.Excess)))], deepest.Point),
    ];

    /// <summary>A state in the model's units, next to a point that a solver found, and exactly in the piece unless that is flat.</summary>
    public double[] StateNear(double[] point, Scale states)
    {
        for (var share = 0.0; share < Plant.Tolerance * 100; share = share * 2 + 1e-10)
        {
            var state = states.Unscale(point.Towards(Centre, share));
            if (Given.Contains(Exact.Of(state)))
            {
                return state;
            }
        }

        return states.Unscale(point);
    }
}
