using InvariantDsl.Model;
using InvariantDsl.Reductions.Estimates;

namespace InvariantDsl.Proof;

/// <summary>
/// Proves an observer's bounds, and gives the problem for its estimate. A controller that is proved for that problem keeps the
/// true state within the stated limits.
/// </summary>
/// <remarks>
/// <para>
/// The two proofs carry each other from step to step. So far, let the estimate have been where its tables speak, and the error
/// within its bound. Then both it and the state were within the observer's bounds, since the problem encloses the tables by those
/// less the error. So the next innovations and error are within their bounds, the estimate's step is one of its problem's, and it
/// lands in the set.
/// </para>
/// <para>
/// Where the whole state is read anew, nothing bounds it beforehand. But it is the estimate plus the error, and the estimate is
/// within a width of <see cref="Observer.First"/>. An error of t &gt; 1 widths would thus come from a distance of at most 2t
/// widths, and be at most t times the bound, which is less than a width. So t ≤ 1, and the bound holds.
/// </para>
/// </remarks>
internal static class ObserverChecker
{
    public const int LongestMemory = 200_000;

    public const string LeavesRoom = "the estimate's error leaves room within the limits";

    /// <summary>The problem that a controller with these figures must be proved for, or the flaw. Just one is null.</summary>
    public static (Problem? Problem, Flaw? Flaw) Check(Problem stated, MethodFigures figures)
    {
        try
        {
            Require(stated.Sensors is null == figures.Observer is null, "there is an observer just where there are sensors");
            return (figures.Observer is { } observer ? ProblemOf(stated, figures.Window, observer) : stated, null);
        }
        catch (FlawException failure)
        {
            return (null, failure.Flaw);
        }
    }

    private static Problem ProblemOf(Problem stated, Window? window, Observer observer)
    {
        var closed = window is null ? stated : OpenSides.Close(stated, window);
        Require(closed.StateBounds.Concat(closed.InputBounds()).All(range => range.IsBounded), "every variable has a range");
        var plant = SensedPlant.Of(stated, window) ?? throw new FlawException("the uncertain matrices are enclosed", null);
        Require(IsWellFormed(plant, observer), "the observer is well formed");
        Require(stated.Start is not null || observer.IsWholeStateSensed, "the first state is known");

        var (errors, n, (low, high)) = (new ErrorSystem(plant, observer), plant.StateCount, observer.Bounds);
        var largest = errors.Rounding.Largest(observer.Gain, observer.Innovations)
            + errors.Rounding.Largest(observer.FirstGain, observer.FirstInnovations);
        Require(largest < (stated.Format.IsSingle ? 1e36 : 1e100), "no sum in the observer overflows");
        for (var i = 0; i < n; i++)
        {
            Require(errors.Most(Rows.Axis(n, i)) <= observer.Error[i], $"the error in {stated.States[i]} is within its bound");
            Require(2 * observer.Error[i] < high[i] - low[i], LeavesRoom);
        }

        for (var j = 0; j < observer.SensorCount; j++)
        {
            Require(
                errors.Innovation(j, errors.Most(errors.Seen(j))) <= observer.Innovations[j]
                    && errors.FirstInnovations[j] <= observer.FirstInnovations[j],
                $"every sound reading of {plant.Sensors.Names[j]} is explained");
        }

        return new Estimation(plant, observer, errors).Problem() ?? throw new FlawException(LeavesRoom, null);
    }

    private static bool IsWellFormed(SensedPlant plant, Observer observer)
    {
        var (n, m, p) = (plant.StateCount, plant.Stated.Inputs.Length, plant.Reads.Length);
        bool IsVector(double[] row, int length) => WellFormed.IsVector(row, length) && plant.Stated.Format.Holds(row);
        bool IsMatrix(double[][] rows, int count, int length) => rows.Length == count && rows.All(row => IsVector(row, length));
        bool IsWithin(Interval range, int i) => SensedPlant.Shared(observer.Bounds.Exact()[i], range) == range;
        return observer.Sources.SequenceEqual(plant.Sources) && observer.Told.SequenceEqual(plant.Told)
            && observer.Memory is > 0 and <= LongestMemory
            && IsMatrix([observer.First, observer.Error, observer.Bounds.Low, observer.Bounds.High], 4, n)
            && IsMatrix([observer.Innovations, observer.FirstInnovations], 2, p)
            && IsMatrix(observer.Predict, n, n + m + 1) && IsMatrix(observer.Expect, p, n + 1)
            && IsMatrix(observer.Gain, n, p) && IsMatrix(observer.FirstGain, n, p)
            && observer.Innovations.Concat(observer.FirstInnovations).All(most => most >= 0)
            && plant.States.All(i =>
                observer.Bounds.Low[i] <= observer.First[i] && observer.First[i] <= observer.Bounds.High[i]
                && IsWithin(plant.Closed.StateBounds[i], i) && IsWithin(plant.Initial[i], i)
                && (observer.IsEstimated(i) || observer.Gain[i].All(a => a == 0))
                && (observer.IsReadAnew(i) || observer.FirstGain[i].All(a => a == 0)));
    }

    private static void Require(bool holds, string claim)
    {
        if (!holds)
        {
            throw new FlawException(claim, null);
        }
    }
}
