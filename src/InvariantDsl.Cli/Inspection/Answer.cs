using InvariantDsl.Audit;
using InvariantDsl.Model;
using InvariantDsl.Synthesis.Verdicts;
using InvariantDsl.Synthesis.Verdicts.Outlooks;

namespace InvariantDsl.Cli.Inspection;

/// <summary>What the controller makes of one state and one desired input, and what becomes of a state outside its set.</summary>
internal sealed class Answer
{
    public Answer(SystemModel model, SafeSet set, double[] state, double[] desired, CancellationToken cancellation)
    {
        var (stated, handed, input) = (model.Problem!, set.Controller.Format.Nearest(state), new double[desired.Length]);
        (State, Desired, Limits, IsInside) = (state, desired, new LimitText(model), set.Runner.Contains(state));

        // A float is shown by the few digits that read back as it.
        double Shown(double value) => set.Controller.Format.IsSingle ? Notation.Shortest((float)value) : value;
        if (input.Length > 0 && set.Runner.TryFilter(handed, desired, input))
        {
            IsDesiredSafe = set.Runner.IsSafe(handed, desired);
            SafeRanges = Array.ConvertAll(set.InputRanges(handed), own =>
                own.Select(range => new[] { Shown(range.Low), Shown(range.High) }).ToArray());
        }

        (Input, IsOfTruePlant) = (Array.ConvertAll(input, Shown), stated.TruePlant is not null);
        if (!IsInside)
        {
            var reach = set.Controller.Figures.ReachOf(stated);
            Outlook = Outlook.Of(stated, state, new SolveOptions { Cancellation = cancellation }.Budget(stated.Limit));
            BeyondReach = stated.States.Where((_, j) => Math.Abs(state[j]) > reach[j]).FirstOrDefault();
        }
    }

    public double[] State { get; }

    public bool IsInside { get; }

    public double[] Desired { get; }

    public bool IsDesiredSafe { get; }

    /// <summary>What <c>TryFilter</c> gives, safe or not.</summary>
    public double[] Input { get; }

    /// <summary>Per input, the ends of its intervals; null where no input is safe.</summary>
    public double[][][]? SafeRanges { get; }

    public Outlook? Outlook { get; }

    /// <summary>Then the outlook knows only of a limit that is broken already.</summary>
    public bool IsOfTruePlant { get; }

    /// <summary>The name of a state that is larger than the promise reaches.</summary>
    public string? BeyondReach { get; }

    public LimitText Limits { get; }
}
