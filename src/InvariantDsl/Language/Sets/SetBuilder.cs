using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Sets;

/// <summary>Makes X, U and W of the constraints, and checks that none is empty, X is not flat and W is bounded.</summary>
/// <param name="constraints">Those that could be read.</param>
/// <param name="variables">Their names.</param>
/// <param name="diagnostics">Takes the errors; a method that reports one gives null.</param>
/// <param name="quota">Pays for the work.</param>
internal sealed class SetBuilder(List<Constraint> constraints, Variables variables, DiagnosticBag diagnostics, Quota quota)
{
    /// <summary>Whether an <c>assume</c> line could not be read, so that a missing bound is no news.</summary>
    public bool LacksAssumptions { get; init; }

    /// <summary>X, once <see cref="StateBounds"/> has checked it.</summary>
    public Formula? SafeStates { get; private set; }

    /// <summary>Then also the line of each of its conjuncts.</summary>
    public (Formula Limit, int Line)[] LimitLines() =>
    [
        .. SafeStates!.Conjuncts().Zip(
            constraints.SelectMany(each => each.About(variables.States, variables, quota).Conjuncts, (each, _) => each.Location),
            (limit, location) => (limit, location.Line)),
    ];

    /// <summary>The tightest box around the closure of X's interior.</summary>
    public Interval[]? StateBounds()
    {
        var safe = StatePart(constraints.Count);
        var interior = Search(safe.With(open: true, quota));
        if (interior.IsEmpty())
        {
            throw NoInterior();
        }

        SafeStates = safe.ToFormula(variables.States.Mask);
        var bounds = Box(variables.States, interior.Supremum);
        for (var i = 0; i < bounds?.Length; i++)
        {
            CheckResolution(variables.States.Members[i], bounds[i]);
        }

        return bounds;
    }

    /// <param name="stateBounds">Null where X has errors; the inputs are then checked as far as they can be without it.</param>
    public ExactPolytope[]? Admissible(Interval[]? stateBounds)
    {
        var box = new List<Atom>();
        for (var i = 0; i < stateBounds?.Length; i++)
        {
            box.AddRange(stateBounds[i].HasHigh ? [Atom.Bound(i, 1, stateBounds[i].High, quota)] : []);
            box.AddRange(stateBounds[i].HasLow ? [Atom.Bound(i, -1, -stateBounds[i].Low, quota)] : []);
        }

        var columns = variables.States.Mask | variables.Inputs.Mask;
        var pieces = Union(variables.Inputs, columns, box);
        for (var i = 0; pieces is not null && i < variables.Inputs.Count; i++)
        {
            var (low, high) = pieces[0].Bounds[i];
            foreach (var piece in pieces)
            {
                low = Rational.Min(low, piece.Bounds[i].Low);
                high = Rational.Max(high, piece.Bounds[i].High);
            }

            CheckResolution(variables.Inputs.Members[i], new(low, high));
        }

        return pieces;
    }

    /// <summary>What some <c>target</c> lines allow, and the tightest box around its part of X.</summary>
    public (Formula Target, Interval[] Bounds) Target(List<Constraint> lines)
    {
        var target = Condition.All(lines.Select(line => line.Condition), quota);
        var interior = Search(Condition.All([StatePart(constraints.Count), target], quota).With(open: true, quota));
        return !interior.IsEmpty()
            ? (target.ToFormula(variables.States.Mask), Box(variables.States, interior.Supremum)!)
            : throw new ModelError(
                Rules.NoInterior,
                null,
                "The target has no interior within the limits. Widen it; "
                + "to reach the origin itself, use 'solve nullcontrollable'.");
    }

    public ExactPolytope[]? Assumed() => Union(variables.Disturbances, variables.Disturbances.Mask, []);

    private ExactPolytope[]? Union(VariableGroup group, VariableMask columns, List<Atom> box)
    {
        var expansion = new PieceExpansion(Polyhedron.Everything.Cut(box, quota)!, quota);
        var pieces = expansion.Expand(Part(group, constraints.Count));
        if (pieces.Count == 0)
        {
            var culprit = FirstFailing(count => expansion.Expand(Part(group, count)).Count == 0);
            throw Contradiction(culprit, group);
        }

        quota.Optionally(spare => DropRedundantRows(pieces, spare));
        var polytopes = new ExactPolytope[pieces.Count];
        for (var i = 0; i < polytopes.Length; i++)
        {
            var framed = pieces[i].Cut(box, quota)!;
            if (Box(group, (variable, sign) => Supremum(framed, variable, sign, quota)) is not { } bounds)
            {
                return null;
            }

            polytopes[i] = new(Array.ConvertAll(pieces[i].Rows, row => row.ToHalfSpace(columns)), bounds);
        }

        return polytopes;
    }

    public static Rational? Supremum(Polyhedron piece, int variable, int sign, Quota quota) =>
        piece.Peak(Affine.Variable(variable).Times(sign, quota), quota) is { } peak
            && Rational.Abs(peak[variable]) <= Limits.Magnitude
            ? peak[variable] * sign
            : null;

    private static void DropRedundantRows(List<Polyhedron> pieces, Quota spare)
    {
        for (var i = 0; i < pieces.Count; i++)
        {
            var rows = pieces[i].Rows;
            for (var k = rows.Length - 1; k >= 0; k--)
            {
                var rest = pieces[i].Without(k);
                pieces[i] = rest.LiesIn(rows[k], spare) ? rest : pieces[i];
            }
        }
    }

    private Interval[]? Box(VariableGroup group, Func<int, int, Rational?> supremum)
    {
        var bounds = new Interval[group.Count];
        var isBounded = true;
        for (var i = 0; i < bounds.Length; i++)
        {
            var variable = group.Members[i];
            var high = supremum(variable.Index, 1);
            var negatedLow = supremum(variable.Index, -1);
            bounds[i] = new(-negatedLow ?? Interval.All.Low, high ?? Interval.All.High);
            if (bounds[i].IsBounded || group != variables.Disturbances)
            {
                continue;
            }

            isBounded = false;
            if (!LacksAssumptions)
            {
                var side = high.HasValue ? "lower bound" : negatedLow.HasValue ? "upper bound" : "bounds";
                diagnostics.Report(
                    Rules.Unbounded,
                    variable.Location,
                    $"The {group.Noun} '{variable.Name}' has no {side}. "
                    + $"Add a line such as 'assume {variable.Name} in [low, high]'.");
            }
        }

        return isBounded ? bounds : null;
    }

    private void CheckResolution(Variable variable, Interval range)
    {
        var width = range.High - range.Low;
        var advice = width * Limits.Magnitude < Rational.One ? "Use other units."
            : width * Limits.Resolution < range.Size ? "Measure it from a point in its range."
            : null;
        if (advice is not null && !width.IsZero)
        {
            diagnostics.Report(
                Rules.NumberRange,
                variable.Location,
                $"The range of '{variable.Name}' is {DiagnosticText.Number(width)} wide near {DiagnosticText.Number(range.Low)}, "
                + $"too narrow for doubles. {advice}");
        }
    }

    private ModelError NoInterior()
    {
        var culprit = FirstFailing(count => Search(StatePart(count).With(open: true, quota)).IsEmpty());
        var flat = Search(StatePart(culprit + 1));
        if (flat.IsEmpty())
        {
            return Contradiction(culprit, variables.States);
        }

        var pinned = Array.Find(
            variables.States.Members,
            state => flat.Supremum(state.Index, 1) is { } high && flat.Supremum(state.Index, -1) == -high);
        var involved = variables.First(constraints[culprit].About(variables.States, variables, quota).Mask);
        var cause = pinned is not null
            ? $"'{pinned.Name}' can take one value only. Give it a range, or make it a constant"
            : $"they are flat, with '{involved.Name}' tied to other states or to single values. Widen equalities into ranges";
        return new(Rules.NoInterior, constraints[culprit].Location, $"With this line the safe states have no interior: {cause}.");
    }

    private ModelError Contradiction(int culprit, VariableGroup group)
    {
        var mask = constraints[culprit].Condition.Mask & group.Mask;
        var what = mask.Count == 1 ? $"value of '{variables.First(mask).Name}'" : group.Noun;
        return new(
            Rules.EmptySet, constraints[culprit].Location, $"No {what} meets this line together with the other constraints.");
    }

    /// <summary>The constraint with which a fault sets in, given a test of the first so many.</summary>
    private int FirstFailing(Func<int, bool> fails)
    {
        int sound = 0, faulty = constraints.Count;
        while (faulty - sound > 1)
        {
            var middle = (sound + faulty) / 2;
            (sound, faulty) = fails(middle) ? (sound, middle) : (middle, faulty);
        }

        return sound;
    }

    private SetSearch Search(Condition set) => new(set, Polyhedron.Everything, quota);

    private Condition StatePart(int count) => Part(variables.States, count);

    /// <summary>What the first so many constraints say about a group.</summary>
    private Condition Part(VariableGroup group, int count) =>
        Condition.All(constraints.Take(count).Select(constraint => constraint.About(group, variables, quota)), quota);
}
