using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads a <c>require</c>, <c>avoid</c>, <c>assume</c>, <c>target</c> or <c>start</c> line.</summary>
internal sealed class ConstraintBinder(FormulaBinder formulas, Variables variables, DiagnosticBag diagnostics, Quota quota)
{
    /// <summary>Whether some line was about the wrong kind of variable.</summary>
    public bool FoundStrays { get; private set; }

    /// <summary>Null where the line has errors. Its parts are read one by one, so that each can report its own.</summary>
    public Constraint? Bind(Restriction line)
    {
        var avoids = line.Keyword == Keyword.Avoid;
        var parts = Parts(line);
        var allowed = Allowed(line);
        var conditions = new List<Condition>();
        var exclusions = new List<Exclusion>();
        foreach (var part in parts)
        {
            var excluded = avoids ? part : part is Unary { Operator.Kind: TokenKind.Not } negation ? negation.Operand : null;
            diagnostics.Attempt(part.Location, () =>
            {
                var bound = formulas.Bind(excluded ?? part, excluded is null ? allowed : allowed.Negated);
                CheckVariables(bound, line.Keyword);
                bound = line.Keyword == Keyword.Assume ? MeasuredValues.Assumed(bound, variables, quota) : bound;
                conditions.Add(excluded is null ? bound : bound.Negate(quota));
                if (excluded is not null)
                {
                    exclusions.Add(new(excluded.Location, bound));
                }
            });
        }

        if (conditions.Count < parts.Length)
        {
            return null;
        }

        var condition = Condition.All(conditions, quota);
        return condition == Condition.False
            ? throw new ModelError(Rules.EmptySet, null, "This line excludes everything, whatever the variables are.")
            : new(line.Location, line.Keyword == Keyword.Assume, condition, [.. exclusions]);
    }

    public static Expression[] Parts(Restriction line) =>
        line.Formula is Chain chain && chain.Kind == (line.Keyword == Keyword.Avoid ? TokenKind.Or : TokenKind.And)
            ? chain.Operands
            : [line.Formula];

    /// <summary>It is safe to allow the controller less than a line does, and the disturbance or the start more.</summary>
    public static Scope Allowed(Restriction line) =>
        new() { Side = line.Keyword is Keyword.Assume or Keyword.Start ? Side.Outside : Side.Inside };

    private void CheckVariables(Condition condition, Keyword keyword)
    {
        var (unmeasured, measured) = (variables.Disturbances.Mask, variables.Measured.Mask);
        var isOnMeasuredAlone = !condition.Mask.Overlaps(~measured);
        var strays = condition.Mask & (keyword == Keyword.Assume ? ~(unmeasured | measured)
            : keyword == Keyword.Start ? ~variables.States.Mask
            : isOnMeasuredAlone ? measured
            : keyword == Keyword.Target ? ~variables.States.Mask
            : unmeasured);
        if (!strays.IsEmpty)
        {
            FoundStrays = true;
            var name = variables.First(strays).Name;
            throw new ModelError(Rules.Misplaced, null, keyword switch
            {
                Keyword.Assume => $"'assume' is for disturbances, and '{name}' is none. Limit states and inputs with 'require'.",
                Keyword.Start => $"'start' is for states, and '{name}' is none.",
                Keyword.Target => $"A target is a set of states that the controller can steer, and '{name}' is none.",
                _ => $"No controller can limit the {(isOnMeasuredAlone ? "measured value" : "disturbance")} '{name}'. "
                    + "Say what it satisfies with 'assume'.",
            });
        }
    }
}
