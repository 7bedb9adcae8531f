using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;

namespace InvariantDsl.Language.Binding;

/// <summary>Gives the <c>let</c> names their values, and finds which past inputs a model needs.</summary>
internal sealed class NamedExpressions(SymbolTable symbols, Evaluator evaluator, DiagnosticBag diagnostics)
{
    private readonly List<Symbol> order = symbols.InOrderOfUse();

    /// <summary>Each comes after those it uses, so a chain of any length takes no stack.</summary>
    public void Evaluate()
    {
        foreach (var symbol in order)
        {
            if (symbol is { Kind: Keyword.Let, Definition.Body: var body })
            {
                symbol.Value = null;
                diagnostics.Attempt(body.Location, () => symbol.Value = evaluator.Evaluate(body, Scope.File));
            }
        }
    }

    /// <summary>
    /// Evaluates whatever leads to a <c>prev</c>. A fault is blamed on the same place as when it is met again, so it shows once.
    /// </summary>
    public PastInput[] FindPastInputs(Statement[] statements, Variables declared, FormulaBinder formulas)
    {
        var users = new HashSet<string>(StringComparer.Ordinal);
        foreach (var symbol in order.Where(symbol => symbol.Definition is { } definition && LeadsToPrev(definition.Body, users)))
        {
            users.Add(symbol.Name.Text);
        }

        var lines = Array.FindAll(statements, line => line.Expressions.Any(expression => LeadsToPrev(expression, users)));
        return lines.Length == 0 ? [] : evaluator.History.Collect(declared, () =>
        {
            Evaluate();
            foreach (var line in lines)
            {
                if (line is Restriction restriction)
                {
                    var allowed = ConstraintBinder.Allowed(restriction);
                    var scope = line.Keyword == Keyword.Avoid ? allowed.Negated : allowed;
                    foreach (var part in ConstraintBinder.Parts(restriction).Where(part => LeadsToPrev(part, users)))
                    {
                        diagnostics.Attempt(part.Location, () => formulas.Bind(part, scope));
                    }
                }
                else if (line is Equation or Sensing)
                {
                    foreach (var side in line.Expressions)
                    {
                        diagnostics.Attempt(side.Location, () => evaluator.Evaluate(side, Scope.File));
                    }
                }
            }
        });
    }

    private bool LeadsToPrev(Expression root, HashSet<string> users)
    {
        var pending = new Stack<Expression>([root]);
        while (pending.Count > 0)
        {
            var expression = pending.Pop();
            if ((expression is NameReference reference && users.Contains(reference.Name.Text))
                || (expression is Call call && (users.Contains(call.Name.Text) || symbols.FunctionOf(call) == "prev")))
            {
                return true;
            }

            Array.ForEach(expression.Operands, pending.Push);
        }

        return false;
    }
}
