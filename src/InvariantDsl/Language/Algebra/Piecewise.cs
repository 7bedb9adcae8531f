using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>A multiple of the greatest of some options. It is convex in them where the weight is positive.</summary>
internal sealed record Maximum(Rational Weight, Piecewise[] Options)
{
    /// <summary>Where this stands for a Euclidean norm, that lies between the maximum and this multiple of it.</summary>
    public Rational? Stretch { get; init; }

    /// <summary>The elements of that norm.</summary>
    public Piecewise[]? Elements { get; init; }
}

/// <summary>
/// A scalar: an affine part plus multiples of maxima, which <c>abs</c>, <c>min</c>, <c>max</c> and <c>norm</c> make.
/// </summary>
internal sealed class Piecewise(Affine linear, Maximum[] maxima)
{
    public static Piecewise Zero { get; } = new(Affine.Zero, []);

    /// <summary>Only the dynamics know of uncertain and nonlinear terms. Whatever else is given one ends here.</summary>
    public Affine Linear =>
        Nonlinear is not null
            ? throw new ModelError(Rules.NotAffine, Nonlinear.Place, Nonlinear.Fault + " Only 'next' and 'der' lines take that.")
        : UncertainPart is [] ? CertainPart
        : throw new ModelError(
            Rules.NotAffine,
            UncertainAt,
            "This is not affine. A disturbance or a measured value may multiply or divide only in 'next' and 'der' lines.");

    /// <summary>Only sums, multiples and comparisons know of <c>Inf</c>. Whatever else is given it ends here.</summary>
    public Affine CertainPart => Infinity == 0 ? linear : throw NoNumber("Inf is no number to compute with.");

    /// <summary>The terms in which an uncertain value multiplies or divides.</summary>
    public WeightedTerm[] UncertainPart { get; init; } = [];

    /// <summary>An operator that made one of them.</summary>
    public Location? UncertainAt { get; init; }

    public NonlinearPart? Nonlinear { get; init; }

    /// <summary>Whether it has neither a maximum nor a nonlinear term.</summary>
    public bool IsFlat => Maxima.Length == 0 && Nonlinear is null;

    /// <summary>1 for <c>Inf</c>, -1 for <c>-Inf</c>, and else 0.</summary>
    public int Infinity { get; private init; }

    public Maximum[] Maxima { get; } = maxima;

    public bool IsConstant => linear.IsConstant && IsFlat && UncertainPart.Length == 0;

    public static Piecewise Of(Rational constant) => new(Affine.Of(constant), []);

    public static Piecewise Infinite(int sign) => new(Affine.Zero, []) { Infinity = sign };

    public static Piecewise Max(Piecewise[] options, Quota quota)
    {
        quota.Spend(Quota.Step * options.Length);
        var kept = new List<Piecewise>();
        Piecewise? constant = null;
        foreach (var option in options)
        {
            if (!option.IsConstant)
            {
                kept.Add(option);
            }
            else if (constant is null || quota.PayInPassing(option.Linear.Constant) > constant.Linear.Constant)
            {
                constant = option;
            }
        }

        if (constant is not null)
        {
            kept.Add(constant);
        }

        return kept.Count == 1 ? kept[0] : new(Affine.Zero, [new(Rational.One, [.. kept])]);
    }

    public static Piecewise Min(Piecewise[] options, Quota quota) =>
        Max(Array.ConvertAll(options, option => option.Times(-1, quota)), quota).Times(-1, quota);

    public Piecewise Abs(Quota quota) => Max([this, Times(-1, quota)], quota);

    public Piecewise Times(Rational factor, Quota quota) => Zero.Plus(factor, this, quota);

    /// <summary>This plus a multiple of another.</summary>
    public Piecewise Plus(Rational factor, Piecewise other, Quota quota)
    {
        if (Infinity != 0 || other.Infinity != 0)
        {
            quota.Spend(Quota.Step);
            var added = factor.Sign * other.Infinity;
            return other.Infinity == 0 ? this
                : added != 0 && added != -Infinity ? Infinite(added)
                : throw NoNumber("Zero times Inf, and Inf less Inf, have no value.");
        }

        if (factor.IsZero)
        {
            quota.Spend(Quota.Step);
            return this;
        }

        var all = Maxima;
        if (other.Maxima.Length > 0)
        {
            quota.Spend(4 * Maxima.Length + Quota.Step * other.Maxima.Length);
            all = new Maximum[Maxima.Length + other.Maxima.Length];
            Maxima.CopyTo(all, 0);
            for (var i = 0; i < other.Maxima.Length; i++)
            {
                all[Maxima.Length + i] = other.Maxima[i] with { Weight = quota.Pay(factor * other.Maxima[i].Weight) };
            }
        }

        return new(linear.Plus(factor, other.CertainPart, quota), all)
        {
            UncertainPart = other.UncertainPart is [] ? UncertainPart : UncertainSum(factor, other, quota),
            UncertainAt = UncertainPart is [] ? other.UncertainAt : UncertainAt,
            Nonlinear = other.Nonlinear is null ? Nonlinear : NonlinearSum(factor, other.Nonlinear, quota),
        };
    }

    private NonlinearPart NonlinearSum(Rational factor, NonlinearPart other, Quota quota)
    {
        var own = Nonlinear?.Terms ?? [];
        quota.Spend(8 * own.Length);
        return (Nonlinear ?? other) with
        {
            Terms = [.. own, .. other.Terms.Select(term => (quota.Pay(factor * term.Weight), term.Operation))],
        };
    }

    private WeightedTerm[] UncertainSum(Rational factor, Piecewise other, Quota quota)
    {
        var added = other.UncertainPart.Select(term => term with { Factor = term.Factor.Times(factor, quota) });
        return UncertainArithmetic.Sum(UncertainPart.Concat(added), quota);
    }

    private static ModelError NoNumber(string fault) =>
        new(Rules.Undefined, null, fault + " It stands for no limit in a bound, as in 'x <= [1; Inf]'.");
}
