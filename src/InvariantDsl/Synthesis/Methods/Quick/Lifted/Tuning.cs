namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>The choices that make a <see cref="Governor"/>.</summary>
/// <param name="Stride">The most steps that the search takes as one; see <see cref="CoarseSteps"/>.</param>
/// <param name="Effort">The regulator's weight on the inputs, beside 1 on the states.</param>
/// <param name="Duration">About how many strides a transient term of a plan lasts.</param>
/// <param name="Terms">How many such terms each input has.</param>
internal sealed record Tuning(int Stride, double Effort, double Duration, int Terms)
{
    /// <summary>
    /// The share of a whole stride that the first takes, and of the way so far that each later one adds. A limit that is met soon
    /// is met sharply, so the first rows buy the most.
    /// </summary>
    public double Ramp { get; init; } = 0.3;

    /// <summary>Multiply the regulator's weights, per moving state and then per free input; null for all 1.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The stride that starts so many steps ahead.</summary>
    public int StrideAt(long ahead) => (int)Math.Max(1, Math.Min(Stride, Ramp * (Stride + ahead)));

    /// <summary>About the same loop in other strides.</summary>
    public Tuning WithStride(int stride) => this with { Stride = stride, Duration = Duration * Stride / stride };
}
