using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>Where a proved set says less of the real plant than its model's reader might think.</summary>
internal static class TrueRemarks
{
    public static IEnumerable<Diagnostic> On(SystemModel model, MethodFigures figures)
    {
        var problem = model.Problem!;
        if (figures.Fitting is { } fitting && Narrowed(problem.TruePlant!, fitting) is [_, ..] ranges)
        {
            yield return Rules.RangeNarrowed.At(
                model.MethodLocation,
                "The equations bend too much over the stated ranges, so the controller keeps within "
                + $"{string.Join(" and ", ranges)}. State tighter limits to choose the ranges yourself.");
        }

        if (problem.SampleTime is not null && problem.TruePlant?.IsAlways != true && !problem.SafeStates.IsConvex)
        {
            foreach (var notice in Crossing(model).Take(1))
            {
                yield return notice;
            }
        }
    }

    private static List<string> Narrowed(TruePlant plant, Fitting fitting)
    {
        var (stated, (low, high)) = (Fitting.Whole(plant).Ranges, fitting.Ranges);
        string Sum(Rational[] row) => string.Join(" + ", row.Zip(plant.Limits.Inputs, (weight, name) => (weight, name))
            .Where(term => !term.weight.IsZero)
            .Select(term => term.weight == Rational.One ? term.name : $"{NumberText.Text(term.weight.ToDouble())}*{term.name}"));
        return
        [
            .. plant.Limits.States.Concat(plant.Limits.Inputs).Concat(plant.InputSums().Select(Sum))
                .Select((name, j) => $"{name} in [{NumberText.Text(low[j])}, {NumberText.Text(high[j])}]")
                .Where((_, j) => low[j] > stated.Low[j] || high[j] < stated.High[j]),
        ];
    }

    /// <summary>
    /// A step may start clear of one wall and end clear of another. Each end is at most half of it from the worst.
    /// </summary>
    private static IEnumerable<Diagnostic> Crossing(SystemModel model)
    {
        var problem = model.Problem!;
        var n = problem.States.Length;
        var box = Box.Around([
            .. problem.StateBounds, .. problem.InputBounds(),
            .. problem.Disturbances.Select((_, k) => Interval.Around(problem.Assumed.SelectMany(piece =>
                new[] { piece.Bounds[k].Low, piece.Bounds[k].High }))),
            new(1, 1),
        ]);
        double[][] changes =
        [
            .. Enumerable.Range(0, n).Select(i => Array.ConvertAll(problem.NominalRow(i), a => a.ToDouble())
                .Select((a, j) => problem.Disturbances.Contains(problem.States[i]) ? 0 : a - (i == j ? 1 : 0)).ToArray()),
        ];
        (double Depth, int State) Reach(HalfSpace wall)
        {
            var lead = Array.FindIndex(wall.Normal, a => !a.IsZero);
            var normal = Array.ConvertAll(wall.Normal, a => a.IsZero ? 0 : (a / Rational.Abs(wall.Normal[lead])).ToDouble());
            var row = changes[0].Select((_, j) => changes.Select((change, i) => normal[i] * change[j]).Sum());
            var depth = row.Select((a, j) => a * (a > 0 ? box.High[j] : box.Low[j])).Sum() / 2;
            return (depth, lead);
        }

        return from limit in model.LimitLines
               where limit.Limit is AnyOf
               from reach in limit.Limit.Rows().Select(Reach)
               where reach.Depth > 0
               orderby reach.Depth descending
               select Rules.CrossesBetweenSamples.At(
                   new Location(limit.Line, 1, 0),
                   "The promise is about the samples. Between them the plant can cut into an obstacle, by up to "
                   + (reach.Depth < 1e50
                       ? $"about {NumberText.Text(NumberText.Rounded(reach.Depth, 2))} in '{problem.States[reach.State]}'"
                       : "half of what it travels in one")
                   + ". Add the line 'guarantee always' to keep clear at every instant.");
    }
}
