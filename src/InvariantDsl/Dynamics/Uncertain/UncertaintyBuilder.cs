using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>Turns equations with weights, and the set that their parameters are assumed in, into regimes and patches.</summary>
internal sealed class UncertaintyBuilder
{
    private const int MostPieces = 64;

    private readonly Equations equations;
    private readonly Quota quota;
    private readonly int[] parameters, scheduling;
    private readonly ParameterSet[] pieces;
    private readonly List<(Weight Factor, int Subject)> products = [];

    /// <summary>
    /// Whether the disturbance chooses the parameters and the rest independently, and no limit depends on a parameter.
    /// </summary>
    private readonly bool isSeparable;

    public UncertaintyBuilder(Equations equations, Problem problem, Quota quota)
    {
        (this.equations, this.quota) = (equations, quota);
        parameters = [.. equations.Terms.SelectMany(term => term.Weight.Variables).Distinct().OrderBy(j => j)];
        scheduling = Array.FindAll(parameters, equations.IsMeasured);
        pieces =
        [
            .. problem.Assumed.Select(piece => ParameterSet.Of(piece, parameters, equations, problem.StateBounds))
                .GroupBy(set => set.Key, (_, same) => same.First()),
        ];
        if (pieces.Length > MostPieces)
        {
            throw Limits.Exceeded("The disturbances that multiply are assumed in a union of too many pieces", MostPieces);
        }

        isSeparable = (pieces.Length == 1 || parameters.Except(scheduling).Count() == equations.DisturbanceCount)
            && pieces.SelectMany(set => set.Ties).SelectMany(ParameterSet.Involved).All(parameters.Contains)
            && (scheduling is [] || problem.Assumed is [var only] && !only.Rows.Any(row => row.IsSlanted))
            && !Array.Exists(scheduling, problem.IsTiedByLimits);
    }

    /// <summary>The enclosure, and the rows of one step at values near the middle.</summary>
    public (Uncertainty Uncertainty, Rational[][] Nominal) Build()
    {
        try
        {
            var areCornersValues = equations.SampleTime is null && scheduling is [];
            foreach (var set in pieces)
            {
                Widened(set).Enclose(equations.Terms, quota, out var isTight);
                areCornersValues &= isTight;
            }

            var subdivision = new Subdivision(equations, parameters, pieces);
            quota.Optionally(subdivision.Refine);
            var steps = Array.ConvertAll(subdivision.Regimes(), sets => Array.ConvertAll(sets, Step));
            var regimes = Array.ConvertAll(steps, Regime);
            var (centre, rates) = (pieces[0].Centre(quota), pieces[0].Enclose(equations.Terms, quota, out _));
            var uncertainty = new Uncertainty([.. products.Select(Product)], scheduling, regimes, Varies(steps))
            {
                Stated = equations.Terms,
                AreCornersPossible = isSeparable && areCornersValues,
                IsNominalPossible = isSeparable && ParameterSet.Holds(centre, pieces[0].Ties),
            };
            var weights = Array.ConvertAll(equations.Terms, term => term.Weight.At(centre));
            var nominal = OneStep.Of(equations, rates.At(weights), quota);
            return (WithNominalRows(uncertainty, nominal), nominal);
        }
        catch (VanishingDivisorException vanishing)
        {
            throw DivisionByZero(vanishing.Factor);
        }
    }

    private static Product Product((Weight Factor, int Subject) product)
    {
        int[] Repeated(int sign) =>
            [.. product.Factor.Powers.SelectMany(power => Enumerable.Repeat(power.Variable, Math.Max(0, sign * power.Exponent)))];
        return new Product(product.Subject, Repeated(1), Repeated(-1));
    }

    /// <summary>The controller picks a regime by rounded values, so the true ones may be just outside it.</summary>
    private ParameterSet Widened(ParameterSet set) =>
        scheduling.Aggregate(set, (wider, j) => wider.With(j, Model.Regime.Widened(set.Box[j], 4)));

    /// <summary>One step as a sum of terms, over a set of values. It notes the products that they call for.</summary>
    private PartialStep Step(ParameterSet set)
    {
        var sampled = equations.SampleTime is null ? null : new SampledPatch(equations, Widened(set), quota);
        var terms = sampled?.Terms(quota)
            ?? [new Term(Weight.One, OneStep.Of(equations, equations.Terms[0].Rows, quota)), .. equations.Terms.Skip(1)];
        foreach (var term in terms)
        {
            var wanted = Indices.Where(equations.VariableCount + 1, j => term.Rows.Any(row => !row[j].IsZero))
                .Select(j => ProductFor(term, j));
            products.AddRange(wanted.OfType<(Weight, int)>().Where(product => IndexOf(product) < 0));
        }

        return products.Count <= Limits.Products
            ? new PartialStep(set, terms, sampled?.Remainder())
            : throw Limits.Exceeded("The measured values make too many different products with states", Limits.Products);
    }

    /// <summary>
    /// Null where no measured value is a plain factor of that column, or the column is not known to the controller.
    /// </summary>
    private (Weight Factor, int Subject)? ProductFor(Term term, int column) =>
        term.Weight.Part(scheduling.Contains) is { IsOne: false, Divisors: [] } factor
        && (column < equations.StateCount || column == equations.VariableCount)
            ? (factor, column == equations.VariableCount ? -1 : column)
            : null;

    private int IndexOf((Weight Factor, int Subject) product) =>
        products.FindIndex(other => other.Subject == product.Subject && other.Factor.Key == product.Factor.Key);

    private Regime Regime(PartialStep[] steps)
    {
        var (guards, values) = (scheduling.Pick(steps[0].Values.Box), Widened(steps[0].Values));
        Term Selecting(Weight weight, int place) => new(weight, [[.. products.Select((_, k) => (Rational)(k == place ? 1 : 0))]]);
        var factors = values.Enclose(
            [Selecting(Weight.One, -1), .. products.Select((product, k) => Selecting(product.Factor, k))], quota, out _);
        return factors.CornerCount <= Limits.Products
            ? new Regime(
                new Box([.. guards.Select(range => range.Low.ToDouble())], [.. guards.Select(range => range.High.ToDouble())]),
                scheduling.Pick(values.Box),
                Patch.Distinct(factors.Corners().Select(corner => corner[0])),
                Array.ConvertAll(steps, PatchOf))
            : throw Limits.Exceeded("The measured values that multiply have too many corners", Limits.Products);
    }

    /// <summary>
    /// Moves what the controller can work out into the products' columns. The weights that remain are unknown to it.
    /// </summary>
    private Patch PatchOf(PartialStep step)
    {
        var (n, terms) = (equations.StateCount, new List<Term>());
        Rational[] WithProducts(Rational[] row) => [.. row.Take(n), .. new Rational[products.Count], .. row.Skip(n)];
        Rational[][] RowsOf(Weight weight)
        {
            if (terms.Find(term => term.Weight.Key == weight.Key) is not { } term)
            {
                terms.Add(term =
                    new Term(weight, Array.ConvertAll(step.Terms[0].Rows, row => WithProducts(new Rational[row.Length]))));
            }

            return term.Rows;
        }

        RowsOf(Weight.One);
        foreach (var term in step.Terms)
        {
            quota.Spend(Quota.Step * n * equations.VariableCount / 4);
            foreach (var j in Indices.Where(equations.VariableCount + 1, j => term.Rows.Any(row => !row[j].IsZero)))
            {
                var (rows, column) = ProductFor(term, j) is { } product
                    ? (RowsOf(term.Weight.Part(k => !scheduling.Contains(k))), n + IndexOf(product))
                    : (RowsOf(term.Weight), j < n ? j : j + products.Count);
                for (var i = 0; i < n; i++)
                {
                    rows[i][column] += term.Rows[i][j];
                }
            }
        }

        var patch = Widened(step.Values).Enclose([.. terms], quota, out _);
        Array.ForEach(patch.Terms, term => CheckMagnitudes(patch.Range(term).Size, term.Rows));
        return step.Remainder is { } remainder ? patch with { Remainder = Array.ConvertAll(remainder, WithProducts) } : patch;
    }

    private static void CheckMagnitudes(Rational weight, Rational[][] rows) =>
        Limits.CheckMagnitude(weight * rows.Max(row => row.Max(Rational.Abs)), "An uncertain coefficient of the dynamics");

    private bool[] Varies(PartialStep[][] steps) =>
    [
        .. Enumerable.Range(0, equations.StateCount).Select(i => steps.SelectMany(some => some).Any(step =>
            step.Terms.Skip(1).Select(term => term.Rows[i]).Append(step.Remainder?[i] ?? [])
                .Any(row => row.Any(a => !a.IsZero)))),
    ];

    /// <summary>A certain row is the nominal one to its last bit, although a sampled patch has rounded its own.</summary>
    private Uncertainty WithNominalRows(Uncertainty uncertainty, Rational[][] nominal)
    {
        var n = equations.StateCount;
        Rational[] Own(Rational[] row, int i) =>
            uncertainty.Varies[i] ? row : [.. nominal[i].Take(n), .. new Rational[products.Count], .. nominal[i].Skip(n)];
        return uncertainty.WithRows((rows, isConstant) => isConstant ? [.. rows.Select(Own)] : rows, rows => rows) with
        {
            Stated = uncertainty.Stated,
        };
    }

    private ModelError DivisionByZero(Weight factor)
    {
        bool Has(Weight weight) => factor.Divisors is [var divisor]
            ? Array.Exists(weight.Divisors, own => own.Key == divisor.Key)
            : Array.Exists(weight.Powers, power => power.Exponent < 0 && factor.Variables.Contains(power.Variable));
        var names = string.Join(" and ", factor.Variables.Select(j => $"'{equations.Names[j]}'"));
        return new ModelError(
            Rules.Undefined,
            equations.TermLocations[Math.Max(0, Array.FindIndex(equations.Terms, term => Has(term.Weight)))],
            factor.Divisors is []
                ? $"This divides by {names}, whose range holds zero. Assume a range on one side of zero."
                : $"This divides by a sum with {names}, which may be zero within their ranges. Assume narrower ones.");
    }

    /// <summary>One step over some of the values, to within a remainder where it is sampled.</summary>
    private sealed record PartialStep(ParameterSet Values, Term[] Terms, Rational[][]? Remainder);
}
