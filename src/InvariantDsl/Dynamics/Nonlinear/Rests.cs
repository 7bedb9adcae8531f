using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>A sum of nonlinear terms, and the multiple of it that each state's equation has.</summary>
internal sealed record Rest(Curve Curve, Rational[] Column);

/// <summary>
/// Equations as an affine part plus a few nonlinear functions. Terms that enter the equations in the same proportions make one
/// function. So those of one equation may cancel, and a flow from one state to another is still the same flow in both.
/// </summary>
internal sealed class Rests
{
    private readonly Rational[][] affine;
    private readonly int variableCount;
    private readonly Quota quota;

    public Rests(TruePlant plant, Tape tape, int[] results, Quota quota)
    {
        (variableCount, this.quota) = (plant.VariableCount, quota);
        affine = Array.ConvertAll(results, result => tape.AffinePart(result, variableCount));
        var columns = new SortedDictionary<int, Rational[]>();
        for (var i = 0; i < results.Length; i++)
        {
            foreach (var (weight, term) in tape.TermsOf(results[i]).Where(term => tape[term.Operand].Kind != Operator.Variable))
            {
                quota.Spend(Quota.Step * results.Length);
                (columns[term] = columns.TryGetValue(term, out var known) ? known : new Rational[results.Length])[i] = weight;
            }
        }

        var scaled = from term in columns
                     let lead = Array.Find(term.Value, a => !a.IsZero)
                     select (Term: (lead, term.Key), Column: Array.ConvertAll(term.Value, a => a / lead));
        All =
        [
            .. scaled.GroupBy(each => string.Join(" ", each.Column), (_, same) =>
                new Rest(new Curve(plant, tape, tape.Sum(0, same.Select(each => each.Term)), quota), same.First().Column)),
        ];
        Variables = All is [] ? [] : tape.VariablesOf([.. All.Select(rest => rest.Curve.Result)]);
        if (All.Length > Limits.Rests)
        {
            throw Limits.Exceeded("The equations have too many different nonlinear terms", Limits.Rests);
        }
    }

    public Rest[] All { get; }

    /// <summary>Those in nonlinear terms.</summary>
    public int[] Variables { get; }

    /// <summary>
    /// A row per state over the variables, 1, and a number from -1 to 1 per rest, which gives the equations throughout a box.
    /// </summary>
    /// <param name="box">Per variable.</param>
    /// <param name="sums">Holds a sum of inputs, given as a row over the variables and 1.</param>
    /// <param name="isSure">False to go by samples, which gives only an estimate.</param>
    public Rational[][] Over(Bracket[] box, Func<Rational[], Bracket> sums, bool isSure)
    {
        var rows = Array.ConvertAll(affine, row => (Rational[])[.. row, .. new Rational[All.Length]]);
        for (var k = 0; k < All.Length; k++)
        {
            var (curve, column) = All[k];
            var own = LeafBox(curve, box, sums);
            var slant = Slant.Of(curve, own);
            var range = isSure ? RestBound.Of(curve, own, slant) : slant.Sampled;
            void Add(int j, Rational value)
            {
                for (var i = 0; i < rows.Length; i++)
                {
                    rows[i][j] = column[i].IsZero ? rows[i][j] : quota.Pay(rows[i][j] + (column[i] * value));
                }
            }

            for (var axis = 0; axis < own.Length; axis++)
            {
                var leaf = curve.Tape.AffinePart(curve.Leaves[axis], variableCount);
                foreach (var j in Indices.Where(leaf.Length, j => !leaf[j].IsZero))
                {
                    Add(j, leaf[j] * Rational.FromDouble(slant.Slopes[axis]));
                }
            }

            Add(variableCount, Rational.FromDouble(range.Middle));
            Add(variableCount + 1 + k, Rational.FromDouble(ShortAbove(range.Radius)));
        }

        return rows;
    }

    public Bracket[] LeafBox(Curve curve, Bracket[] box, Func<Rational[], Bracket> sums) =>
        Array.ConvertAll(curve.Leaves, leaf => curve.Tape[leaf] is { Kind: Operator.Variable } own
            ? box[own.Variable]
            : sums(curve.Tape.AffinePart(leaf, variableCount)));

    /// <summary>A number of few digits that is no less than one that is not negative.</summary>
    public static double ShortAbove(double value) => value == 0 ? 0 : Slant.Short(Math.Max(1e-200, value) * (1 + 1e-6));
}
