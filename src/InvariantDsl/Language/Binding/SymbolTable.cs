using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Every declared name, and the check that every name in use is one. Statements may come in any order.</summary>
internal sealed class SymbolTable(DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, Symbol> byName = new(StringComparer.Ordinal);

    /// <summary>Names that a statement with a syntax error may have been meant to declare.</summary>
    private readonly HashSet<string> excused = new(StringComparer.Ordinal);

    private readonly HashSet<string> sensors = new(StringComparer.Ordinal);

    /// <summary>In the order of the file.</summary>
    public List<Symbol> All { get; } = [];

    public Symbol? Find(string name) => byName.TryGetValue(name, out var symbol) ? symbol : null;

    public Symbol? FindRegion(Token name) => Find(name.Text) is { Kind: Keyword.Region } region ? region : null;

    /// <summary>The built-in function that a call means; a region of the same name comes first.</summary>
    public string? FunctionOf(Call call) => FindRegion(call.Name) is null ? Functions.Find(call.Name.Text) : null;

    /// <summary>Whether a call is <c>norm(e, Inf)</c>, with an <c>Inf</c> that the file does not declare.</summary>
    public bool IsMaximumNorm(Call call) =>
        call.Operands is [_, NameReference { Name.Text: var order }]
        && FunctionOf(call) == "norm"
        && Find(order) is null
        && Functions.IsInf(order);

    public void Declare(Statement[] statements)
    {
        foreach (var statement in statements)
        {
            if (statement is Definition definition)
            {
                Add(definition.Name, statement.Keyword).Definition = definition;
                CheckParameters(definition);
            }
            else if (statement is Unpacking unpacking)
            {
                foreach (var name in unpacking.Names.Where(name => name.Kind == TokenKind.Name))
                {
                    Add(name, Keyword.Const).Definition = new(name, [], unpacking.Body) { Source = unpacking };
                }
            }
            else if (statement is Declaration declaration)
            {
                Array.ForEach(declaration.Variables, variable => Add(variable.Name, statement.Keyword));
            }
            else if (statement is Sensing sensing)
            {
                sensors.Add(sensing.Name.Text);
            }
            else if (statement is BrokenStatement { Keyword: < Keyword.Next or Keyword.Region } broken)
            {
                excused.UnionWith(broken.Declared.Select(name => name.Text));
            }
        }
    }

    public bool IsExcused(string name) => excused.Contains(name);

    /// <summary>Reports every unknown name in a statement, and notes what it uses.</summary>
    public void Resolve(Statement statement)
    {
        var definition = statement as Definition;
        Token[] defined = definition is not null ? [definition.Name] : (statement as Unpacking)?.Names ?? [];
        var owners = defined.Select(name => Find(name.Text) is { } symbol && symbol.Name == name ? symbol : null)
            .OfType<Symbol>()
            .ToList();
        var parameters =
            new HashSet<string>(definition?.Parameters.Select(parameter => parameter.Text) ?? [], StringComparer.Ordinal);
        var seen = new HashSet<string>(StringComparer.Ordinal);
        var pending = new Stack<Expression>(statement.Expressions.Reverse());
        while (pending.Count > 0)
        {
            var expression = pending.Pop();
            for (var i = expression is Call norm && IsMaximumNorm(norm) ? 0 : expression.Operands.Length - 1; i >= 0; i--)
            {
                pending.Push(expression.Operands[i]);
            }

            var name = expression switch
            {
                NameReference reference when !parameters.Contains(reference.Name.Text) => reference.Name,
                Call call when FunctionOf(call) is null => call.Name,
                _ => null,
            };
            if (name is not null && seen.Add(expression is Call ? name.Text + "()" : name.Text))
            {
                Use(name, owners, parameters, isCall: expression is Call);
            }
        }
    }

    /// <summary>The declared names, each after those it uses. One that uses itself loses its definition.</summary>
    public List<Symbol> InOrderOfUse()
    {
        var order = new List<Symbol>();
        var visited = new Dictionary<Symbol, int>();
        var path = new List<Symbol>();
        foreach (var start in All)
        {
            Visit(start);
            while (path.Count > 0)
            {
                var symbol = path[path.Count - 1];
                if (visited[symbol] < symbol.Dependencies.Count)
                {
                    Visit(symbol.Dependencies[visited[symbol]++]);
                    continue;
                }

                visited[symbol] = int.MaxValue;
                path.RemoveAt(path.Count - 1);
                order.Add(symbol);
            }
        }

        return order;

        void Visit(Symbol symbol)
        {
            if (!visited.TryGetValue(symbol, out var progress))
            {
                visited[symbol] = 0;
                path.Add(symbol);
            }
            else if (progress != int.MaxValue && symbol.Definition is not null)
            {
                var last = path[path.Count - 1];
                var way = last == symbol ? "" : $", by way of '{last.Name.Text}'";
                diagnostics.Report(
                    Rules.Circular, symbol.Name.Location, $"'{symbol.Name.Text}' is defined in terms of itself{way}.");
                symbol.Definition = null;
            }
        }
    }

    private Symbol Add(Token name, Keyword kind)
    {
        var symbol = new Symbol(name, kind);
        if (Find(name.Text) is { } first)
        {
            diagnostics.Report(
                Rules.Duplicate,
                name.Location,
                $"The name is taken: line {first.Name.Location.Line} declares {first.Description}.");
        }
        else
        {
            byName.Add(name.Text, symbol);
            All.Add(symbol);
        }

        return symbol;
    }

    private void CheckParameters(Definition definition)
    {
        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (var parameter in definition.Parameters)
        {
            if (!seen.Add(parameter.Text))
            {
                diagnostics.Report(Rules.Duplicate, parameter.Location, $"The parameter '{parameter.Text}' is named twice.");
            }
        }
    }

    private void Use(Token name, List<Symbol> owners, HashSet<string> parameters, bool isCall)
    {
        if (Find(name.Text) is { } symbol)
        {
            symbol.IsUsed = true;
            if (!symbol.IsVariable)
            {
                owners.ForEach(owner => owner.Dependencies.Add(symbol));
            }
        }
        else if (!diagnostics.IsFull && !IsExcused(name.Text)
            && (isCall || !(Functions.IsPi(name.Text) || Functions.IsInf(name.Text))))
        {
            diagnostics.Report(Rules.UnknownName, name.Location, Unknown(name.Text, parameters, isCall));
        }
    }

    /// <summary>How to write a function of another library here; null where that is not known.</summary>
    private static string? Spelling(string name) =>
        ForeignCode.AdviceOnCall(name)
        ?? (Functions.Find(name.Substring(name.LastIndexOf('.') + 1)) is { } ours ? $" Write {ours}(...)." : null);

    private string Unknown(string name, HashSet<string> parameters, bool isCall)
    {
        if (isCall)
        {
            var callable =
                All.Where(symbol => symbol.Kind == Keyword.Region).Select(symbol => symbol.Name.Text).Concat(Functions.Names);
            return $"There is no function or region '{name}'.{Spelling(name) ?? DiagnosticText.Suggestion(name, callable)}";
        }

        var advice = sensors.Contains(name) ? " Only the controller sees a sensor. Write the states that it reads."
            : Functions.Find(name) is not null ? $" The function needs its arguments, as in {name}(...)."
            : name == "for" ? ForeignCode.NoLoops
            : name.EndsWith(".pi", StringComparison.Ordinal) ? " Write 'pi'."
            : name.ToUpperInvariant() is "NAN" or "NP.NAN" ? " Every number must be finite, or Inf in a bound."
            : name.ToUpperInvariant() is "INFINITY" or "MATH.INF" ? " Write Inf for no limit."
            : DiagnosticText.Suggestion(name, parameters.Concat(All.Select(symbol => symbol.Name.Text)));
        return $"'{name}' is not declared.{advice}";
    }
}
