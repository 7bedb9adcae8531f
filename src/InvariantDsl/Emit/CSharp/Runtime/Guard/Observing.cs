using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class ObserverRunner
{
    // What is kept after the estimate: whether there has been a call, whether its reading was unexplained, whether its outcome
    // was to recover, and how many explained readings are still to come before the estimate is trusted.
    public const int Running = 0, Glitched = 1, Recovered = 2, Doubt = 3, FlagCount = 4;

    // Moves the estimate on by the last input and the reading. Gives whether its error is known to be within the bound.
    public bool Observe(ReadOnlySpan<double> reading, ReadOnlySpan<double> input, Span<double> estimate, Span<double> flags)
    {
        Span<double> prior = stackalloc double[StateCount];
        Span<double> innovation = stackalloc double[SensorCount];
        bool fresh = flags[Running] == 0, whole = IsFinite(reading);
        Predict(reading, input, estimate, fresh, prior);
        bool explained = Innovate(reading, prior, fresh ? SensorCount : 0, innovation) && whole;
        bool anew = fresh || (IsWholeStateSensed && flags[Recovered] != 0 && whole);
        if (anew && !fresh)
        {
            for (int i = 0; i < StateCount; i++)
            {
                prior[i] = ReadAnew[i] != 0 ? FirstPrior[i] : prior[i];
            }

            explained &= Innovate(reading, prior, SensorCount, innovation);
        }

        // A lone glitch does little harm, and one that persists is believed.
        for (int j = 0; j < SensorCount && !anew && flags[Glitched] == 0; j++)
        {
            double most = InnovationBounds[j];
            innovation[j] = innovation[j] > most ? most : innovation[j] < -most ? -most : innovation[j];
        }

        for (int i = 0; i < StateCount; i++)
        {
            double change = AddProducts(0, Gains, ((anew ? StateCount : 0) + i) * SensorCount, innovation);
            double value = change == 0 ? prior[i] : prior[i] + change;
            double low = EstimateBounds[i], high = EstimateBounds[StateCount + i];
            bool within = value >= low && value <= high;
            estimate[i] = within ? value : value < low ? low : value > high ? high : FirstPrior[i];
            explained &= within;
        }

        flags[Running] = 1;
        flags[Glitched] = explained ? 0 : 1;
        flags[Doubt] = !explained ? Settling : flags[Doubt] > 0 ? flags[Doubt] - 1 : 0;
        return explained && flags[Doubt] == 0;
    }

    private void Predict(
        ReadOnlySpan<double> reading, ReadOnlySpan<double> input, ReadOnlySpan<double> estimate, bool fresh, Span<double> prior)
    {
        for (int i = 0; i < StateCount; i++)
        {
            int source = CopiedFrom[i] - 1, told = ToldBy[i] - 1, row = i * (StateCount + InputCount + 1);
            double sum = AddProducts(AddProducts(0, Prediction, row, estimate), Prediction, row + StateCount, input);
            prior[i] = told >= 0 && IsFinite(reading.Slice(told, 1)) ? reading[told]
                : fresh ? FirstPrior[i]
                : told >= 0 ? estimate[i]
                : source >= StateCount ? input[source - StateCount]
                : source >= 0 ? estimate[source]
                : sum + Prediction[row + StateCount + InputCount];
        }
    }

    // Gives whether each innovation is within its bound. One that is not finite counts as zero.
    private bool Innovate(ReadOnlySpan<double> reading, ReadOnlySpan<double> prior, int bounds, Span<double> innovation)
    {
        bool explained = true;
        for (int j = 0; j < SensorCount; j++)
        {
            int row = j * (StateCount + 1);
            innovation[j] = reading[j] - (AddProducts(0, Expectation, row, prior) + Expectation[row + StateCount]);
            explained &= Math.Abs(innovation[j]) <= InnovationBounds[bounds + j];
            innovation[j] = IsFinite(innovation.Slice(j, 1)) ? innovation[j] : 0;
        }

        return explained;
    }

    // The proof bounds the rounding of this very sum, taken from left to right.
    private static double AddProducts(double sum, double[] rows, int start, ReadOnlySpan<double> values)
    {
        for (int j = 0; j < values.Length; j++)
        {
            sum += rows[start + j] * values[j];
        }

        return sum;
    }
}
