using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Some admissible pairs of state and input, with the equations that hold there.</summary>
/// <param name="Admissible">Convex pieces. Only a plant's sole mode has several.</param>
/// <param name="Branches">Each is a result per state on the tape. There are several where any of them may apply.</param>
internal sealed record PlantMode(ExactPolytope[] Admissible, int[][] Branches);

/// <summary>
/// Cuts the admissible pairs into modes: by the inputs that a piece fixes, by each switch that the pair decides for a whole step,
/// and where the fitting asks. The modes overlap by a hair, and each holds for the true states that round into it.
/// </summary>
internal sealed class Modes(TruePlant plant, Tape tape, Pieces pieces)
{
    /// <summary>The iteration takes a pass per mode. A switch that would make more is bounded like any other term.</summary>
    public const int Most = 64;

    private const int MostBranches = 9;

    private readonly int pairCount = pieces.Ranges.Length;

    public PlantMode[] Of(int[] results, Fitting fitting)
    {
        var whole = new PlantMode(plant.Limits.Admissible, [results]);
        if (whole.Admissible.Length > Most)
        {
            return [whole];
        }

        List<PlantMode> modes = [.. whole.Admissible.Select(piece => whole with { Admissible = [piece] })];
        modes = fitting.SplitsSwitches ? AtSwitches(modes.ConvertAll(WithFixedInputs), results) : modes;
        for (var j = 0; j < pairCount; j++)
        {
            modes = fitting.Cuts[j] is [] ? modes : [.. modes.SelectMany(mode => AtCuts(mode, j, fitting.Cuts[j]))];
        }

        var isOne = modes.Count == whole.Admissible.Length && modes.TrueForAll(mode =>
            mode.Branches is [var only] && only.SequenceEqual(results) && whole.Admissible.Contains(mode.Admissible[0]));
        return isOne || modes is [] ? [whole] : [.. modes];
    }

    /// <summary>An input that is only ever added keeps its column.</summary>
    private PlantMode WithFixedInputs(PlantMode mode)
    {
        var (n, bounds, results) = (plant.Sources.Length, mode.Admissible[0].Bounds, mode.Branches[0]);
        var within = tape.VariablesOf(
            [.. results.SelectMany(tape.TermsOf).Select(term => term.Operand).Where(k => tape[k].Kind != Operator.Variable)]);
        int? Value(Operation operation) =>
            operation is { Kind: Operator.Variable, Variable: var j } && j >= n && j < pairCount && within.Contains(j)
            && bounds[j - n].Low == bounds[j - n].High
                ? tape.Constant(bounds[j - n].Low)
                : null;
        return mode with { Branches = [tape.Rewrite(results, Value)] };
    }

    private List<PlantMode> AtSwitches(List<PlantMode> modes, int[] results)
    {
        // Within a sample the states of a continuous plant move, unless their rates are zero.
        bool IsHeld(int j) => j < pairCount && (plant.Limits.SampleTime is null || j >= results.Length
            || tape[results[j]] is { IsConstant: true, Number.IsZero: true });
        var (open, done) = (new Queue<PlantMode>(modes), new List<PlantMode>());
        while (open.Count > 0)
        {
            var mode = open.Dequeue();
            var first = FirstSwitch(mode, IsHeld);
            var parts = first is null ? [] : Sides(mode, first, IsHeld).OfType<PlantMode>().ToList();
            if (parts is [] || open.Count + done.Count + parts.Count > Most
                || parts.Exists(part => part.Branches.Length > MostBranches))
            {
                done.Add(mode);
                continue;
            }

            parts.ForEach(open.Enqueue);
        }

        return done;
    }

    /// <summary>
    /// A kink that keeps an argument within a function's domain stays whole, since either side reaches across it.
    /// </summary>
    private Switch? FirstSwitch(PlantMode mode, Func<int, bool> isHeld)
    {
        List<Switch> Within(int[] results) =>
            results is [] ? [] : [.. tape.Needed(results).Select(k => SwitchOf(tape[k], isHeld)).OfType<Switch>()];
        int[] results = [.. mode.Branches.SelectMany(branch => branch)];
        var guarding = Within(Array.FindAll(tape.Needed(results), k =>
            tape[k] is { Kind: Operator.Power, Number.IsInteger: false }
                or { Kind: Operator.Log or Operator.Asin or Operator.Acos }));
        return Within(results).Find(each => each.IsJump || !guarding.Exists(each.SameAs));
    }

    /// <summary>Null unless the operation turns on the sign of something that is affine in what is held.</summary>
    private Switch? SwitchOf(Operation operation, Func<int, bool> isHeld)
    {
        if (operation.Kind is not (Operator.Max or Operator.Choice))
        {
            return null;
        }

        var (isJump, operands) = (operation.Kind == Operator.Choice, operation.Operands);
        var condition = isJump ? operands[0] : tape.Difference(operands[0], operands[1]);
        var terms = tape.TermsOf(condition).ToLookup(term => tape[term.Operand].Kind == Operator.UpTo);
        if (!terms[false].Any()
            || !terms[false].All(term => tape[term.Operand] is { Kind: Operator.Variable } own && isHeld(own.Variable)))
        {
            return null;
        }

        var row = tape.AffinePart(condition, pairCount);
        var lead = Array.Find(row, a => !a.IsZero);
        var plane = new HalfSpace([.. row.Take(pairCount).Select(a => a / lead)], -row[pairCount] / lead);
        var doubt = terms[true].Aggregate(Rational.Zero, (sum, term) =>
            sum + Rational.Abs(term.Weight * tape[term.Operand].Number / lead));
        return pieces.Hair(plane.Normal) is { IsZero: false } hair ? new(isJump, plane, lead, hair + doubt) : null;
    }

    /// <summary>
    /// Each side of a kink reaches a hair across it, where a maximum exceeds that side's option by two hairs at most. The sides
    /// of a jump stay a hair short of it, and between them lies a seam in which the value at either side, or at the jump, may
    /// apply.
    /// </summary>
    private PlantMode?[] Sides(PlantMode mode, Switch first, Func<int, bool> isHeld)
    {
        HalfSpace Row(int side, int hairs) => (side < 0 ? first.Plane : first.Plane.Flipped()) is var row
            ? row with { Offset = row.Offset + (hairs * first.Hair) }
            : row;
        int? Decided(Operation operation, int side) =>
            SwitchOf(operation, isHeld) is not { } own || !own.SameAs(first) ? null
            : own.IsJump ? operation.Operands[side * own.Lead.Sign <= 0 ? 1 : 2]
            : tape.Sum(0, [
                (1, operation.Operands[side * own.Lead.Sign > 0 ? 0 : 1]),
                (1, tape.UpTo(2 * first.Hair * Rational.Abs(own.Lead))),
            ]);
        PlantMode? Part(HalfSpace[] rows, params int[] sides) =>
            pieces.Of([.. mode.Admissible[0].Rows, .. rows]) is { } piece
                ? new([piece], [
                    .. mode.Branches.SelectMany(_ => sides, (branch, side) => tape.Rewrite(branch, each => Decided(each, side)))
                        .GroupBy(branch => string.Join(" ", branch), (_, same) => same.First()),
                ])
                : null;
        return first.IsJump
            ? [Part([Row(-1, -1)], -1), Part([Row(1, -1)], 1), Part([Row(-1, 3), Row(1, 3)], -1, 0, 1)]
            : [Part([Row(-1, 1)], -1), Part([Row(1, 1)], 1)];
    }

    private IEnumerable<PlantMode> AtCuts(PlantMode mode, int variable, double[] cuts)
    {
        Rational[] Axis(int sign) => [.. Enumerable.Range(0, pairCount).Select(j => (Rational)(j == variable ? sign : 0))];
        var hair = pieces.Hair(Axis(1)) ?? 0;
        HalfSpace[] Side(int cut, int sign) =>
            cut >= 0 && cut < cuts.Length ? [new(Axis(sign), (sign * Rational.FromDouble(cuts[cut])) + hair)] : [];
        return Enumerable.Range(0, cuts.Length + 1)
            .Select(k => pieces.Of([.. mode.Admissible[0].Rows, .. Side(k - 1, -1), .. Side(k, 1)]))
            .OfType<ExactPolytope>()
            .Select(piece => mode with { Admissible = [piece] });
    }

    /// <param name="IsJump">Whether it is a choice, and not a maximum.</param>
    /// <param name="Plane">Its condition is the lead times how far a pair is beyond this.</param>
    /// <param name="Lead">Not zero.</param>
    /// <param name="Hair">More than the true condition can differ from that, in the plane's units.</param>
    private sealed record Switch(bool IsJump, HalfSpace Plane, Rational Lead, Rational Hair)
    {
        public bool SameAs(Switch other) =>
            (IsJump, Plane.Offset, Hair) == (other.IsJump, other.Plane.Offset, other.Hair)
            && Plane.Normal.SequenceEqual(other.Plane.Normal);
    }
}
