using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>A function of the uncertain values, times something affine in the other variables.</summary>
internal sealed record WeightedTerm(Weight Weight, Affine Factor);

/// <summary>Products and quotients in which disturbances and measured values scale the rest.</summary>
internal sealed class UncertainArithmetic(Quota quota)
{
    /// <summary>The disturbances and the measured values.</summary>
    public VariableMask Mask { get; set; }

    /// <summary>Adds up the terms of equal weights.</summary>
    public static WeightedTerm[] Sum(IEnumerable<WeightedTerm> terms, Quota quota)
    {
        var sums = new SortedDictionary<string, WeightedTerm>(StringComparer.Ordinal);
        foreach (var term in terms)
        {
            var (powers, divisors) = term.Weight;
            quota.Spend((8 * Quota.Step) + (4 * term.Weight.Key.Length));
            sums[term.Weight.Key] = sums.TryGetValue(term.Weight.Key, out var sum)
                ? sum with { Factor = sum.Factor.Plus(1, term.Factor, quota) }
                : term;
            if (sums.Count > Limits.Terms)
            {
                throw Limits.Exceeded("This multiplies out to too many different products of disturbances", Limits.Terms);
            }

            if (powers.Sum(power => Math.Abs(power.Exponent)) + divisors.Length > Limits.Factors)
            {
                throw Limits.Exceeded("A term here has too many uncertain factors", Limits.Factors);
            }
        }

        return [.. sums.Values.Where(term => !term.Factor.SameAs(Affine.Zero))];
    }

    /// <summary>Whether it depends on nothing but uncertain values, and is flat.</summary>
    public bool IsScale(Piecewise value) =>
        value is { IsFlat: true, Infinity: 0 } && Array.TrueForAll(Terms(value), term => term.Factor.IsConstant);

    /// <summary>A value without maxima, with every uncertain value in a weight.</summary>
    public WeightedTerm[] Terms(Piecewise value)
    {
        var (rest, terms) = (value.CertainPart, value.UncertainPart.ToList());
        foreach (var (variable, coefficient) in rest.Variables.Zip(rest.Coefficients, (a, b) => (a, b)).Where(e => Mask.Has(e.a)))
        {
            terms.Add(new(Weight.Of(variable), Affine.Of(coefficient)));
            rest = rest.Plus(-coefficient, Affine.Variable(variable), quota);
        }

        return Sum([new(Weight.One, rest), .. terms], quota);
    }

    /// <summary>Null unless one side is a scale and the other is flat.</summary>
    public Piecewise? Product(Piecewise left, Piecewise right, Location location)
    {
        (left, right) = IsScale(left) ? (left, right) : (right, left);
        return IsScale(left) && right is { IsFlat: true, Infinity: 0 }
            ? Value(Product(Terms(left), Terms(right)), location)
            : null;
    }

    /// <summary>One over a scale: its common denominator, over its numerator.</summary>
    public Piecewise Reciprocal(Piecewise scale, Location location)
    {
        WeightedTerm[] below = Terms(scale), above = [new(Weight.One, Affine.Of(1))];
        while (below.SelectMany(term => term.Weight.Divisors).FirstOrDefault() is { } divisor)
        {
            (above, below) = (Cleared(above, divisor), Cleared(below, divisor));
        }

        if (below is [])
        {
            throw new ModelError(Rules.Undefined, location, "Division by zero.");
        }

        // The powers that all terms share are taken out, so that a product alone needs no divisor.
        int Least(int variable) => below.Min(term => Array.Find(term.Weight.Powers, p => p.Variable == variable)?.Exponent ?? 0);
        var shared = Power.Product(
            [.. below.SelectMany(term => term.Weight.Variables).Distinct().Select(j => new Power(j, -Least(j)))], []);
        var rest =
            Polynomial.Sum(below.Select(term => new Monomial(term.Factor.Constant, Power.Product(term.Weight.Powers, shared))));
        var factor = Rational.One / rest.Terms[0].Coefficient;
        Polynomial[] divisors = rest.Terms.Length == 1 ? [] : [rest.Times(new([new(factor, [])]))];
        return Value(Product([new(new Weight(shared, divisors), Affine.Of(quota.Pay(factor)))], above), location);
    }

    private WeightedTerm[] Product(WeightedTerm[] scale, WeightedTerm[] other) =>
        Sum(
            from a in scale
            from b in other
            select new WeightedTerm(a.Weight.Times(b.Weight), b.Factor.Times(a.Factor.Constant, quota)),
            quota);

    /// <summary>Multiplies by a polynomial, which cancels where it divides.</summary>
    private WeightedTerm[] Cleared(WeightedTerm[] terms, Polynomial divisor)
    {
        var key = divisor.Key;
        var expanded =
            Array.ConvertAll(divisor.Terms, term => new WeightedTerm(new(term.Powers, []), Affine.Of(term.Coefficient)));
        WeightedTerm[] Each(WeightedTerm term) =>
            Array.FindIndex(term.Weight.Divisors, own => own.Key == key) is >= 0 and var place
                ? [term with { Weight = new(term.Weight.Powers, [.. term.Weight.Divisors.Where((_, k) => k != place)]) }]
                : Product(expanded, [term]);
        return Sum(terms.SelectMany(Each), quota);
    }

    /// <summary>Puts what is affine after all back into the certain part.</summary>
    private Piecewise Value(WeightedTerm[] terms, Location location)
    {
        var (linear, uncertain) = (Affine.Zero, new List<WeightedTerm>());
        foreach (var (weight, factor) in terms)
        {
            if (weight.IsOne)
            {
                linear = linear.Plus(1, factor, quota);
            }
            else if (weight is { Powers: [{ Exponent: 1, Variable: var variable }], Divisors: [] })
            {
                linear = linear.Plus(factor.Constant, Affine.Variable(variable), quota);
                uncertain.Add(new(weight, factor.Plus(-1, Affine.Of(factor.Constant), quota)));
            }
            else
            {
                uncertain.Add(new(weight, factor));
            }
        }

        return new(linear, []) { UncertainPart = Sum(uncertain, quota), UncertainAt = location };
    }
}
