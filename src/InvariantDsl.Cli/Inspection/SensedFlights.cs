using InvariantDsl.Audit.Sensing;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Inspection;

/// <summary>Joins the audit of an observer to the guard that carries it.</summary>
internal static class SensedFlights
{
    /// <summary>The guard keeps no reserve, so that only the proof stands between the plant and its limits.</summary>
    public static SensorSearch Of(SystemModel model, Composition controller)
    {
        var view = View.Of(model.Problem!);
        var runner = CompositionRunner.For(controller, model with { Guard = new(Reserve: 0, EasingSteps: 0) });
        GuardCall Fresh()
        {
            var memory = new double[runner.GuardLength];
            return (reading, desired) =>
            {
                var input = new double[desired.Length];
                var outcome = runner.Filter(reading, desired, input, memory);
                var estimate = memory.AsSpan(runner.EstimateStart, controller.StateCount).ToArray();
                return (input, estimate, outcome != Outcome.Recovering);
            };
        }

        return new(view, controller.Observer!, Fresh, new SafeSet(view, controller).TypicalState());
    }
}
