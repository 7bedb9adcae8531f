namespace InvariantDsl.Model;

/// <summary>The place that matters most, for a search that is run again because its set has missed it.</summary>
/// <param name="States">Some states there, the outermost among them.</param>
/// <param name="Zoom">The search keeps within so many times their spread; infinite for all of X.</param>
internal sealed record Focus(double[][] States, double Zoom)
{
    public Focus Of(Group group) => this with { States = Array.ConvertAll(States, state => group.States.Pick(state)) };

    public double[][] Within(Interval[] bounds)
    {
        var (low, high) = Box.Around(bounds);
        return Array.FindAll(States, state => state.Select((x, j) => low[j] <= x && x <= high[j]).All(holds => holds));
    }
}
