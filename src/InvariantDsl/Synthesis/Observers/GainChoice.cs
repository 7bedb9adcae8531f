using InvariantDsl.Model;
using InvariantDsl.Reductions.Estimates;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>Looks for the gains that cost the set least.</summary>
internal sealed class GainChoice
{
    /// <summary>Hastes are powers of two, from minus this to plus it.</summary>
    private const int Farthest = 16;

    /// <summary>
    /// In powers of two: the first stride of the search, and how far apart gains must be to be worth a try each.
    /// </summary>
    private const int Stride = 2;

    private readonly ObserverCost cost;
    private readonly Dictionary<(int Power, bool IsEven), (Observer? Sketch, double Cost)> tried = [];

    public GainChoice(SensedPlant plant)
    {
        (Plant, Design) = (plant, new ObserverDesign(plant));
        cost = new ObserverCost(plant, Design.Scales);
        Descend(isEven: false);
        Descend(isEven: true);
    }

    public SensedPlant Plant { get; }

    public ObserverDesign Design { get; }

    /// <summary>Infinite where no gain makes the error die away.</summary>
    public double LeastCost => tried.Values.Min(each => each.Cost);

    /// <summary>The cheapest, and then those of a faster and a slower gain, the cheaper first.</summary>
    public IEnumerable<Observer> Best()
    {
        var (power, isEven) = tried.OrderBy(each => each.Value.Cost).ThenBy(each => each.Key).First().Key;
        return new[] { power, power + Stride, power - Stride }.Select(each => At(each, isEven)).OrderBy(each => each.Cost)
            .Select(each => each.Sketch is null ? null : Design.Finished(each.Sketch))
            .OfType<Observer>();
    }

    /// <summary>The cost falls and then rises with the gain. Where the error does not die away, a higher gain may help.</summary>
    private void Descend(bool isEven)
    {
        var power = 0;
        while (power < Farthest && At(power, isEven).Sketch is null)
        {
            power += 2 * Stride;
        }

        foreach (var stride in new[] { Stride, -Stride, 1, -1 })
        {
            // A gain must earn its jitter.
            while (Math.Abs(power + stride) <= Farthest
                && At(power + stride, isEven).Cost < At(power, isEven).Cost - (stride > 0 ? 1e-3 : 0))
            {
                power += stride;
            }
        }
    }

    private (Observer? Sketch, double Cost) At(int power, bool isEven)
    {
        if (!tried.TryGetValue((power, isEven), out var known))
        {
            var sketch = Design.Sketch(power >= 0 ? 1 << power : 1.0 / (1 << -power), isEven);
            tried[(power, isEven)] = known = (sketch, sketch is null ? double.PositiveInfinity : cost.Of(sketch));
        }

        return known;
    }
}
