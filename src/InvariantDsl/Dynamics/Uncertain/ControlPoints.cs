using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>
/// Encloses the values that some weights take together on a box. Over a common denominator whose Bernstein coefficients have one
/// sign, they are a rational Bézier surface, which lies in the hull of its control points. For p and 1/p those are the corners of
/// the triangle of the chord and the two end tangents; at degree one they are the box's own corners.
/// </summary>
internal static class ControlPoints
{
    /// <summary>A point has an element per weight. Null where a divisor may be zero.</summary>
    /// <param name="weights">Functions of the variables.</param>
    /// <param name="box">By variable.</param>
    /// <param name="quota">Pays for the work.</param>
    /// <param name="areValues">Whether the weights take each point's values somewhere on the box.</param>
    public static Rational[][]? Of(Weight[] weights, Interval[] box, Quota quota, out bool areValues)
    {
        Power[] poles =
        [
            .. weights.SelectMany(weight => weight.Powers).Where(power => power.Exponent < 0)
                .GroupBy(power => power.Variable, (variable, same) => new Power(variable, -same.Min(power => power.Exponent))),
        ];
        var divisors =
            weights.SelectMany(weight => weight.Divisors).GroupBy(divisor => divisor.Key, (_, same) => same.First()).ToList();
        int Count(Weight weight, Polynomial divisor) => weight.Divisors.Count(own => own.Key == divisor.Key);
        Polynomial Numerator(Weight weight) =>
            divisors.SelectMany(divisor =>
                Enumerable.Repeat(divisor, weights.Max(each => Count(each, divisor)) - Count(weight, divisor)))
                .Aggregate(new Polynomial([new(1, Power.Product(weight.Powers, poles))]), (a, b) => Product(a, b, quota));

        Polynomial[] polynomials = [.. weights.Prepend(Weight.One).Select(Numerator)];
        Power[] degrees =
        [
            .. polynomials.SelectMany(polynomial => polynomial.Terms).SelectMany(term => term.Powers)
                .GroupBy(power => power.Variable, (variable, same) => new Power(variable, same.Max(power => power.Exponent))),
        ];
        areValues = Array.TrueForAll(degrees, degree => degree.Exponent == 1);
        if (degrees.Aggregate(1.0, (count, degree) => count * (degree.Exponent + 1)) > Limits.Vertices)
        {
            throw Limits.Exceeded("The disturbances that divide together here have too many corners", Limits.Vertices);
        }

        var coefficients = Array.ConvertAll(polynomials, polynomial => Bernstein(polynomial, degrees, box, quota));
        var below = coefficients[0];
        return Array.TrueForAll(below, each => each.Sign * below[0].Sign > 0)
            ? Patch.Distinct(below.Select((each, k) => coefficients.Skip(1).Select(own => quota.Pay(own[k] / each)).ToArray()))
            : null;
    }

    private static Polynomial Product(Polynomial left, Polynomial right, Quota quota)
    {
        quota.Spend(40L * Quota.Step * left.Terms.Length * right.Terms.Length);
        var product = left.Times(right);
        Array.ForEach(product.Terms, term => quota.Pay(term.Coefficient));
        return product;
    }

    /// <summary>The coefficients, each times binomials that depend on the degrees alone, and so cancel in a quotient.</summary>
    private static Rational[] Bernstein(Polynomial polynomial, Power[] degrees, Interval[] box, Quota quota)
    {
        Rational[] Of(Monomial term) => degrees.Aggregate(new[] { term.Coefficient }, (outer, degree) =>
        {
            var exponent = Array.Find(term.Powers, power => power.Variable == degree.Variable)?.Exponent ?? 0;
            var inner = Bernstein(exponent, degree.Exponent, box[degree.Variable], quota);
            return [.. from a in outer from b in inner select quota.Pay(a * b)];
        });
        return polynomial.Terms.Select(Of).Aggregate((sum, term) => [.. sum.Zip(term, (a, b) => quota.Pay(a + b))]);
    }

    /// <summary>Of a power of p = (1 - s) low + s high, raised to the degree by factors of 1 = (1 - s) + s.</summary>
    private static Rational[] Bernstein(int exponent, int degree, Interval range, Quota quota)
    {
        Rational[] coefficients = [1];
        for (var k = 0; k < degree; k++)
        {
            var (low, high) = k < exponent ? range : new Interval(1, 1);
            coefficients = [.. coefficients.Append(0).Zip(coefficients.Prepend(0), (a, b) => quota.Pay((a * low) + (b * high)))];
        }

        return coefficients;
    }
}
