using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads <c>if F then a else b</c>.</summary>
internal sealed class BranchBinder(SymbolTable symbols, Evaluator evaluator, Arithmetic arithmetic, Quota quota)
{
    /// <summary>A condition on constants picks its branch, and the other need have no value.</summary>
    public Value Bind(Conditional conditional, Scope scope)
    {
        var formulas = new FormulaBinder(symbols, evaluator, arithmetic, quota) { KeepsStrictness = true };
        var condition = formulas.Bind(conditional.Condition, scope);
        if (formulas.HasRoundSets)
        {
            throw new ModelError(
                Rules.NotAffine,
                conditional.Condition.Location,
                "The condition of an 'if' must have flat sides. Use norm(..., 1) or norm(..., Inf).");
        }

        if (condition == Condition.True || condition == Condition.False)
        {
            return evaluator.Evaluate(condition == Condition.True ? conditional.Then : conditional.Else, scope);
        }

        var (first, second) = (evaluator.Evaluate(conditional.Then, scope), evaluator.Evaluate(conditional.Else, scope));
        var nonlinear = arithmetic.Nonlinear;
        Piecewise Either(Piecewise a, Piecewise b) =>
            nonlinear.Of(conditional.Location, "An 'if' on variables is not affine.", () =>
                Choice(condition, nonlinear.Write(a), nonlinear.Write(b)));
        return arithmetic.Zip(first, second, Either, "choose between", conditional.Location);
    }

    private int Choice(Condition condition, int then, int otherwise)
    {
        using var level = quota.Descend();
        var tape = arithmetic.Nonlinear.Tape;
        if (condition is Junction { IsAll: var isAll, Parts: var parts })
        {
            return parts.Aggregate(isAll ? then : otherwise, (rest, part) =>
                isAll ? Choice(part, rest, otherwise) : Choice(part, then, rest));
        }

        var left = arithmetic.Nonlinear.Write(((Atom)condition).Left);
        return ((Atom)condition).IsOpen ? tape.Choice(tape.Times(-1, left), otherwise, then) : tape.Choice(left, then, otherwise);
    }
}
