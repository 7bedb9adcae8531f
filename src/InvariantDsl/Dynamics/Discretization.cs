using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Nonlinear;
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
        (limits, var problem) = (limits with { SampleTime = equations.SampleTime }, default(Problem));
        if (equations.AreCertain && (CertainStep is null || equations.Always is null))
        {
            return CertainStep is null ? null : limits.WithStep(CertainStep);
        }

        if (equations.Nonlinear is not null || equations.Always is not null)
        {
            diagnostics.Attempt(equations.Location, () => problem = OfTruePlant(limits));
            return problem;
        }

        diagnostics.Attempt(equations.LastLine, () =>
        {
            var (uncertainty, nominal) = new UncertaintyBuilder(equations, limits, quota).Build();
            problem = limits.WithStep(nominal) with { Uncertainty = uncertainty };
        });
        return problem;
    }

    private Problem OfTruePlant(Problem limits)
    {
        var tape = new Tape(quota) { Place = equations.TermLocations[equations.Terms.Length - 1] };
        var (operations, places, results) = equations.Nonlinear ?? tape.Extract(tape.Rows(equations.Terms));
        var plant = new TruePlant(operations, results, equations.Sources, limits)
        {
            IsAlways = equations.Always is not null,
            Wording = new(equations.Names, places, equations.Always ?? equations.Location),
        };
        return TrueDynamics.Enclose(plant, Fitting.Whole(plant), quota.Cancellation);
    }
}
