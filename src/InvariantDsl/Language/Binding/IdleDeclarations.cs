using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Warns of declarations that change nothing, in a model without errors.</summary>
internal static class IdleDeclarations
{
    public static void Report(
        SymbolTable symbols,
        Equations equations,
        VariableMask sensed,
        Statement? sample,
        List<Constraint> constraints,
        DiagnosticBag diagnostics)
    {
        foreach (var symbol in symbols.All)
        {
            var (noun, name) = (Symbol.Noun(symbol.Kind), symbol.Name);
            if (!symbol.IsVariable && !symbol.IsUsed)
            {
                var advice = symbol.Kind == Keyword.Region
                    ? " It takes effect only on an 'avoid', 'require' or 'assume' line."
                    : "";
                diagnostics.Report(Rules.Unused, name.Location, $"The {noun} '{name.Text}' is never used.{advice}");
            }
            else if (symbol is { IsVariable: true, Kind: not Keyword.State }
                && !HasEffect(symbol, equations, sensed, constraints))
            {
                diagnostics.Report(Rules.Unused, name.Location, $"The {noun} '{name.Text}' has no effect on any state.");
            }
        }

        if (sample is not null && equations.SampleTime is null)
        {
            diagnostics.Report(
                Rules.Unused, sample.Location, "'sample' has no effect on 'next' dynamics. For continuous ones, write 'der'.");
        }
    }

    /// <summary>A variable acts through the dynamics, a sensor, or a constraint that ties it to another.</summary>
    private static bool HasEffect(Symbol variable, Equations equations, VariableMask sensed, List<Constraint> constraints)
    {
        var mask = default(VariableMask);
        foreach (var element in variable.Value!.Elements)
        {
            mask |= element.Linear.Mask;
        }

        return mask.Overlaps(sensed)
            || Enumerable.Range(0, equations.VariableCount).Any(j => mask.Has(j) && equations.Use(j))
            || constraints.SelectMany(each => each.Condition.Conjuncts).Any(
                part => part.Mask.Overlaps(mask) && part.Mask.Overlaps(~mask));
    }
}
