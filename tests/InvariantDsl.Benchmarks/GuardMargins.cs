using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using Samples;

namespace InvariantDsl.Benchmarks;

/// <summary>How wrong each sample's mass and sensors can be before a reckless pilot breaks a limit under the guard.</summary>
internal static class GuardMargins
{
    private const int Flights = 24, Steps = 600;

    private static readonly double[] Masses = [0, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50], Noises = [0, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10];

    /// <summary>The successor of a state, under an input and a disturbance, with the mass times a factor.</summary>
    private delegate double[] Plant(double[] x, double[] u, double[] w, double heavier);

    public static void Print()
    {
        Console.WriteLine("| Sample | Reserve | Heavier by | Lighter by | Sensor error |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        Plant pole = (x, u, w, heavier) => RungeKutta.Advance(x, 0.05, at => TruePole.Rates(at, u[0] + w[0], heavier));
        Plant craft = (x, u, w, heavier) => RungeKutta.Advance(x, 0.05, at => TrueQuadrotor.Rates(at, u, w, heavier));
        Row("CortexM", 0.1);
        Row("Rotorcraft", 0.1);
        Row("Thermostat", 0.1);
        Row("CartPole", 0.1, pole);
        Row("Quadrotor", 0.1, craft);
        Row("Quadrotor", 0.2, craft);
    }

    private static void Row(string sample, double reserve, Plant? plant = null)
    {
        var (model, controller) = Sample.Solved(Sample.PathOf(sample), $"guard reserve = {reserve}");
        var (problem, runner) = (View.Of(model.Problem!), CompositionRunner.For(controller, model));
        var (start, gusts) = (new SafeSet(problem, controller).TypicalState(), new Disturbances(problem.Assumed));
        var (halves, limits) = (new Scale(problem.StateBounds).HalfRanges, new ScaledFormula(new Scale(problem.StateBounds)));
        var stated = new StatedPlant(problem);
        var middle = new Scale(problem.StateBounds).Original(new double[start.Length]);
        plant ??= (x, u, w, heavier) => stated.Next(x, [.. u.Select(a => a / heavier)], w);

        bool Holds(int flight, double heavier, double noise)
        {
            var random = new Random(flight);
            double[] x = start, u = new double[problem.Inputs.Length], memory = new double[runner.GuardLength], desired = [];
            for (var k = 0; k < Steps; k++)
            {
                desired = k % (10 << (flight % 4)) == 0 ? Workload.Draw(problem.InputBounds(), 2, random) : desired;
                double[] seen = [.. x.Zip(halves, (a, half) => a + (noise * half * ((2 * random.NextDouble()) - 1)))];
                runner.Filter(seen, desired, u, memory);
                x = plant(x, u, gusts.Any(random), heavier);
                if (!limits.Holds(problem.SafeStates, [.. x.Select((a, j) => (a - middle[j]) / halves[j])]))
                {
                    return false;
                }
            }

            return true;
        }

        string Most(double[] percents, Func<int, double, bool> holds) =>
            percents.TakeWhile(percent => Enumerable.Range(0, Flights).All(flight => holds(flight, percent / 100))).ToList()
                is [.., var most] ? $"{most}%" : "lost";
        Console.WriteLine(
            $"| {sample} | {reserve} | {Most(Masses, (flight, error) => Holds(flight, 1 + error, 0))} "
            + $"| {Most(Masses, (flight, error) => Holds(flight, 1 - error, 0))} "
            + $"| {Most(Noises, (flight, error) => Holds(flight, 1, error))} |");
    }
}
