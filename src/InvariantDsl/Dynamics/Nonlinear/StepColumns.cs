using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Lays the steps of all modes out over the same disturbances: the model's own, the late means of those that vary, and then a
/// number from -1 to 1 for each mean of a rest and for each remainder. Two means that act alike are one.
/// </summary>
internal sealed class StepColumns
{
    private readonly TruePlant plant;
    private readonly AssumedSignals disturbances;
    private readonly SampledStep[][] steps;
    private readonly int n, pairCount, variableCount, unitCount;

    /// <summary>The disturbances whose late means have columns of their own.</summary>
    private readonly int[] later;

    /// <param name="plant">Gives the variables.</param>
    /// <param name="disturbances">Its own.</param>
    /// <param name="steps">Per mode and branch.</param>
    public StepColumns(TruePlant plant, AssumedSignals disturbances, SampledStep[][] steps)
    {
        (this.plant, this.disturbances, this.steps) = (plant, disturbances, steps);
        (n, variableCount) = (plant.Sources.Length, plant.VariableCount);
        pairCount = n + plant.Limits.Inputs.Length;
        var (all, signals) = (steps.SelectMany(own => own).ToList(), disturbances.Signals);
        var differing =
            Indices.Where(signals.Length, k => signals[k] != Signal.Held && all.Exists(step => Differ(step, pairCount + k)));
        var areTiedLater = Array.Exists(differing, k => signals[k] == Signal.Tied);
        later = Indices.Where(signals.Length, k => differing.Contains(k) || (areTiedLater && signals[k] == Signal.Tied));
        unitCount = all.Max(step => Units(step).Count);
    }

    public Problem Certain(Problem limits, SampledStep step) => With(limits, Rows(step));

    /// <param name="limits">Has an admissible piece per mode.</param>
    /// <param name="nominal">A step over the plant's variables and 1; null to take the first mode's.</param>
    public Problem Switched(Problem limits, Rational[][]? nominal)
    {
        var rows = Array.ConvertAll(steps, own => Array.ConvertAll(own, Rows));
        var (all, first) = (rows.SelectMany(own => own).ToList(), rows[0][0]);
        bool[] varies = [.. first.Select((row, i) => !all.TrueForAll(own => own[i].SequenceEqual(row)))];
        Rational[] Middle(Rational[] row, int i) => !varies[i] ? row :
        [
            .. (nominal?[i] ?? row).Take(pairCount), .. row.Skip(pairCount).Take(variableCount - pairCount + later.Length),
            .. new Rational[unitCount], nominal?[i][variableCount] ?? row[row.Length - 1],
        ];
        Patch PatchOf(Rational[][] own) =>
            new([], [new PatchTerm([], own)], Array.ConvertAll(own, row => new Rational[row.Length]));
        var regimes = Array.ConvertAll(rows, own => new Regime(new Box([], []), [], [[]], Array.ConvertAll(own, PatchOf)));
        return With(limits, [.. first.Select(Middle)]) with { Uncertainty = new([], [], regimes, varies) { IsSwitched = true } };
    }

    private static bool Differ(SampledStep step, int column) =>
        step.Early.Where((row, i) => row[column] != step.Late[i][column]).Any();

    /// <summary>The columns of the numbers from -1 to 1. Those along one state alone join its remainder.</summary>
    private List<Rational[]> Units(SampledStep step)
    {
        var (columns, alone) = (new List<Rational[]>(), step.Remainder.ToArray());
        for (var j = variableCount + 1; j < step.Early[0].Length; j++)
        {
            Rational[] early = [.. step.Early.Select(row => row[j])], late = [.. step.Late.Select(row => row[j])];
            foreach (var column in Differ(step, j) ? [early, late] : new[] { Array.ConvertAll(early, a => 2 * a) })
            {
                var moved = Indices.Where(n, i => !column[i].IsZero);
                columns.AddRange(moved.Length > 1 ? [column] : []);
                Array.ForEach(moved.Length > 1 ? [] : moved, i => alone[i] += Rational.Abs(column[i]));
            }
        }

        columns.AddRange(Indices.Where(n, i => !alone[i].IsZero).Select(i => alone.Select((a, k) => k == i ? a : 0).ToArray()));
        return columns;
    }

    /// <summary>Over the states, the inputs, all the disturbances and 1.</summary>
    private Rational[][] Rows(SampledStep step)
    {
        var units = Units(step);
        Rational[] Row(Rational[] early, int i) =>
        [
            .. early.Take(variableCount).Select((a, j) => later.Contains(j - pairCount) ? a : a + step.Late[i][j]),
            .. later.Select(k => step.Late[i][pairCount + k]),
            .. units.Select(column => column[i]), .. new Rational[unitCount - units.Count], early[variableCount],
        ];
        return [.. step.Early.Select(Row)];
    }

    private Problem With(Problem limits, Rational[][] rows)
    {
        var own = plant.Limits.Disturbances;
        string[] names =
        [
            .. own, .. later.Select(k => $"late {own[k]}"),
            .. Enumerable.Range(1, unitCount).Select(k => FormattableString.Invariant($"remainder {k}")),
        ];
        return (limits with { Disturbances = names, Assumed = disturbances.With(later, unitCount) }).WithStep(rows);
    }
}
