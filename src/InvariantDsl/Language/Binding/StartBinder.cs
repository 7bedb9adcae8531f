using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads the <c>start</c> lines, and checks that they allow some states, within bounds and within the limits.</summary>
/// <param name="formulas">Its own, since a round start makes the problem no harder.</param>
/// <param name="variables">The model's.</param>
/// <param name="diagnostics">Takes the errors.</param>
/// <param name="quota">Pays for the work.</param>
internal sealed class StartBinder(FormulaBinder formulas, Variables variables, DiagnosticBag diagnostics, Quota quota)
{
    private readonly List<(Restriction Line, Condition Around)> lines = [];

    public void Add(Restriction line)
    {
        if (new ConstraintBinder(formulas, variables, diagnostics, quota).Bind(line) is { } constraint)
        {
            lines.Add((line, constraint.Condition));
        }
    }

    /// <summary>Null without a line.</summary>
    /// <param name="implied">The ranges of past inputs and measured values, which need no saying.</param>
    /// <param name="limits">Those that every start must meet.</param>
    /// <param name="hasRoundLimits">Whether polytopes stand for round sets among them.</param>
    public Start? Bind(Condition implied, List<Constraint> limits, bool hasRoundLimits)
    {
        if (lines is [])
        {
            return null;
        }

        var pieces = Expand(implied, lines.Select(each => each.Around));
        if (pieces is [])
        {
            var culprit = lines.Where((_, k) => Expand(implied, lines.Take(k + 1).Select(each => each.Around)) is []).First();
            throw new ModelError(Rules.EmptySet, culprit.Line.Location, "No state meets this line, so the plant has no start.");
        }

        var around = pieces.ConvertAll(Bounded).ToArray();
        var surely = formulas.HasRoundSets ? Expand(implied, lines.Select(each => Within(each.Line))) : pieces;
        foreach (var limit in limits.Where(each => !each.IsAssumption))
        {
            RequireWithin(limit, surely, hasRoundLimits);
        }

        return new Start(around, ReferenceEquals(surely, pieces) ? around : [.. surely.Select(Bounded)]);
    }

    private List<Polyhedron> Expand(Condition implied, IEnumerable<Condition> conditions) =>
        new PieceExpansion(Polyhedron.Everything, quota).Expand(Condition.All([implied, .. conditions], quota));

    private Condition Within(Restriction line)
    {
        try
        {
            return formulas.Bind(line.Formula, new Scope { Side = Side.Inside });
        }
        catch (ModelError error) when (error.Rule == Rules.NotAffine)
        {
            // No polytope lies within a round surface.
            return Condition.False;
        }
    }

    private ExactPolytope Bounded(Polyhedron piece)
    {
        Rational End(Variable state, int sign) =>
            sign * SetBuilder.Supremum(piece, state.Index, sign, quota) ?? throw new ModelError(
                Rules.StartOutside,
                null,
                $"'start' leaves '{state.Name}' without {(sign > 0 ? "an upper" : "a lower")} bound, and no safe set holds all "
                + $"its values. Add a line such as 'start {state.Name} in [low, high]' or 'start {state.Name} == 0'.");
        return new(
            Array.ConvertAll(piece.Rows, row => row.ToHalfSpace(variables.States.Mask)),
            Array.ConvertAll(variables.States.Members, state => new Interval(End(state, -1), End(state, 1))));
    }

    private void RequireWithin(Constraint limit, List<Polyhedron> pieces, bool hasRoundLimits)
    {
        var beyond = limit.About(variables.States, variables, quota).With(open: false, quota).Negate(quota);
        if (pieces.Select(piece => new SetSearch(beyond, piece, quota).Member()).OfType<Rational[]>().FirstOrDefault() is { } x)
        {
            var state = variables.States.Members.Select(each =>
                $"{each.Name} = {DiagnosticText.Number(x.ElementAtOrDefault(each.Index))}");
            throw new ModelError(
                Rules.StartOutside,
                null,
                $"The plant may start at {string.Join(", ", state)}, which line {limit.Location.Line} excludes"
                + (hasRoundLimits ? ", with polygons in place of the round sets" : "")
                + ". Narrow 'start', or widen that limit.");
        }
    }
}
