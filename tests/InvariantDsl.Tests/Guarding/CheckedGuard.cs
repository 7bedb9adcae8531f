using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Guarding;

/// <summary>A fresh guard whose every answer is held to what the manual says of it.</summary>
internal sealed class CheckedGuard(IController runner)
{
    public static readonly double[] Awkward =
    [
        double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, -double.MaxValue, float.MaxValue,
        -float.MaxValue, 1e120, -1e60, 1e30, -1e17, 1e9, double.Epsilon, float.Epsilon, 0, -0.0,
    ];

    private readonly double[] memory = new double[runner.GuardLength];

    public Outcome Filter(double[] x, double[] desired, double[] u)
    {
        var outcome = runner.Filter(x, desired, u, memory);
        var where = $" at x = {string.Join(" ", x)}, desired = {string.Join(" ", desired)}, u = {string.Join(" ", u)}";
        Assert.True(u.All(double.IsFinite), "not finite" + where);
        Assert.True(runner.Depth(x) > 0 == runner.Contains(x), "the depth has the wrong sign" + where);
        Assert.True(outcome == Outcome.Recovering || runner.IsSafe(x, u), "not safe" + where);
        Assert.True(outcome != Outcome.Recovering || !runner.Contains(x), "recovering inside" + where);
        Assert.True(outcome != Outcome.Passed || u.Zip(desired, (a, b) => (float)a == (float)b).All(same => same), "altered" + where);
        Assert.True(outcome != Outcome.Corrected || !u.SequenceEqual(desired), "not corrected" + where);
        return outcome;
    }

    public bool TryFilter(double[] x, double[] desired, double[] u) => Filter(x, desired, u) != Outcome.Recovering;

    /// <summary>Calls with states near and far, and with vast values and no numbers; each input must keep its plain limits.</summary>
    public void Abuse(Problem problem, Composition controller, double[] inside, Random random)
    {
        var (limits, u) = (Box.Around(problem.InputBounds()), new double[problem.Inputs.Length]);
        var relaxed = (controller.Figures.Delta ?? 0) + 1e-6;
        double[] Spoil(double[] v) => Array.ConvertAll(v, a => random.Next(v.Length + 1) < 1
            ? random.GetItems(Awkward, 1)[0]
            : a + (Math.Pow(10, random.Next(-3, 3)) * (random.NextDouble() - 0.5)));
        for (var call = 0; call < 20; call++)
        {
            Filter(Spoil(inside), Spoil(u), u);
            Assert.All(u, (value, j) => Assert.InRange(value, limits.Low[j] - relaxed, limits.High[j] + relaxed));
        }

        Filter(inside, Spoil(u), u);
    }
}
