using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>
/// Finds the state to blame where floats cannot serve a model. The margin that they need grows with the largest number in a sum,
/// and each state must make up for it in one step.
/// </summary>
internal static class FloatAdvice
{
    /// <summary>Below this, neither a state's size nor its slowness is out of the ordinary.</summary>
    private const double Notable = 30;

    /// <summary>Whether the least margin takes much of what a step can move some state by.</summary>
    public static bool HasSlowState(Problem problem) =>
        new Plant(problem with { Uncertainty = null }) is var plant
        && plant.Movement().Where((_, j) => plant.Moves[j] > 0).Any(step => step < 10 * plant.Precision.LeastMargin);

    /// <param name="problem">Has a bound on every side.</param>
    public static Reason Blame(Problem problem)
    {
        var limits = Plant.NeededLimits(problem);
        var plant = new Plant(limits.Narrowed);
        var (n, half, centre, movement) = (plant.Dimension, plant.Pairs.Half, plant.Pairs.Centre, plant.Movement(limits.Safe));
        string[] names = [.. problem.States, .. problem.Inputs];
        static string Text(double value) => NumberText.Rough(value);
        string Range(int j) => Text(2 * half[j]);
        string Margin(int j) => Text(plant.Precision.LeastMargin * half[j]);

        // Each cause is weighed by how many times it multiplies the margin, beside what a step can make up for.
        IEnumerable<(double Weight, int State, string Text)> Causes(int i)
        {
            yield return (
                Math.Abs(centre[i]) / half[i] * 1.5,
                i,
                $"it varies by only {Range(i)} around {NumberText.Text(centre[i])}, where each step needs a margin of {Margin(i)}. "
                + $"Measure it from an operating point, such as {NumberText.Text(centre[i])}");

            var sizes = Vectors.Of(half.Length, j =>
                j == i ? 0 : Math.Abs(plant.Matrix[i][j]) * (1 + (Math.Abs(centre[j]) / half[j])));
            var largest = Array.IndexOf(sizes, sizes.Max());
            yield return (
                sizes[largest],
                i,
                $"its range is {Range(i)} wide, but '{names[largest]}' adds up to {Text(sizes[largest] * half[i])} to its next "
                + $"value. Tighten the limits on '{names[largest]}', or measure that from an operating point");

            if (plant.Moves[i] > 0 && movement[i] > 0 && !IsOpen(i))
            {
                yield return (
                    1 / movement[i],
                    i,
                    $"a step moves it by at most {Text(movement[i] * half[i])} in a range of {Range(i)}, and needs a margin of "
                    + $"{Margin(i)}. Use a longer sample time, or tighter limits on '{names[i]}'");
            }

            if (IsOpen(i))
            {
                yield return (
                    double.PositiveInfinity,
                    i,
                    $"it lacks a limit, and its steps are lost in rounding as it nears {Text(problem.Reach![i])}. State limits "
                    + $"on '{names[i]}', or where only its difference from another state matters, make that the state");
            }
        }

        var quotient = Quotient.Of(problem);
        bool IsOpen(int i) => (problem.IsOpen(i, 1) || problem.IsOpen(i, -1)) && quotient?.Ignores(i) != true;
        var (weight, state, text) = Enumerable.Range(0, n).Where(i => quotient?.Ignores(i) != true).SelectMany(Causes)
            .OrderByDescending(cause => cause.Weight).First();
        if (weight < Notable)
        {
            double Pushed(int i) =>
                (plant.DisturbanceSupport(Vectors.Axis(n, i)) + plant.DisturbanceSupport(Vectors.Axis(n, i, -1))) / 2;
            double Spare(int i) => Math.Min(movement[i], limits.Safe.Half(i) / half[i]) - Pushed(i);
            state = Enumerable.Range(0, n).OrderBy(i => plant.Moves[i] > 0 ? Spare(i) : double.PositiveInfinity).First();
            text = $"each step needs a margin of {Margin(state)} on it, and the model has less to spare. "
                + Advice.Sentence(Advice.MoreRoom(problem, lessDisturbance: true)).TrimEnd('.');
        }

        return Reason.TooCoarseInFloats(names[state], text);
    }
}
