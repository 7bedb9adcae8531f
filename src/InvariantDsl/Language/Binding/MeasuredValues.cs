using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>
/// A measured value is a state that is drawn afresh at each step. So what is assumed of it is assumed of the disturbance that it
/// copies, and bounds the state as well.
/// </summary>
internal static class MeasuredValues
{
    /// <summary>An assumption, in terms of the values that are measured next.</summary>
    public static Condition Assumed(Condition condition, Variables variables, Quota quota)
    {
        var measured = variables.Measured.Mask;
        if (!condition.Mask.Overlaps(measured))
        {
            return condition;
        }

        // The next measurement and the present disturbance belong to different steps, so nothing may tie them.
        if (Array.Find(condition.Conjuncts, part => part.Mask.Overlaps(measured) && part.Mask.Overlaps(~measured)) is { } tie)
        {
            var (known, unknown) = (variables.First(tie.Mask & measured).Name, variables.First(tie.Mask & ~measured).Name);
            throw new ModelError(
                Rules.Misplaced,
                null,
                $"An assumption cannot tie the measured '{known}' to '{unknown}', which is not measured. Make their difference "
                + $"the disturbance, as in 'let {unknown} = {known} + error'.");
        }

        return Renumbered(condition, variables.Fresh, quota);
    }

    /// <summary>What the assumptions say of the measured states, and so of the first measurement too.</summary>
    public static Condition AtFirst(List<Constraint> constraints, Variables variables, Quota quota)
    {
        var measured = variables.Measured.Members.ToDictionary(each => variables.Fresh(each.Index), each => each.Index);
        var fresh = measured.Keys.Aggregate(default(VariableMask), (mask, variable) => mask | VariableMask.Of(variable));
        var parts = constraints.Where(each => each.IsAssumption).SelectMany(each => each.Condition.Conjuncts);
        return Renumbered(Condition.All(parts.Where(part => !part.Mask.Overlaps(~fresh)), quota), j => measured[j], quota);
    }

    /// <summary>The bounds of the measured states, as far as the assumptions give any.</summary>
    public static List<Constraint> Ranges(List<Constraint> constraints, Variables variables, Quota quota)
    {
        if (variables.Measured.Count == 0)
        {
            return [];
        }

        var assumed = Condition.All(constraints.Where(each => each.IsAssumption).Select(each => each.Condition), quota);
        var search = new SetSearch(assumed, Polyhedron.Everything, quota);
        return
        [
            .. from member in variables.Measured.Members
               from sign in new[] { 1, -1 }
               let bound = search.Supremum(variables.Fresh(member.Index), sign)
               where bound is not null
               select new Constraint(member.Location, false, Atom.Bound(member.Index, sign, bound.Value, quota), []),
        ];
    }

    private static Condition Renumbered(Condition condition, Func<int, int> number, Quota quota)
    {
        Affine Moved(Affine left) => left.Variables.Select((variable, k) => (variable, k)).Aggregate(
            Affine.Of(left.Constant),
            (sum, term) => sum.Plus(left.Coefficients[term.k], Affine.Variable(number(term.variable)), quota));
        return condition.WithAtoms(atom => new Atom(Moved(atom.Left), atom.IsOpen, atom.IsNegated), quota);
    }
}
