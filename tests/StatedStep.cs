using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests;

/// <summary>The step that a model's own equations make at given uncertain values. It knows nothing of their enclosure.</summary>
internal static class StatedStep
{
    /// <summary>A row per state, over the states, the inputs, the disturbances and 1.</summary>
    /// <param name="problem">A whole model's.</param>
    /// <param name="state">Of which only the measured values matter.</param>
    /// <param name="disturbance">A point of W.</param>
    public static Rational[][] At(Problem problem, IEnumerable<Rational> state, IEnumerable<Rational> disturbance)
    {
        Rational[][] nominal = [.. problem.States.Select((_, i) => problem.NominalRow(i))];
        if (problem.Uncertainty is not { Stated: var terms })
        {
            return nominal;
        }

        Rational[] point = [.. state, .. new Rational[problem.Inputs.Length], .. disturbance];
        var rows = new Patch([], Array.ConvertAll(terms, term => new PatchTerm([], term.Rows)), nominal)
            .At(Array.ConvertAll(terms, term => term.Weight.At(point)));
        rows = problem.SampleTime is { } time ? ZeroOrderHold.Discretize(rows, time, new Quota(long.MaxValue, default)) : rows;
        return [.. rows.Select((row, i) => problem.IsCertain(i) ? nominal[i] : row)];
    }
}
