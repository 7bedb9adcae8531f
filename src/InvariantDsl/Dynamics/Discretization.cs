using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics;

/// <summary>From the equations as written to the affine steps that hold every true one. The proof trusts the result.</summary>
internal sealed class Discretization
{
    private readonly Equations equations;
    private readonly DiagnosticBag diagnostics;
    private readonly Quota quota;

    /// <summary>Does what needs no limits, so that an editor can show it while those have errors.</summary>
    public Discretization(Equations equations, DiagnosticBag diagnostics, Quota quota)
    {
        (this.equations, this.diagnostics, this.quota) = (equations, diagnostics, quota);
        if (equations.AreCertain)
        {
            diagnostics.Attempt(equations.Location, () => CertainStep = OneStep.Of(equations, equations.Terms[0].Rows, quota));
        }
    }

    /// <summary>The rows of one step; null where the matrices are uncertain, or cannot be sampled.</summary>
    public Rational[][]? CertainStep { get; private set; }

    /// <param name="limits">A problem that lacks only its matrices. What is uncertain is enclosed over its ranges.</param>
    /// <returns>Null where an error has been reported.</returns>
    public Problem? Complete(Problem limits)
    {
        if (equations.AreCertain)
        {
            return CertainStep is null ? null : WithStep(limits, CertainStep);
        }

        Problem? problem = null;
        diagnostics.Attempt(equations.LastLine, () =>
        {
            var (uncertainty, nominal) = new UncertaintyBuilder(equations, limits, quota).Build();
            problem = WithStep(limits, nominal) with { Uncertainty = uncertainty };
        });
        return problem;
    }

    private Problem WithStep(Problem limits, Rational[][] rows)
    {
        int n = equations.StateCount, m = equations.InputCount, d = equations.DisturbanceCount;
        Rational[][] Columns(int first, int count) => Array.ConvertAll(rows, row => row.AsSpan(first, count).ToArray());
        return limits with
        {
            A = Columns(0, n),
            B = Columns(n, m),
            E = Columns(n + m, d),
            Drift = Array.ConvertAll(rows, row => row[n + m + d]),
            SampleTime = equations.SampleTime,
        };
    }
}
