using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Estimates from samples how much a plant's nonlinear terms cost over some ranges. It guides the choice of a
/// <see cref="Fitting"/> and words advice, and no proof rests on it.
/// </summary>
internal sealed class Bending
{
    /// <summary>The share of a range that one step of narrowing keeps.</summary>
    private const double Step = 0.8;

    private const int MostLevels = 40;

    /// <summary>
    /// A rest r that changes sides carries a state 2r²/a, at an acceleration a that other states have a claim on too.
    /// </summary>
    private const double Lag = 4;

    private static readonly double[] Prices = [0.03, 0.01, 0.003, 0.001, 3e-4, 1e-4, 1e-5];

    private readonly TruePlant plant;
    private readonly Tape tape;
    private readonly Rests rests;
    private readonly Bracket[] disturbances;
    private readonly double[][] affine;
    private readonly Rational[][] sums;
    private readonly int pairCount;
    private readonly Dictionary<string, Slant> slants = [];

    public Bending(TruePlant plant, CancellationToken cancellation)
    {
        // The reader has enclosed these equations within its limit of work, and sampling them takes far less.
        var quota = new Quota(long.MaxValue, cancellation);
        (this.plant, tape) = (plant, new Tape(quota));
        var results = tape.Load(plant);
        rests = new Rests(plant, tape, results, quota);
        affine = Array.ConvertAll(results, each =>
            Array.ConvertAll(tape.AffinePart(each, plant.VariableCount), a => a.ToDouble()));
        disturbances = Array.ConvertAll(new AssumedSignals(plant).Ranges, Bracket.Of);
        (pairCount, sums) = (plant.VariableCount - disturbances.Length, plant.InputSums());
    }

    /// <summary>
    /// Per state, from 0 to 1: how much of the controller's hold on it the rests take. They use up some of its greatest rate, and
    /// carry it through some of its range before the controller learns of it and whatever drives it has turned round.
    /// </summary>
    /// <param name="ranges">As a fitting has them.</param>
    /// <param name="isDisturbed">Whether the model's own disturbances count too, which take more of a narrower range.</param>
    public double[] Shares(Box ranges, bool isDisturbed = false)
    {
        var (box, n) = (Brackets(ranges), affine.Length);
        var (rows, spreads) = (Array.ConvertAll(affine, row => (double[])[.. row]), new double[n]);
        foreach (var (curve, column) in rests.All)
        {
            var fit = Fit(curve, ranges);
            foreach (var i in Indices.Where(n, i => !column[i].IsZero))
            {
                var weight = column[i].ToDouble();
                spreads[i] += Math.Abs(weight) * fit.Sampled.Radius;
                for (var axis = 0; axis < fit.Slopes.Length; axis++)
                {
                    foreach (var (own, variable) in tape.TermsOf(curve.Leaves[axis]))
                    {
                        rows[i][tape[variable].Variable] += weight * fit.Slopes[axis] * own.ToDouble();
                    }
                }
            }
        }

        double Rise(int i, int j) => rows[i][j] - (i == j && plant.Limits.SampleTime is null ? 1 : 0);
        double Slope(int i, int j) => Math.Abs(Rise(i, j));
        var bounded = Indices.Where(pairCount, j => box[j].Size < 1e60);
        double Rate(int i)
        {
            double[] own = [.. rows[i].Skip(n).Take(pairCount - n)];
            double Steered(double[] row) =>
                row.Select((a, j) => box[n + j].Size < 1e60 ? Math.Abs(a) * box[n + j].Radius : 0).Sum();

            // Inputs that act through a sum can do no more than its range allows.
            var through = sums.Select(sum => Array.ConvertAll(sum, a => a.ToDouble())).Select((sum, k) =>
                own.Zip(sum, (a, b) => a * b).Sum() / sum.Sum(a => a * a) is var factor
                    ? (Math.Abs(factor) * (ranges.High[pairCount + k] - ranges.Low[pairCount + k]) / 2)
                        + Steered([.. own.Zip(sum, (a, b) => a - (factor * b))])
                    : 0);
            var drivers = bounded.Where(j => j < n && !(j == i && Rise(i, i) > 0));
            return drivers.Sum(j => Slope(i, j) * box[j].Radius) + through.Append(Steered(own)).Min();
        }

        double[] rates = [.. rows.Select((_, i) => Rate(i))];
        double Share(double spread, int i)
        {
            var turning = Enumerable.Range(0, n).Sum(j => Slope(i, j) * rates[j]);
            var isDirect = bounded.Any(j => j >= n && rows[i][j] != 0) || turning == 0;
            var delay = (2 * (plant.Limits.SampleTime?.ToDouble() ?? 1)) + (isDirect ? 0 : Lag * spread / turning);
            return spread / (spread + (rates[i] / (1 + (delay * rates[i] / box[i].Radius))));
        }

        double Pushed(int i) => isDisturbed ? disturbances.Select((range, k) => Slope(i, pairCount + k) * range.Radius).Sum() : 0;
        return [.. spreads.Select((spread, i) => spread > 0 ? Share(spread + Pushed(i), i) : 0)];
    }

    /// <summary>
    /// Ever narrower ranges. Each makes least a cost that is about the sum of the squared shares, at a falling price for every
    /// step of narrowing.
    /// </summary>
    /// <param name="whole">Those that are stated.</param>
    /// <param name="kept">What they close in on.</param>
    public IEnumerable<Box> Narrowings(Box whole, Box kept)
    {
        var levels = new int[whole.Low.Length];
        var free = Indices.Where(levels.Length, j =>
            (j >= pairCount || rests.Variables.Contains(j)) && kept.High[j] - kept.Low[j] < whole.High[j] - whole.Low[j]);
        Box Ranges() => Narrowed(whole, kept, j => Enumerable.Repeat(Step, levels[j]).Aggregate(1.0, (a, b) => a * b));
        foreach (var price in Prices)
        {
            double Cost() => (price * levels.Sum())
                + Shares(Ranges(), isDisturbed: true).Sum(share => share * share / (1 + 1e-12 - (share * share)));
            var (before, least) = (levels.ToArray(), Cost());
            bool Moves(int j, int by)
            {
                levels[j] += by;
                var cost = levels[j] is >= 0 and <= MostLevels ? Cost() : least;
                (levels[j], var isLess, least) = cost < least ? (levels[j], true, cost) : (levels[j] - by, false, least);
                return isLess;
            }

            for (var sweep = 0; sweep < MostLevels && Array.FindAll(free, j => Moves(j, 1) || Moves(j, -1)) is [_, ..]; sweep++)
            {
            }

            if (!levels.SequenceEqual(before))
            {
                yield return Ranges();
            }
        }
    }

    /// <summary>Per range, how much the rests shrink where it alone is cut in four, each beside the range of its state.</summary>
    public double[] Reliefs(Box ranges)
    {
        var box = Brackets(ranges);
        double Weight(Rest rest) => rest.Column.Select((a, i) => a.IsZero ? 0 : Math.Abs(a.ToDouble()) / box[i].Radius).Max();
        double Size(Box within) => rests.All.Sum(rest => Weight(rest) * Fit(rest.Curve, within).Sampled.Radius);
        double Quarter(int j, int part)
        {
            double[] Sides(double[] own, int cut) =>
                [.. own.Select((side, k) => k == j ? ranges.Low[j] + (cut * (ranges.High[j] - ranges.Low[j]) / 4) : side)];
            return Size(new(Sides(ranges.Low, part), Sides(ranges.High, part + 1)));
        }

        double Relief(int j) => Size(ranges) - Enumerable.Range(0, 4).Average(part => Quarter(j, part));
        return [.. ranges.Low.Select((_, j) => j < pairCount && rests.Variables.Contains(j) ? Math.Max(0, Relief(j)) : 0)];
    }

    /// <summary>Each side moves towards that of a box that is kept, to a share of its distance from it.</summary>
    private static Box Narrowed(Box ranges, Box kept, Func<int, double> share)
    {
        double[] Sides(double[] own, double[] inner) =>
            [.. own.Select((side, j) => share(j) == 1 ? side : inner[j] + (share(j) * (side - inner[j])))];
        return new(Sides(ranges.Low, kept.Low), Sides(ranges.High, kept.High));
    }

    /// <summary>
    /// The term that strays furthest in the equation that suffers most; and the variable whose range matters most to it.
    /// </summary>
    public (string Term, Location Place, int Variable) Costliest(Box ranges)
    {
        var shares = Shares(ranges);
        var state = Array.IndexOf(shares, shares.Max());
        var quota = new Quota(long.MaxValue, CancellationToken.None);
        var terms = from rest in rests.All
                    from term in tape.TermsOf(rest.Curve.Result)
                    let curve = new Curve(plant, tape, term.Operand, quota)
                    let weight = Rational.Abs(rest.Column[state] * term.Weight).ToDouble()
                    orderby weight * Fit(curve, ranges).Sampled.Radius descending
                    select curve;
        var worst = terms.First();
        double[] middle = [.. ranges.Low.Zip(ranges.High, (low, high) => (low + high) / 2)];
        double Left(int j) => Fit(worst, Narrowed(ranges, new(middle, middle), k => k == j ? Step : 1)).Sampled.Radius;
        var variable =
            tape.VariablesOf(worst.Result).OrderBy(j => j < pairCount ? Left(j) : double.MaxValue).DefaultIfEmpty(state).First();
        return (Faults.Quoted(plant, tape, worst.Result), tape.PlaceOf(worst.Result), variable);
    }

    /// <summary>Of the variables, and 1.</summary>
    private Bracket[] Brackets(Box ranges) =>
        [.. ranges.Low.Zip(ranges.High, (low, high) => new Bracket(low, high)).Take(pairCount), .. disturbances, 1];

    /// <summary>Between its modes a switched plant need have no value, and there it counts as straight.</summary>
    private Slant Fit(Curve curve, Box ranges)
    {
        var box = Brackets(ranges);
        Bracket Sum(Rational[] row)
        {
            var place = pairCount + Array.FindIndex(sums, sum => sum.SequenceEqual(row.Skip(affine.Length).Take(sum.Length)));
            var plain = Bracket.Dot(Array.ConvertAll(row, Bracket.Of), box);
            var own =
                place < pairCount ? plain : new Bracket(ranges.Low[place], ranges.High[place]) + Bracket.Of(row[row.Length - 1]);
            return own.Radius < plain.Radius ? own : plain;
        }

        var leaves = rests.LeafBox(curve, box, Sum);
        var ends = leaves.SelectMany(range => new[] { range.Low, range.High }).Select(BitConverter.DoubleToInt64Bits);
        var key = $"{curve.Result} {string.Join(" ", ends)}";
        try
        {
            return slants.TryGetValue(key, out var known) ? known : slants[key] = Slant.Of(curve, leaves);
        }
        catch (UndefinedCurveException)
        {
            return slants[key] = new(new double[leaves.Length], default);
        }
    }
}
