using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Draws limits in, so that a plant which keeps those at the samples keeps the stated ones at every instant.</summary>
/// <param name="plant">It is continuous.</param>
/// <param name="steps">Together they enclose every step.</param>
internal sealed class Instants(TruePlant plant, EnclosedStep[] steps)
{
    private readonly int n = plant.Sources.Length;

    /// <summary>For every sample; and for the first, before which nothing is promised.</summary>
    public (Formula Safe, Formula First) SafeStates()
    {
        (Formula, Formula) Both(Formula limit) => limit is HalfSpace row && DrawnIn(row, isKeptAtEnd: !HasCopy(row)) is var drawn
            ? (drawn, drawn)
            : Around(limit, isTwoSided: !limit.Rows().Any(HasCopy));
        return Joined([.. plant.Limits.SafeStates.Conjuncts().Select(Both)], parts => new AllOf(parts));
    }

    /// <summary>
    /// A limit that holds at both ends of a step, or only at its start, as one that involves the step's input does.
    /// </summary>
    public HalfSpace DrawnIn(HalfSpace row, bool isKeptAtEnd)
    {
        var normal = Brackets(row.Normal);
        var overshoot = steps.Max(step => step.Paths!.Overshoot(normal, isKeptAtEnd ? 0 : null));
        return row with { Offset = row.Offset - Margin(overshoot, normal) };
    }

    private static (Formula, Formula) Joined((Formula Safe, Formula First)[] parts, Func<Formula[], Formula> join) =>
        (join(Array.ConvertAll(parts, part => part.Safe)), join(Array.ConvertAll(parts, part => part.First)));

    private bool HasCopy(HalfSpace row) => plant.Sources.Where((source, j) => source >= 0 && !row.Normal[j].IsZero).Any();

    private Bracket[] Brackets(Rational[] row) => [.. row.Take(n).Select(Bracket.Of)];

    /// <summary>
    /// A union may be kept by another row at the next sample, so here each row must hold for a time around its own: half a sample
    /// each way, or a whole one ahead where a copy jumps at the samples.
    /// </summary>
    private (Formula Safe, Formula First) Around(Formula formula, bool isTwoSided) => formula switch
    {
        AllOf all => Joined(Array.ConvertAll(all.Parts, part => Around(part, isTwoSided)), parts => new AllOf(parts)),
        AnyOf any => Joined(Array.ConvertAll(any.Parts, part => Around(part, isTwoSided)), parts => new AnyOf(parts)),
        _ => Around((HalfSpace)formula, isTwoSided),
    };

    /// <summary>
    /// Write a·ẋ = c·x + d, with c the first step's own coefficients, and let c·ẋ ≤ q along every path. A time t before or after
    /// a sample x, the row's value is at most a·x ± t (c·x + d) + q t²/2 for the worst d. That is convex in t, so the ends
    /// decide.
    /// </summary>
    private (Formula Safe, Formula First) Around(HalfSpace row, bool isTwoSided)
    {
        Rational[] Times(Rational[] left, Rational[][] rates) =>
            [.. rates[0].Select((_, j) => rates.Select((own, i) => left[i] * own[j]).Aggregate((sum, term) => sum + term))];
        Rational[] c = [.. Times(row.Normal, steps[0].Rates).Take(n).Select((a, j) => plant.Sources[j] < 0 ? a : 0)];
        Bracket Range(Func<EnclosedStep, IEnumerable<Rational>> sum) =>
            steps.Select(step => Bracket.Dot([.. sum(step).Select(Bracket.Of)], step.Throughout)).Aggregate((a, b) => a.Hull(b));
        var d = Range(step => Times(row.Normal, step.Rates).Select((a, j) => j < n ? a - c[j] : a));
        var q = Math.Max(0, Range(step => Times(c, step.Rates)).High);
        Formula At(Rational time)
        {
            var t = Bracket.Of(time);
            var offset = row.Offset - Margin(((t * d) + (0.5 * q * t.Square())).High, Brackets(row.Normal));
            Rational[] normal = [.. row.Normal.Zip(c, (a, rate) => a + (time * rate))];
            return normal.Any(a => !a.IsZero) ? new HalfSpace(normal, offset) : offset.Sign >= 0 ? new AllOf([]) : new AnyOf([]);
        }

        var sample = plant.Limits.SampleTime!.Value;
        var (ahead, behind) = isTwoSided ? (At(sample / 2), At(-sample / 2)) : (At(sample), row);
        Formula With(Formula other) => c.All(a => a.IsZero) && ahead is HalfSpace one && other is HalfSpace parallel
            ? (one.Offset < parallel.Offset ? one : parallel)
            : new AllOf([ahead, other]);
        return (With(behind), With(row));
    }

    private Rational Margin(double value, Bracket[] normal) =>
        Math.Abs(value) < 1e50 ? Rational.FromDouble(value > 0 ? Rests.ShortAbove(value) : value)
        : steps.Max(step => step.Paths!.Unbounded(normal)) is >= 0 and var cause ? throw Faults.UnboundedInstants(plant, cause)
        : throw Flow.TooStiff();
}
