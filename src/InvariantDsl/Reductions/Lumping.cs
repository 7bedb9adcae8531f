using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>
/// Takes all that uncertain matrices add to the nominal successor as one further disturbance per state. That needs no corners,
/// and so serves plants of any size, but forgets that the addition is small where the state and the input are.
/// </summary>
/// <remarks>The proof lumps over the table's own domain and inputs, beyond which the controller accepts nothing.</remarks>
internal static class Lumping
{
    /// <summary>Covers the true state, of which the controller is handed the nearest number.</summary>
    private static readonly Rational Rounding = new(1_000_001, 1_000_000);

    /// <summary>
    /// A certain problem that allows all the steps of this one; null where its regimes miss some of the states.
    /// </summary>
    /// <param name="problem">Uncertain or not.</param>
    /// <param name="states">Holds the states that a step starts from.</param>
    /// <param name="inputs">Boxes that hold its input.</param>
    public static Problem? Of(Problem problem, Box states, IEnumerable<Box> inputs)
    {
        if (problem.Uncertainty is not { } uncertainty)
        {
            return problem;
        }

        var ranges = uncertainty.Scheduling.Select((_, k) =>
            Interval.Around(uncertainty.Regimes.SelectMany(regime => new[] { regime.Ranges[k].Low, regime.Ranges[k].High })));
        if (!(uncertainty.Regimes[0] with { Ranges = [.. ranges] }).Covers(uncertainty.Scheduling.Pick(states.Exact())))
        {
            return null;
        }

        var boxes = inputs.Select(box => box.Exact()).ToList();
        Rational[] sizes =
        [
            .. states.Exact().Select(range => range.Size),
            .. problem.Inputs.Select((_, j) => boxes.Max(box => box[j].Size)),
            .. problem.Disturbances.Select((_, k) => problem.Assumed.Max(piece => piece.Bounds[k].Size)),
            1,
        ];
        var deviations = uncertainty.Regimes
            .SelectMany(regime => regime.Patches, (regime, patch) => Deviations(problem, regime, patch, sizes))
            .ToList();
        var varying = Indices.Where(problem.States.Length, i => uncertainty.Varies[i]);
        var added = Array.ConvertAll(varying, i => Rational.FromDouble((Rounding * deviations.Max(each => each[i])).RoundUp()));
        return (problem with { Uncertainty = null }).WithDisturbances(
            varying.Pick(problem.States),
            [.. problem.States.Select((_, i) => Array.ConvertAll(varying, state => (Rational)(state == i ? 1 : 0)))],
            Array.ConvertAll(added, most => new Interval(-most, most)));
    }

    /// <summary>Per state, the most by which a patch's successor differs from the nominal one.</summary>
    private static Rational[] Deviations(Problem problem, Regime regime, Patch patch, Rational[] sizes)
    {
        var (n, products, entries) = (problem.States.Length, problem.Uncertainty!.Products, patch.Entries());
        T[] WithoutProducts<T>(T[] row) => [.. row.Take(n), .. row.Skip(n + products.Length)];
        Rational Deviation(int i)
        {
            var (row, remainder) = (WithoutProducts(entries[i]), WithoutProducts(patch.Remainder[i]));
            for (var k = 0; k < products.Length; k++)
            {
                var column = products[k].Subject < 0 ? row.Length - 1 : products[k].Subject;
                row[column] =
                    row[column].Plus(entries[i][n + k].Times(Interval.Around(regime.Schedules.Select(point => point[k]))));
            }

            return problem.NominalRow(i)
                .Select((a, j) => (row[j].Plus(new Interval(-a, -a)).Size + remainder[j]) * sizes[j])
                .Aggregate((sum, term) => sum + term);
        }

        return [.. Enumerable.Range(0, n).Select(Deviation)];
    }
}
