using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Language;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>
/// Each random plant's enclosure against its true steps, which the test works out from its own copy of the equations.
/// </summary>
public class EnclosureSweepTests(ITestOutputHelper output)
{
    /// <summary>Far more than the integration loses on smooth equations, and far less than any rest.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>INVARIANT_SWEEP=10000 checks that many of each kind.</summary>
    private static readonly int? Wanted =
        int.TryParse(Environment.GetEnvironmentVariable("INVARIANT_SWEEP"), out var count) ? count : null;

    [Theory]
    [InlineData(false, false, 400)]
    [InlineData(true, false, 200)]
    [InlineData(true, true, 100)]
    public void Every_true_step_is_enclosed_and_half_the_bound_would_not_do(bool isContinuous, bool isAlways, int count)
    {
        var uses = Enumerable.Range(0, Wanted ?? count).AsParallel()
            .Select(seed => Use(new RandomEquations(seed, isContinuous, isAlways), new Random(seed)))
            .ToList();
        var enclosed = uses.OfType<double>().Order().ToList();
        var caught = enclosed.Count(use => use > 0.5);
        output.WriteLine(
            $"{enclosed.Count} of {uses.Count} enclosed; half the bound fails on {caught}");
        Assert.InRange(enclosed.Count, 0.85 * uses.Count, uses.Count);
        Assert.InRange(caught, 0.75 * enclosed.Count, enclosed.Count);
    }

    /// <summary>
    /// A sum of inputs and its opposite are each taken as a free argument, though only together they make the root's.
    /// </summary>
    [Theory]
    [InlineData("a + 0.75*b")]
    [InlineData("-a - 0.75*b")]
    public void The_absolute_value_of_a_sum_of_inputs_is_enclosed_on_either_side(string sum)
    {
        var text = $"state x\ninput a, b\nnext x = sqrt(abs({sum}))\nrequire abs(x) <= 2 and a in [0.5, 1] and b in [0.3, 1]";
        var row = Rounded(Solving.Read(text).Problem.NominalRow(0));
        double Rest(double a, double b) => Math.Sqrt(a + (0.75 * b)) - (row[1] * a) - (row[2] * b) - row[^1];
        Assert.InRange(Enumerable.Range(0, 11).Max(k => Math.Abs(Rest(0.5 + (0.05 * k), 0.3 + (0.07 * k)))) / row[3], 0.5, 1);
    }

    /// <summary>The greatest share of the bound that a true step takes; null where the plant has no bound.</summary>
    private static double? Use(RandomEquations plant, Random random)
    {
        var model = ModelReader.Read(plant.Text);
        if (model.Problem is not { TruePlant: { } written } problem)
        {
            Assert.All(model.Diagnostics.Where(each => each.Rule.Severity == Severity.Error), error =>
                Assert.True(error.Rule == Rules.TooStiff || error.Rule == Rules.OverLimit, error.Message + "\n" + plant.Text));
            return null;
        }

        var whole = Fitting.Whole(written);
        var (low, high) = (whole.Ranges.Low.Select(side => 0.7 * side), whole.Ranges.High.Select(side => 0.8 * side));
        problem = random.Next(8) switch
        {
            0 => TrueDynamics.Enclose(written, whole with { Cuts = [[0.2], [], [], [-0.1]] }, default),
            1 when written.Limits.Admissible is [_] =>
                TrueDynamics.Enclose(written, whole with { Ranges = new([.. low], [.. high]) }, default),
            _ => problem,
        };
        var steps = problem.Uncertainty?.Regimes.Select(regime => regime.Patches.Select(patch => patch.Terms[0].Rows))
            ?? problem.Admissible.Select(_ => new[] { new[] { problem.NominalRow(0), problem.NominalRow(1) } });
        var modes = steps.Select(branches => branches.Select(rows => Array.ConvertAll(rows, Rounded)).ToArray()).ToArray();
        var (states, most) = (Box.Around(problem.StateBounds), 0.0);
        for (var trial = 0; trial < (plant.Time > 0 ? 40 : 150); trial++)
        {
            double Draw(double from, double to) =>
                random.Next(3) == 0 ? from + (random.NextDouble() * (to - from)) : random.Next(2) == 0 ? from : to;
            var mode = random.Next(modes.Length);
            var (piece, inputs) = (problem.Admissible[mode], Box.Around(problem.Admissible[mode].Bounds));
            double[] pair = [.. states.Low.Zip(states.High, Draw), .. inputs.Low.Zip(inputs.High, Draw)];
            for (var k = 0; k < 20 && !Holds(new AllOf(piece.Rows), pair, 0); k++)
            {
                pair = [.. states.Low.Zip(states.High, Draw), .. inputs.Low.Zip(inputs.High, Draw)];
            }

            // The enclosure speaks of the steps all of whose successors keep the limits.
            var (w, change) = (Draw(-1, 1), plant.IsAlways ? random.NextDouble() * 1.5 : 2);
            var successors = Array.ConvertAll(modes[mode], rows => new Successors(rows, pair, plant.IsAlways ? null : w));
            var isKept = successors.All(each => problem.SafeStates.Conjuncts().OfType<HalfSpace>()
                .All(row => each.Support(Rounded(row.Normal)) <= row.Offset.ToDouble()));
            if (Holds(new AllOf(piece.Rows), pair, 0) && (isKept || plant.Time == 0))
            {
                var path = plant.Path(pair, share => share < change ? w : -w);
                var use = successors.Min(each => each.Use(path[^1]));
                Assert.True(use <= 1, $"From {string.Join(", ", pair)} the step takes {use} of the bound.\n{plant.Text}");
                most = Math.Max(most, use);
                var areEndsSafe = plant.IsAlways && Holds(problem.FirstStates ?? problem.SafeStates, pair, 0)
                    && Holds(problem.SafeStates, path[^1], 0);
                Formula stated = written.Limits.SafeStates, joint =
                    new AnyOf([.. written.Limits.Admissible.Select(each => new AllOf(each.Rows))]);
                Assert.True(
                    !areEndsSafe
                        || path.TrueForAll(at => Holds(stated, at, Tolerance) && Holds(joint, [.. at, .. pair[2..]], Tolerance)),
                    $"From {string.Join(", ", pair)} the path breaks a limit.\n{plant.Text}");
            }
        }

        return most > 0 ? most : null;
    }

    private static double[] Rounded(Rational[] row) => Array.ConvertAll(row, entry => entry.ToDouble());

    private static bool Holds(Formula formula, double[] point, double tolerance) => formula switch
    {
        HalfSpace row => row.Normal.Zip(point, (a, z) => a.ToDouble() * z).Sum() <= row.Offset.ToDouble() + tolerance,
        AllOf all => all.Parts.All(part => Holds(part, point, tolerance)),
        _ => ((AnyOf)formula).Parts.Any(part => Holds(part, point, tolerance)),
    };

    /// <summary>What one step's rows allow: a planar zonotope, whose sides are across its generators.</summary>
    private sealed class Successors
    {
        private readonly double[] centre;
        private readonly double[][] generators;

        public Successors(double[][] rows, double[] pair, double? held)
        {
            centre = Array.ConvertAll(rows, row => row.Zip(pair, (a, z) => a * z).Sum() + (row[4] * (held ?? 0)) + row[^1]);
            generators = [.. Enumerable.Range(4, rows[0].Length - 5).Select(j => new[] { rows[0][j], rows[1][j] })];
            Free = held is null ? generators : generators[1..];
            Held = held is null ? [0, 0] : [rows[0][4] * held.Value, rows[1][4] * held.Value];
        }

        private double[][] Free { get; }

        private double[] Held { get; }

        /// <summary>Under every disturbance.</summary>
        public double Support(double[] normal) =>
            Dot(normal, centre) - Dot(normal, Held) + generators.Sum(each => Math.Abs(Dot(normal, each)));

        /// <summary>How far the free generators must be scaled to reach a point.</summary>
        public double Use(double[] point) =>
            Free.Select(each => new[] { -each[1], each[0] }).Append([1, 0]).Append([0, 1])
                .Where(normal => normal.Any(a => a != 0))
                .Select(normal => Array.ConvertAll(normal, a => a / normal.Sum(Math.Abs)))
                .Max(normal => Math.Abs(
                    Dot(normal, point) - Dot(normal, centre)) / (Tolerance + Free.Sum(each => Math.Abs(Dot(normal, each)))));

        private static double Dot(double[] a, double[] b) => (a[0] * b[0]) + (a[1] * b[1]);
    }
}
