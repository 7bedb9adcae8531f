using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Sets;

/// <summary>What a <c>require</c>, <c>avoid</c> or <c>assume</c> line allows.</summary>
/// <param name="Location">The line.</param>
/// <param name="IsAssumption">Whether it is about the disturbances.</param>
/// <param name="Condition">All that it allows.</param>
/// <param name="Exclusions">The regions that it takes away whole: an avoided one, or one after a leading <c>not</c>.</param>
internal sealed record Constraint(Location Location, bool IsAssumption, Condition Condition, Exclusion[] Exclusions)
{
    /// <summary>The part that shapes X, U or W. Whatever mentions an input belongs to U.</summary>
    public Condition About(VariableGroup group, Variables variables, Quota quota) =>
        Condition.All(Array.FindAll(Condition.Conjuncts, part => GroupOf(part, variables) == group), quota);

    private VariableGroup GroupOf(Condition part, Variables variables) =>
        IsAssumption ? variables.Disturbances : part.Mask.Overlaps(variables.Inputs.Mask) ? variables.Inputs : variables.States;
}

internal sealed record Exclusion(Location Location, Condition Region);
