using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>Encloses the zero-order hold of rates that are uncertain, and constant over each sample.</summary>
/// <remarks>
/// Let the rates be ż = (M + Δ) z about some centre M, with |Δ| ≤ D entry by entry. Then z = x + y + r, where ẋ = M x starts at
/// z, and ẏ = M y + Δ x and ṙ = (M + Δ) r + Δ y start at zero. The first is the centre's own step. The second is linear in Δ, so
/// it has the weights of the rates, each with another matrix. The third is of second order, and is bounded by the same three
/// equations with D for Δ and with M's entries off the diagonal made positive: by the comparison theorem for such Metzler
/// systems, their solution is nowhere smaller in size.
/// </remarks>
internal sealed class SampledPatch
{
    /// <summary>Up to this many corners, they give D. Beyond it the ranges of the weights do.</summary>
    private const int MostCorners = 64;

    /// <summary>Of the bound on y: far more than computing it in doubles can lose.</summary>
    private const double Rounding = 1e-11;

    private readonly Equations equations;
    private readonly Rational[] weights;
    private readonly Rational[][] centre;

    /// <summary>The bounds on r and on y after a sample, for each element of z being 1.</summary>
    private readonly double[][] second, first;

    public SampledPatch(Equations equations, ParameterSet values, Quota quota)
    {
        var rates = values.Enclose(equations.Terms, quota, out _);
        var middle = values.Ties is [] ? null : values.Centre(quota);
        this.equations = equations;
        weights = [.. rates.Terms.Select((term, k) =>
            middle is null ? Middle(rates.Range(term)) : equations.Terms[k].Weight.At(middle))];
        weights = Array.ConvertAll(weights, Short);
        centre = rates.At(weights);

        var (n, width, count) = (centre.Length, centre[0].Length, rates.CornerCount);
        quota.Spend((count <= MostCorners ? count : 4) * n * width * (weights.Length + (2 * Quota.Step)));
        var corners = count <= MostCorners ? rates.Corners().ToList() : null;
        var entries = corners is null ? rates.Entries() : null;
        Interval Range(int i, int j) => entries?[i][j] ?? Interval.Around(corners!.Select(corner => corner[i][j]));

        // The variables are r, y and then all of z.
        var (time, bound) = (equations.SampleTime!.Value, new double[(2 * n) + width][]);
        bound = Array.ConvertAll(bound, _ => new double[bound.Length]);
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < width; j++)
            {
                var own = time * (i == j ? centre[i][j] : Rational.Abs(centre[i][j]));
                var spread = time * Range(i, j).Plus(new(-centre[i][j], -centre[i][j])).Size;
                (bound[(2 * n) + i][(2 * n) + j], bound[n + i][(2 * n) + j]) = (own.RoundUp(), spread.RoundUp());
                if (j < n)
                {
                    (bound[n + i][n + j], bound[i][n + j]) = (own.RoundUp(), spread.RoundUp());
                    bound[i][j] = (own + spread).RoundUp();
                }
            }
        }

        var after = Array.ConvertAll(MetzlerExponential.UpperBound(bound, quota), row => row.Skip(2 * n).ToArray());
        (second, first) = ([.. after.Take(n)], [.. after.Skip(n).Take(n)]);
    }

    /// <summary>The remainder beside the variation, on the diagonal, where neither depends on the units.</summary>
    public double Looseness => second.Select((row, i) => row[i] == 0 ? 0 : row[i] / Math.Max(first[i][i], row[i] / 1e6)).Max();

    /// <summary>Bounds, entry by entry, how far a true step is from the sum of the <see cref="Terms"/>.</summary>
    public Rational[][] Remainder()
    {
        static Rational Entry(double r, double y) => r + (Rounding * y) is < 1e50 and var most
            ? Rational.FromDouble(most)
            : throw new ModelError(
                Rules.NumberRange, null, "The uncertain plant can grow too much within one sample. Sample faster.");
        return [.. second.Zip(first, (r, y) => r.Zip(y, Entry).ToArray())];
    }

    /// <summary>One step, to first order in the weights.</summary>
    public Term[] Terms(Quota quota)
    {
        var (n, width) = (centre.Length, centre[0].Length);
        if (n + width > Limits.PlantSize)
        {
            throw Limits.Exceeded(
                "Twice the states and the other variables of this uncertain 'der' model are too many", Limits.PlantSize);
        }

        var (constant, terms) = (OneStep.Of(equations, centre, quota), new List<Term>());
        foreach (var (term, weight) in equations.Terms.Zip(weights, (term, weight) => (term, weight)).Skip(1))
        {
            // The variables are y and then all of z.
            Rational[][] coupled =
            [
                .. centre.Zip(term.Rows, (own, change) => own.Take(n).Concat(change).ToArray()),
                .. centre.Select(own => new Rational[n].Concat(own).ToArray()),
            ];
            quota.Spend(4L * (n + width) * (n + width) * (n + width));
            var step = ZeroOrderHold.Discretize(coupled, equations.SampleTime!.Value, quota);
            terms.Add(term with { Rows = [.. step.Take(n).Select(row => row.Skip(n).ToArray())] });
            constant = [.. constant.Zip(terms[terms.Count - 1].Rows, (a, b) =>
                a.Zip(b, (c, d) => quota.Pay(c - (weight * d))).ToArray())];
        }

        return [new Term(Weight.One, constant), .. terms];
    }

    private static Rational Middle(Interval range) => (range.Low + range.High) / 2;

    /// <summary>Any centre will do, and one with few digits keeps the exact series cheap.</summary>
    private static Rational Short(Rational value)
    {
        Limits.CheckMagnitude(value, "A product of disturbances in the dynamics");
        const long LeadingBits = ~((1L << 40) - 1);
        return Rational.FromDouble(
            BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value.ToDouble()) & LeadingBits));
    }
}
