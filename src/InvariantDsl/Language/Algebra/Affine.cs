using InvariantDsl.Diagnostics;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>A constant plus multiples of variables. States are numbered first, then inputs, then disturbances.</summary>
internal sealed class Affine
{
    private Affine(Rational constant, int[] variables, Rational[] coefficients)
    {
        (Variables, Coefficients) = (variables, coefficients);
        Constant = constant;
        foreach (var variable in variables)
        {
            Mask |= VariableMask.Of(variable);
        }
    }

    public static Affine Zero { get; } = Of(Rational.Zero);

    public Rational Constant { get; }

    /// <summary>In rising order.</summary>
    public int[] Variables { get; }

    /// <summary>One for each of <see cref="Variables"/>, and none zero.</summary>
    public Rational[] Coefficients { get; }

    /// <summary>A bit for each of <see cref="Variables"/>.</summary>
    public VariableMask Mask { get; }

    public bool IsConstant => Mask.IsEmpty;

    public static Affine Of(Rational constant) => new(constant, [], []);

    public static Affine Variable(int index) => new(Rational.Zero, [index], [Rational.One]);

    /// <summary>The coefficients of the variables in a mask, zeros included.</summary>
    public Rational[] CoefficientsOf(VariableMask mask)
    {
        var dense = new Rational[mask.Count];
        for (var i = 0; i < Variables.Length; i++)
        {
            if (mask.Has(Variables[i]))
            {
                dense[(mask & VariableMask.Below(Variables[i])).Count] = Coefficients[i];
            }
        }

        return dense;
    }

    public Affine Times(Rational factor, Quota quota) => factor == Rational.One ? this : Zero.Plus(factor, this, quota);

    /// <summary>This plus a multiple of another.</summary>
    public Affine Plus(Rational factor, Affine other, Quota quota)
    {
        var count = (Mask | other.Mask).Count;
        quota.Spend(2 * Quota.Step + 8 * count);
        if (count == 0)
        {
            return Of(Add(Constant, factor, other.Constant, quota));
        }

        var variables = new int[count];
        var coefficients = new Rational[count];
        var kept = 0;
        for (int i = 0, j = 0; i < Variables.Length || j < other.Variables.Length;)
        {
            var mine = i < Variables.Length ? Variables[i] : int.MaxValue;
            var theirs = j < other.Variables.Length ? other.Variables[j] : int.MaxValue;
            var sum = mine <= theirs ? Coefficients[i++] : Rational.Zero;
            coefficients[kept] = theirs <= mine ? Add(sum, factor, other.Coefficients[j++], quota) : sum;
            variables[kept] = Math.Min(mine, theirs);
            kept += coefficients[kept].IsZero ? 0 : 1;
        }

        if (kept < count)
        {
            Array.Resize(ref variables, kept);
            Array.Resize(ref coefficients, kept);
        }

        return new(Add(Constant, factor, other.Constant, quota), variables, coefficients);
    }

    /// <summary>The value at a point, whose variables past its end are zero.</summary>
    public Rational At(Rational[] point, Quota quota)
    {
        var sum = Constant;
        for (var i = 0; i < Variables.Length && Variables[i] < point.Length; i++)
        {
            sum = quota.PayInPassing(sum + quota.PayInPassing(Coefficients[i] * point[Variables[i]]));
        }

        return sum;
    }

    public bool SameAs(Affine other)
    {
        var same = Mask == other.Mask && Constant == other.Constant;
        for (var i = 0; same && i < Coefficients.Length; i++)
        {
            same = Coefficients[i] == other.Coefficients[i];
        }

        return same;
    }

    private static Rational Add(Rational sum, Rational factor, Rational term, Quota quota) =>
        term.IsZero ? sum : quota.Pay(sum + quota.Pay(factor * term));
}
