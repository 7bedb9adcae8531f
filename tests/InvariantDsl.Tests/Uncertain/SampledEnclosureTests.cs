using InvariantDsl.Dynamics.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Uncertain;

/// <summary>Each true step must be in the hull of the corners' steps, to within the remainder.</summary>
public class SampledEnclosureTests
{
    private const string Limits = "state p, v\ninput f\nrequire abs([p; v; f]) <= 1\nder p = v\n";

    /// <summary>Against a plain integration of the equations, which shares nothing with the reader.</summary>
    [Fact]
    public void Random_plants_are_enclosed_at_and_between_their_extremes()
    {
        var random = new Random(1);
        for (var seed = 0; seed < 40; seed++)
        {
            var system = new RandomUncertainSystem(seed);
            var problem = Solving.Read(system.Text).Problem;
            var enclosure = problem.Uncertainty is null ? null : new Corners(problem);
            for (var sample = 0; sample < 100 && enclosure is { IsListed: true }; sample++)
            {
                var (x, u, p) = (Any(system.States, random), Any(system.Inputs, random), system.AnyValues(random));
                var (w, direction) = (0.05 * Any(1, random)[0], Any(system.States, random));
                var truth = direction.Zip(system.Next(x, u, w, p), (a, b) => a * b).Sum();
                var (most, remainder) = enclosure.Support(direction, system.Seen(x, p), u, [w]);
                Assert.True(truth <= most + remainder + 1e-11, $"Seed {seed}: {truth} > {most} + {remainder}\n{system.Text}");
            }
        }
    }

    /// <summary>
    /// Slow sampling, a fast oscillation, a stiff mode, an unstable one, and weights that a simplex ties together.
    /// </summary>
    [Theory]
    [InlineData("sample 1\ndisturbance m, c\nder v = (f - c*v)/m\nassume m in [0.5, 4] and c in [0, 2]")]
    [InlineData("sample 0.2\ndisturbance k\nder v = f - k*p\nassume k in [50, 150]")]
    [InlineData("sample 0.1\ndisturbance lag\nder v = (f - v)/lag\nassume lag in [1e-4, 1e-2]")]
    [InlineData("sample 0.3\nmeasured g\nder v = g*p + f/g\nassume g in [2, 20]")]
    [InlineData("sample 0.5\ndisturbance a, b\nder v = f - a*(4*p + v) - b*(p + 3*v)\nassume [a; b] >= 0 and a + b <= 1")]
    public void Awkward_plants_are_enclosed_by_a_remainder_that_is_needed(string lines)
    {
        var (problem, random) = (Solving.Read(Limits + lines).Problem, new Random(1));
        var (enclosure, piece, used) = (new Corners(problem), problem.Assumed[0], 0.0);
        var measured = problem.States.Length - 2;
        for (var sample = 0; sample < 150; sample++)
        {
            var w = Array.ConvertAll(piece.Bounds, range => range.Low + ((range.High - range.Low) * random.Next(33) / 32));
            var rows = ParameterSet.Holds(w, piece.Rows) ? StatedStep.At(problem, [0, 0, .. w.TakeLast(measured)], w) : null;
            for (var trial = 0; trial < 40 && rows is not null; trial++)
            {
                double[] x = [.. Any(2, random), .. w.TakeLast(measured).Select(a => a.ToDouble())];
                double[] u = Any(1, random), direction = Any(2, random), z = [.. x, .. u, .. new double[w.Length], 1];
                var truth = direction.Select((g, i) => g * rows[i].Zip(z, (a, b) => a.ToDouble() * b).Sum()).Sum();
                var (most, remainder) = enclosure.Support(direction, x, u, []);
                Assert.InRange(truth, double.MinValue, most + remainder + 1e-13);
                used = Math.Max(used, (truth - most) / remainder);
            }
        }

        Assert.InRange(used, 1e-4, 1);
    }

    [Fact]
    public void An_uncertain_input_gain_alone_leaves_no_remainder_but_for_rounding()
    {
        var problem = Solving.Read(Limits + "sample 0.5\ndisturbance m\nder v = f/m - v\nassume m in [1, 10]").Problem;
        var patch = Assert.Single(Assert.Single(problem.Uncertainty.Regimes).Patches);
        Assert.Equal(2, patch.CornerCount);
        Assert.All(patch.Remainder.SelectMany(row => row), entry => Assert.InRange(entry.ToDouble(), 0, 1e-11));
    }

    [Fact]
    public void A_value_and_its_reciprocal_lie_in_the_triangle_of_the_chord_and_the_tangents()
    {
        Weight[] weights = [Weight.Of(0), new([new Power(0, -1)], [])];
        var points = ControlPoints.Of(weights, [new Interval(1, 4)], new(1_000_000, default), out var areValues);
        Assert.Equal(["1 1", "8/5 2/5", "4 1/4"], points.Select(point => string.Join(" ", point)));
        Assert.False(areValues);
    }

    [Fact]
    public void The_vertices_of_a_flat_and_degenerate_polytope_are_all_found()
    {
        HalfSpace sum = new([1, 1, 1], 1), diagonal = new([1, -1, 0], 0);
        var vertices =
            ExactVertices.Of([new(0, 1), new(0, 1), new(0, 1)], [sum, sum.Flipped(), diagonal], new(1_000_000, default));
        Assert.Equal(
            ["0 0 1", "0 1 0", "1/2 1/2 0"], vertices.Select(point => string.Join(" ", point)).Order(StringComparer.Ordinal));
    }

    private static double[] Any(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private sealed class Corners(Problem problem)
    {
        private readonly Dictionary<Patch, double[][][]> known = [];

        public bool IsListed => problem.Uncertainty.CanBeListed;

        /// <summary>The farthest corner's successor in a direction, and what the remainder adds to that.</summary>
        public (double Most, double Remainder) Support(double[] direction, double[] x, double[] u, double[] w)
        {
            var (products, scheduling, regimes, _) = problem.Uncertainty;
            var regime = regimes.First(each =>
                scheduling.Select((j, k) => each.Guards.Low[k] <= x[j] && x[j] <= each.Guards.High[k]).All(b => b));
            double[] z = [.. x, .. products.Select(product => product.At(x)), .. u, .. w,
                .. new double[problem.Disturbances.Length - w.Length], 1];
            double Form(double[][] rows, Func<double, double> each) =>
                direction.Select((g, i) => rows[i].Zip(z, (a, b) => a * each(g * b)).Sum()).Sum();
            return regime.Patches
                .Select(patch => (Of(patch).Max(rows => Form(rows, a => a)), Form(Rounded(patch.Remainder), Math.Abs)))
                .MaxBy(bound => bound.Item1 + bound.Item2);
        }

        private static double[][] Rounded(Rational[][] rows) => [.. rows.Select(row => row.Select(a => a.ToDouble()).ToArray())];

        private double[][][] Of(Patch patch) =>
            known.TryGetValue(patch, out var corners) ? corners : known[patch] = [.. patch.Corners().Select(Rounded)];
    }
}
