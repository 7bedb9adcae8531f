using System.Globalization;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.EndToEnd;

/// <summary>Holds a controller to what the manual promises, with the model's text as the only truth.</summary>
internal sealed class Examiner(TextPlant plant, Composition controller, SystemModel model, Random random)
{
    private static readonly double[] Sizes = [0.3, 1, 1, 2, 4, 8, 300];
    private static readonly double[] Wild =
        [double.NaN, double.PositiveInfinity, double.NegativeInfinity, 1e300, -1e30, 1e12, 5e-324];

    private readonly IController runner = CompositionRunner.For(controller, model);
    private readonly double[] reach = controller.Figures.ReachOf(model.Problem);

    /// <summary>How many states inside the set were found to fly from.</summary>
    public int Flights { get; private set; }

    /// <summary>The first broken promise, if any.</summary>
    public string Refutation()
    {
        var inside = Enumerable.Range(0, 3000).Select(_ => AnyState(0)).Where(x => runner.Contains(x)).Take(8).ToList();
        var edges = inside.ConvertAll(x => Edge(state => runner.Contains(state), x));
        Flights = edges.Count;
        var anywhere = Enumerable.Range(0, 60)
            .Select(k => AnyState(k % 2 == 0 ? 0 : Math.Pow(10, 0.5 - (4 * random.NextDouble()))));
        var misread = inside.Select(x => plant.Told(x, random, random.NextDouble()));
        return anywhere.Concat(misread).Concat(edges).Select(Ask)
            .Concat(edges.Select(x => Fly(x, isGuarded: false)))
            .Concat(edges.Concat(inside.Take(2)).Select(x => Fly(x, isGuarded: true)))
            .Concat(edges.Select(BeyondMinimal))
            .FirstOrDefault(fault => fault is not null);
    }

    private static string Fault(string what, params double[][] vectors) =>
        string.Join(" | ", vectors.Select(vector => string.Join(", ", vector)).Prepend(what));

    /// <summary>At a state that may be anywhere.</summary>
    private string Ask(double[] x)
    {
        var (isIn, depth) = (runner.Contains(x), runner.Depth(x));
        var fault =
            isIn && plant.IsOutOfRange(x) ? "Contains accepts a measured value out of range"
            : isIn && plant.BrokenBy(Rounded(x)) is { } limit ? $"Contains accepts a state that breaks {limit}"
            : !(isIn ? depth >= 0 : depth <= 0) ? $"Contains is {isIn} at a depth of {depth}"
            : null;
        return fault is not null ? Fault(fault, x) : plant.InputCount > 0 ? AskFilter(x) ?? AskIntervals(x) ?? AskGuard(x) : null;
    }

    private string AskFilter(double[] x)
    {
        var (desired, u) = (AnyInput(), new double[plant.InputCount]);
        if (!runner.TryFilter(x, desired, u))
        {
            var hasSafeInput = runner.Contains(x) || runner.IsSafe(x, desired);
            return hasSafeInput ? Fault("TryFilter refuses", x, desired) : Inadmissible(u, x, desired);
        }

        // The last true state at which the input passes is where a condition would be misread.
        return !runner.IsSafe(x, u) ? Fault("IsSafe refuses what TryFilter gave", x, desired, u)
            : runner.IsSafe(x, desired) && !u.SequenceEqual(desired) ? Fault("TryFilter alters a safe input", x, desired, u)
            : Unsafe(x, u) ?? Unsafe(Edge(state => runner.IsSafe(state, u), x), u);
    }

    private string AskIntervals(double[] x)
    {
        double[] low = new double[runner.MaxIntervalCount], high = [.. low];
        var count = plant.InputCount == 1 ? runner.GetSafeIntervals(x, low, high) : 0;
        return plant.InputCount == 1 && count == 0 && runner.Contains(x)
            ? Fault("There is no interval", x)
            : low[..count].Concat(high[..count])
                .Select(end => runner.IsSafe(x, [end]) ? Unsafe(x, [end]) : Fault("IsSafe refuses an interval's end", x, [end]))
                .FirstOrDefault(fault => fault is not null);
    }

    private string AskGuard(double[] x) => Guarded(x, AnyInput(), new double[plant.InputCount], new double[runner.GuardLength]);

    private string Guarded(double[] x, double[] desired, double[] u, double[] guard) =>
        runner.Filter(x, desired, u, guard) switch
        {
            Outcome.Recovering when runner.Contains(x) => Fault("The guard is recovering inside the set", x, desired),
            Outcome.Recovering => Inadmissible(u, x, desired),
            Outcome.Passed when !u.SequenceEqual(Rounded(desired)) => Fault("The guard passed another input", x, desired, u),
            var outcome => Inadmissible(u, x, desired) ?? (Unsafe(x, u) is { } fault ? $"{outcome} by the guard: {fault}" : null),
        };

    /// <summary>The guard is now and then handed nonsense, which must not spoil it.</summary>
    private string Fly(double[] x, bool isGuarded)
    {
        var (u, desired) = (new double[plant.InputCount], AnyInput());
        var memory = new double[isGuarded ? runner.GuardLength : runner.PlanLength];
        for (var step = 0; step < 20 && !IsBeyondReach(x); step++)
        {
            desired = step % 5 == 0 ? AnyInput() : desired;
            var fault = u.Length == 0 ? Unsafe(x, u)
                : isGuarded ? (step % 4 == 3 ? Confuse(x, memory) : null) ?? Guarded(x, desired, u, memory)
                : runner.TryFilter(x, desired, u, memory) ? Unsafe(x, u)
                : Fault("TryFilter refuses in flight", x, desired);
            if (fault is not null)
            {
                return $"At step {step}: {fault}";
            }

            x = Successor(x, u);
        }

        return null;
    }

    private string Confuse(double[] x, double[] guard)
    {
        double[] Spoilt(double[] values) => Array.ConvertAll(values, value => random.Next(3) == 0 ? Pick(Wild) : value);
        var (state, desired, u) = (random.Next(3) == 0 ? x : Spoilt(x), Spoilt(AnyInput()), new double[plant.InputCount]);
        return Guarded(state, desired, u, guard);
    }

    /// <summary>Of an input that was called safe.</summary>
    private string Unsafe(double[] x, double[] u)
    {
        if (plant.BrokenBy(x, u) is { } broken)
        {
            return Fault($"The input breaks {broken}", x, u);
        }

        foreach (var next in Enumerable.Range(0, 6).Select(_ => Successor(x, u)).Where(next => !IsBeyondReach(next)))
        {
            if ((plant.BrokenBy(next) ?? (runner.Contains(next) ? null : "the set")) is { } left)
            {
                return Fault($"The next state leaves {left}", x, u, next);
            }
        }

        return null;
    }

    private string Inadmissible(double[] u, double[] x, double[] desired) =>
        !u.All(double.IsFinite) ? Fault("The input is not finite", x, desired, u)
        : plant.BrokenByInput(u) is { } broken ? Fault($"The input breaks {broken}", x, desired, u)
        : null;

    /// <summary>The minimal set's support is the sum of the worst that each earlier step's disturbance has left.</summary>
    private string BeyondMinimal(double[] x)
    {
        if (plant.After("solve minimal epsilon =").SingleOrDefault() is not { } epsilon)
        {
            return null;
        }

        double[] direction = [.. x.Select(value => (double)random.Next(2) * Math.Sign(value))];
        double Along(double[] state) => direction.Zip(state, (a, b) => a * b).Sum();
        var calm = new double[plant.AnyDisturbance(random).Length];
        var traces = plant.DisturbanceCorners().Select(w => plant.Next(new double[x.Length], [], w)).ToList();
        var support = direction.Sum(Math.Abs) * double.Parse(epsilon, CultureInfo.InvariantCulture);
        for (var age = 0; age < 150; age++)
        {
            support += traces.Max(Along);
            traces = traces.ConvertAll(trace => plant.Next(trace, [], calm));
        }

        return Along(x) > support + 1e-6 ? Fault("The set is more than epsilon too large", x, direction) : null;
    }

    private bool IsBeyondReach(double[] x) => Rounded(x).Zip(reach).Any(pair => Math.Abs(pair.First) > pair.Second);

    private double[] Successor(double[] x, double[] u) => plant.Told(plant.Next(x, u, plant.AnyDisturbance(random)), random);

    /// <summary>Between two floats, as a true state may be; but a limit on a copied state is read on its float.</summary>
    private double[] Edge(Func<double[], bool> holds, double[] inside)
    {
        var far = random.Next(2) == 0 ? AnyState(1) : [.. inside];
        far[random.Next(far.Length)] = Pick([-12, 12]);
        var edge = Solving.Boundary(holds, inside, far);
        return [.. edge[..plant.DeclaredCount], .. Rounded(edge[plant.DeclaredCount..])];
    }

    private double[] AnyState(double widening) => plant.Told(Any(plant.StateCount), random, widening);

    private double[] AnyInput() => Any(plant.InputCount);

    private double[] Any(int count)
    {
        var size = Pick(Sizes);
        return Rounded([.. Enumerable.Range(0, count).Select(_ => size * ((2 * random.NextDouble()) - 1))]);
    }

    private double[] Rounded(double[] values) =>
        controller.Format.IsSingle ? Array.ConvertAll(values, value => (double)(float)value) : values;

    private double Pick(double[] choices) => choices[random.Next(choices.Length)];
}
