using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>
/// Writes the equations as a sum of weights times matrices. An uncertain value that only ever adds keeps its column. The others
/// are the <i>parameters</i>, and stand in the weights alone.
/// </summary>
internal static class PlantTerms
{
    /// <returns>The terms, the first with the weight 1; and for each, a state whose equation has it.</returns>
    public static (Term[] Terms, int[] States) Of(
        Piecewise[] rates, UncertainArithmetic uncertain, Variables variables, Quota quota)
    {
        var columns = VariableMask.Below(variables.Count);
        Rational[] Row(Affine rate) => [.. rate.CoefficientsOf(columns), rate.Constant];
        if (Array.TrueForAll(rates, rate => rate.UncertainPart is []))
        {
            return ([new Term(Weight.One, Array.ConvertAll(rates, rate => Row(rate.Linear)))], [0]);
        }

        var split = Array.ConvertAll(rates, uncertain.Terms);
        var parameters = Parameters([.. split.SelectMany(terms => terms)]);
        WeightedTerm WithColumn(WeightedTerm term) =>
            term.Weight.Variables.Except(parameters).ToList() is [var adding]
                ? new(term.Weight.Part(parameters.Contains), Affine.Variable(adding).Times(term.Factor.Constant, quota))
                : term;
        split = Array.ConvertAll(split, terms => UncertainArithmetic.Sum(terms.Select(WithColumn), quota));

        Weight[] weights = [Weight.One, .. split.SelectMany(terms => terms).Select(term => term.Weight)];
        weights = [.. weights.GroupBy(weight => weight.Key, (_, same) => same.First())];
        if (weights.Length > Limits.Terms)
        {
            throw Limits.Exceeded("The dynamics have too many different products of disturbances", Limits.Terms);
        }

        quota.Spend((long)weights.Length * rates.Length * (variables.Count + weights.Length));
        var factors = Array.ConvertAll(weights, weight =>
            Array.ConvertAll(split, terms => Array.Find(terms, term => term.Weight.Key == weight.Key)?.Factor));
        return (
            [.. weights.Zip(factors, (weight, own) => new Term(weight, Array.ConvertAll(own, each => Row(each ?? Affine.Zero))))],
            Array.ConvertAll(factors, own => Math.Max(0, Array.FindIndex(own, each => each is not null))));
    }

    /// <summary>
    /// Of several values that multiply only each other, the first keeps its column: a measured one, if there is one.
    /// </summary>
    private static HashSet<int> Parameters(WeightedTerm[] terms)
    {
        HashSet<int> parameters =
        [
            .. terms.SelectMany(term => term.Factor.IsConstant
                ? term.Weight.Powers.Where(power => power.Exponent != 1).Select(power => power.Variable)
                    .Concat(term.Weight.Divisors.SelectMany(divisor => divisor.Variables))
                : term.Weight.Variables),
        ];
        foreach (var term in terms)
        {
            parameters.UnionWith([.. term.Weight.Variables.Except(parameters).Skip(1)]);
        }

        return parameters;
    }
}
