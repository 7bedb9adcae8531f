using System.Diagnostics;
using Google.OrTools.LinearSolver;
using InvariantDsl.Model;

namespace InvariantDsl.Benchmarks;

/// <summary>
/// The filter as a linear program: the input of one cell that is nearest the desired one in the 1-norm. The program is built
/// once and keeps its basis; a call changes only the bounds that fix the state and the desired input.
/// </summary>
internal sealed class GlopFilter : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Variable[] given;

    public GlopFilter(Table table, Cell cell)
    {
        solver.SetSolverSpecificParametersAsString("use_preprocessing:false");
        int n = table.StateCount,
            m = table.InputCount;
        var (low, high) = table.InputBoxes[cell.InputBox];
        given = solver.MakeNumVarArray(n + m, 0, 0);
        Variable[] pair = [.. given[..n], .. low.Zip(high, (least, most) => solver.MakeNumVar(least, most, ""))];
        foreach (var (normal, offset) in cell.Planes.Select(index => table.CellPlanes[index]))
        {
            var row = solver.MakeConstraint(double.NegativeInfinity, offset);
            for (var j = 0; j < n + m; j++)
            {
                row.SetCoefficient(pair[j], normal[j]);
            }
        }

        for (var j = n; j < n + m; j++)
        {
            var distance = solver.MakeNumVar(0, double.PositiveInfinity, "");
            solver.Add(pair[j] - given[j] <= distance);
            solver.Add(given[j] - pair[j] <= distance);
            solver.Objective().SetCoefficient(distance, 1);
        }
    }

    /// <summary>The time of the solve alone.</summary>
    public double Nanoseconds(double[] state, double[] desired)
    {
        foreach (var (variable, value) in given.Zip(state.Concat(desired)))
        {
            variable.SetBounds(value, value);
        }

        var start = Stopwatch.GetTimestamp();
        var status = solver.Solve();
        var ticks = Stopwatch.GetTimestamp() - start;
        return status == Solver.ResultStatus.OPTIMAL
            ? ticks * 1e9 / Stopwatch.Frequency
            : throw new PeerException("GLOP ended with " + status);
    }

    public void Dispose() => solver.Dispose();
}
