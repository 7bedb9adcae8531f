using InvariantDsl.Model;

namespace InvariantDsl.Language.Algebra;

/// <summary>A multiple of the greatest of some options. It is convex in them where the weight is positive.</summary>
internal sealed record Maximum(Rational Weight, Piecewise[] Options);

/// <summary>A scalar: an affine part plus multiples of maxima, which is what <c>abs</c>, <c>min</c> and <c>max</c> can make.</summary>
internal sealed class Piecewise(Affine linear, Maximum[] maxima)
{
    public static Piecewise Zero { get; } = new(Affine.Zero, []);

    public Affine Linear { get; } = linear;

    public Maximum[] Maxima { get; } = maxima;

    public bool IsConstant => Linear.IsConstant && Maxima.Length == 0;

    public static Piecewise Of(Rational constant) => new(Affine.Of(constant), []);

    public static Piecewise Max(Piecewise[] options, Budget budget)
    {
        budget.Spend(Budget.Step * options.Length);
        var kept = new List<Piecewise>();
        Piecewise? constant = null;
        foreach (var option in options)
        {
            if (!option.IsConstant)
            {
                kept.Add(option);
            }
            else if (constant is null || budget.PayInPassing(option.Linear.Constant) > constant.Linear.Constant)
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

    public static Piecewise Min(Piecewise[] options, Budget budget) =>
        Max(Array.ConvertAll(options, option => option.Times(-1, budget)), budget).Times(-1, budget);

    public Piecewise Abs(Budget budget) => Max([this, Times(-1, budget)], budget);

    public Piecewise Times(Rational factor, Budget budget) => Zero.Plus(factor, this, budget);

    /// <summary>This plus a multiple of another.</summary>
    public Piecewise Plus(Rational factor, Piecewise other, Budget budget)
    {
        if (factor.IsZero)
        {
            budget.Spend(Budget.Step);
            return this;
        }

        var all = Maxima;
        if (other.Maxima.Length > 0)
        {
            budget.Spend(4 * Maxima.Length + Budget.Step * other.Maxima.Length);
            all = new Maximum[Maxima.Length + other.Maxima.Length];
            Maxima.CopyTo(all, 0);
            for (var i = 0; i < other.Maxima.Length; i++)
            {
                all[Maxima.Length + i] = new(budget.Pay(factor * other.Maxima[i].Weight), other.Maxima[i].Options);
            }
        }

        return new(Linear.Plus(factor, other.Linear, budget), all);
    }
}
