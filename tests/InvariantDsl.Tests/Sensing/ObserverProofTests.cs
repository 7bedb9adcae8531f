using InvariantDsl.Model;
using InvariantDsl.Reductions.Estimates;
using InvariantDsl.Synthesis.Observers;

namespace InvariantDsl.Tests.Sensing;

/// <summary>Observers that the proof must reject, each beside the one that it accepts.</summary>
public class ObserverProofTests
{
    private const string Text = Cart.Plant + Cart.Encoder + Cart.Start + "precision single\n";

    private static readonly Problem Stated = Solving.Read(Text).Problem;
    private static readonly Composition Proved = Solving.Solve(Text).Controller;
    private static readonly Observer Sound = Proved.Observer;

    public static TheoryData<string, string> Mutations => new()
    {
        { "a smaller error", "the error in v" },
        { "no start", "the error in v" },
        { "no noise", "the error in p" },
        { "no disturbance", "the error in p" },
        { "a higher gain", "every successor is in the set" },
        { "a lower gain", "the error in p" },
        { "an unstable gain", "the error in p" },
        { "no first gain", "the error in p" },
        { "another first state", "the error in p" },
        { "another plant", "the error in p" },
        { "a biased sensor", "the error in p" },
        { "a shorter memory", "the error in p" },
        { "a speed that is read at once", "the error in p" },
        { "smaller innovations", "every sound reading of y" },
        { "smaller first innovations", "every sound reading of y" },
        { "bounds within the limits", "well formed" },
        { "a gain that is no float", "well formed" },
        { "a copied speed", "well formed" },
        { "no observer", "an observer just where" },
    };

    [Fact]
    public void The_sound_one_is_accepted_only_with_its_sensors()
    {
        Assert.True(Compiler.Proves(Stated, Proved));
        Assert.False(Compiler.Proves(Stated with { Sensors = null }, Proved));
        Assert.False(Compiler.Proves(Stated with { Start = null }, Proved));
    }

    [Theory]
    [MemberData(nameof(Mutations))]
    public void A_mutation_is_rejected(string mutation, string claim)
    {
        var controller = With(mutation switch
        {
            "a smaller error" => Sound with { Error = [Sound.Error[0], Times(Sound.Error, 0.998)[1]] },
            "no start" => Sound with { Error = [Sound.Error[0], For("abs(v) <= 0.1", "v == 0").Error[1]] },
            "no noise" => For("p + noise", "p"),
            "no disturbance" => For("a + drag", "a"),
            "a higher gain" => Sound with { Gain = [Times(Sound.Gain[0], 2), Times(Sound.Gain[1], 40)] },
            "a lower gain" => Sound with { Gain = [Times(Sound.Gain[0], 0.95), Sound.Gain[1]] },
            "an unstable gain" => Sound with { Gain = [Sound.Gain[0], Times(Sound.Gain[1], -1)] },
            "no first gain" => Sound with { FirstGain = [[0], [0]] },
            "another first state" => Sound with { First = [0, 0.03125] },
            "another plant" => Sound with { Predict = [Sound.Predict[0], Times(Sound.Predict[1], 1.001)] },
            "a biased sensor" => Sound with { Expect = [[1, 0, 1.0 / 1024]] },
            "a shorter memory" => Sound with { Memory = Sound.Memory / 2 },
            "a speed that is read at once" => Sound with { IsWholeStateSensed = true },
            "smaller innovations" => Sound with { Innovations = Times(Sound.Innovations, 0.998) },
            "smaller first innovations" => Sound with { FirstInnovations = Times(Sound.FirstInnovations, 0.998) },
            "bounds within the limits" => Sound with { Bounds = new([-0.5, -3], [2, 3]) },
            "a gain that is no float" => Sound with { Gain = [[Sound.Gain[0][0] + 1e-12], Sound.Gain[1]] },
            "a copied speed" => Sound with { Sources = [-1, 1] },
            _ => null,
        });

        Assert.Contains(claim, Compiler.Check(Stated, controller)?.Claim);
        Assert.False(Compiler.Proves(Stated, controller));
    }

    /// <summary>The one moves the estimate further than the set allows for, and the other has a larger error.</summary>
    [Theory]
    [InlineData(1.5)]
    [InlineData(0.7)]
    public void Another_gain_with_true_bounds_does_not_fit_the_set(double factor)
    {
        var changed = Sound with { Gain = Array.ConvertAll(Sound.Gain, row => Times(row, factor)) };
        var controller = With(Bounded(Stated, changed with { Innovations = Times(Sound.Innovations, 4) }));

        Assert.NotNull(Compiler.MeantFor(Stated, controller.Figures, default).Problem);
        Assert.NotNull(Compiler.Check(Stated, controller));
    }

    /// <summary>Nothing but rounding disturbs this plant's estimate.</summary>
    [Theory]
    [InlineData("single", 1e-5, 1e-2)]
    [InlineData("double", 1e-13, 1e-7)]
    public void The_observers_rounding_is_in_the_bound(string precision, double least, double most)
    {
        var model = Solving.Read($"""
            state x
            input u
            next x = x + 0.1*u
            sensor y = x
            require x in [990, 1010] and abs(u) <= 10
            precision {precision}
            """);

        Assert.InRange(Compiler.Solve(model).Controller.Observer.Error[0], least, most);
    }

    private static double[] Times(double[] row, double factor) => Array.ConvertAll(row, a => (double)(float)(factor * a));

    private static Composition With(Observer observer) => Proved with { Figures = Proved.Figures with { Observer = observer } };

    /// <summary>The same gains, with the bounds that are true of an easier model.</summary>
    private static Observer For(string before, string after) => Bounded(Solving.Read(Text.Replace(before, after)).Problem, Sound);

    private static Observer Bounded(Problem problem, Observer observer) =>
        ObserverDesign.Bounded(SensedPlant.Of(problem, null), observer, isFinal: true);
}
