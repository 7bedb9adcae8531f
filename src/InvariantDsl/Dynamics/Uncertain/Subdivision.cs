using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>
/// Cuts the parameters' ranges where one enclosure of the whole would be loose: where the sampled matrices curve, and where a
/// measured value scales what the controller's products cannot express, such as an input. Every choice is sound.
/// </summary>
internal sealed class Subdivision(Equations equations, int[] parameters, ParameterSet[] pieces)
{
    private const int MostHalvings = 4, MostUnmeasuredHalvings = 3;

    /// <summary>What is good enough: of <see cref="SampledPatch.Looseness"/>, and of an entry's relative spread.</summary>
    private const double Looseness = 0.04, Spread = 0.06;

    /// <summary>A parameter occurs once for each time that its range is halved.</summary>
    private int[] halvings = [];

    /// <summary>Goes on until the enclosure is tight, has many parts, or the quota is spent.</summary>
    public void Refine(Quota quota)
    {
        var coarseness = Coarseness(halvings, quota);
        while (coarseness > 1 && halvings.Length < MostHalvings)
        {
            var (best, least) = parameters
                .Where(j => IsMeasured(j)
                    || (equations.SampleTime is not null && halvings.Count(k => !IsMeasured(k)) < MostUnmeasuredHalvings))
                .Select(j => (Halved: j, Coarseness: Coarseness([.. halvings, j], quota)))
                .OrderBy(trial => trial.Coarseness)
                .DefaultIfEmpty((0, coarseness))
                .First();
            if (!(least < 0.95 * coarseness))
            {
                return;
            }

            (halvings, coarseness) = ([.. halvings, best], least);
        }
    }

    /// <summary>Per regime, its patches. All of one regime's have the same measured values.</summary>
    public ParameterSet[][] Regimes() => Regimes(halvings);

    /// <summary>At the geometric mean where the range has one sign. Any float can be a regime's guard.</summary>
    private static Interval[] Halves(Interval range)
    {
        var (low, high) = (range.Low.ToDouble(), range.High.ToDouble());
        var point = (float)(low * high > 0 ? Math.Sign(low) * Math.Sqrt(low * high) : (low + high) / 2);
        return !float.IsInfinity(point) && Rational.FromDouble(point) is var middle && range.Low < middle && middle < range.High
            ? [range with { High = middle }, range with { Low = middle }]
            : [range];
    }

    private bool IsMeasured(int variable) => equations.IsMeasured(variable);

    private ParameterSet[][] Regimes(int[] halved) =>
        halved.Aggregate(new[] { pieces }, (regimes, j) => IsMeasured(j)
            ? [.. regimes.SelectMany(sets => Halves(sets[0].Box[j]), (sets, half) =>
                Array.ConvertAll(sets, set => set.With(j, half)))]
            : Array.ConvertAll(regimes, sets =>
                sets.SelectMany(set => Halves(set.Box[j]), (set, half) => set.With(j, half)).ToArray()));

    /// <summary>On average over the parts, since a range through zero never gets a small relative spread.</summary>
    private double Coarseness(int[] halved, Quota quota) =>
        Regimes(halved).SelectMany(sets => sets).Average(set => Math.Max(
            equations.SampleTime is null ? 0 : new SampledPatch(equations, set, quota).Looseness / Looseness,
            HiddenSpread(set, quota) / Spread));

    /// <summary>How much of an entry is decided by measured values that the controller makes no use of.</summary>
    private double HiddenSpread(ParameterSet set, Quota quota)
    {
        var (n, m, terms) = (equations.StateCount, equations.InputCount, equations.Terms);
        var hidden = terms.Select(term => Indices.Where(n + m, j =>
            term.Weight.Variables.Any(IsMeasured)
            && (j >= n || term.Weight.Divisors.Any(divisor => divisor.Variables.Any(IsMeasured)))
            && term.Rows.Any(row => !row[j].IsZero))).SelectMany(columns => columns).Distinct().ToList();
        if (hidden is [])
        {
            return 0;
        }

        var centre = set.Centre(quota);
        var measured = new ParameterSet([.. set.Box.Select((range, j) => IsMeasured(j) ? range : new(centre[j], centre[j]))], []);
        quota.Spend(4L * Quota.Step * terms.Length * n * equations.VariableCount);
        return measured.Enclose(terms, quota, out _).Entries()
            .SelectMany(row => hidden.Select(j => row[j]))
            .Select(range => range.Low == range.High ? 0 : ((range.High - range.Low) / (2 * range.Size)).ToDouble())
            .Max();
    }
}
