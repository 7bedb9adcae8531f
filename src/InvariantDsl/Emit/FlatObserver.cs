using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>An <see cref="Observer"/> as flat arrays, in which a number that may be absent is stored plus one.</summary>
internal class FlatObserver(Observer observer, int inputs, int readings, FloatFormat format)
{
    public int StateCount => observer.StateCount;

    public int InputCount => inputs;

    public int SensorCount => observer.SensorCount;

    public int ReadingCount => readings;

    public int Settling => observer.Settling;

    public bool IsWholeStateSensed => observer.IsWholeStateSensed;

    public FloatFormat Format => format;

    public int[] CopiedFrom { get; } = Array.ConvertAll(observer.Sources, source => source + 1);

    public int[] ToldBy { get; } = Array.ConvertAll(observer.Told, element => element + 1);

    public int[] ReadAnew { get; } = [.. observer.Sources.Select((_, state) => observer.IsReadAnew(state) ? 1 : 0)];

    public double[] FirstPrior { get; } = observer.First;

    public double[] Prediction { get; } = [.. observer.Predict.SelectMany(row => row)];

    public double[] Expectation { get; } = [.. observer.Expect.SelectMany(row => row)];

    public double[] Gains { get; } = [.. observer.Gain.Concat(observer.FirstGain).SelectMany(row => row)];

    public double[] InnovationBounds { get; } = [.. observer.Innovations, .. observer.FirstInnovations];

    public double[] EstimateBounds { get; } = [.. observer.Bounds.Low, .. observer.Bounds.High];
}
