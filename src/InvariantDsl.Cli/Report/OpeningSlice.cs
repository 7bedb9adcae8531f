using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Report;

/// <summary>Chooses the two states over which a safe set differs most from X, since that is where it has something to show.</summary>
internal static class OpeningSlice
{
    private const int Samples = 20_000, FinestGrid = 32;

    /// <summary>A later pair must leave out this much more of its picture, so that chance does not choose among equals.</summary>
    private const double Lead = 0.01;

    public static int[] Axes(Problem problem, SafeSet? set, double[] through, CancellationToken cancellation)
    {
        var count = problem.States.Length;
        int[][] pairs =
            [.. from up in Enumerable.Range(0, count) from across in Enumerable.Range(0, up) select new[] { across, up }];
        if (set is null || pairs.Length < 2)
        {
            return pairs.FirstOrDefault([0]);
        }

        var (scale, box) = (new Scale(problem.StateBounds), Box.Around(problem.StateBounds));
        var (formula, grid) = (new ScaledFormula(scale), Math.Clamp((int)Math.Sqrt(Samples / pairs.Length), 2, FinestGrid));
        bool IsLeftOut(int[] pair, int cell)
        {
            double[] state = [.. through];
            foreach (var (j, step) in pair.Zip([cell % grid, cell / grid]))
            {
                state[j] = box.Low[j] + ((2 * step) + 1) * scale.HalfRanges[j] / grid;
            }

            double[] scaled = [.. state.Select((value, j) => ((value - box.Low[j]) / scale.HalfRanges[j]) - 1)];
            return formula.Holds(problem.SafeStates, scaled) && !set.Runner.Contains(state);
        }

        var (best, most) = (pairs[0], -1.0);
        foreach (var pair in pairs)
        {
            cancellation.ThrowIfCancellationRequested();
            var share = Enumerable.Range(0, grid * grid).Average(cell => IsLeftOut(pair, cell) ? 1.0 : 0);
            (best, most) = share > most + Lead ? (pair, share) : (best, most);
        }

        return best;
    }
}
