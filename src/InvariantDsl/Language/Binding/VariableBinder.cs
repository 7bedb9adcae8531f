using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;

namespace InvariantDsl.Language.Binding;

/// <summary>Numbers the states, inputs and disturbances, and gives their names values.</summary>
internal sealed class VariableBinder(
    Statement[] statements, SymbolTable symbols, Evaluator evaluator, DiagnosticBag diagnostics, Quota quota)
{
    private int next;
    private Variable[] added = [];

    /// <summary>Whether every declaration could be read.</summary>
    public bool IsComplete { get; private set; } = true;

    /// <param name="pastInputs">The states that <c>prev</c> adds after the declared ones.</param>
    public Variables Bind(IEnumerable<PastInput> pastInputs)
    {
        next = 0;
        var declared = Group(Keyword.State, Limits.States);
        added = [.. pastInputs.Select(past => new Variable(past.Name, next++, past.Location))];
        var measured = Group(Keyword.Measured, Limits.States, taken: next, countsAs: Keyword.State);
        var inputs = Group(Keyword.Input, Limits.Inputs);
        var disturbances = Group(Keyword.Disturbance, Limits.Disturbances, taken: measured.Count);
        Variable[] fresh = [.. measured.Members.Select(member => member with { Index = next++ })];
        added = [.. added, .. measured.Members];
        return new(
            new(declared.Noun, [.. declared.Members, .. added]),
            inputs,
            new(disturbances.Noun, [.. disturbances.Members, .. fresh]),
            measured);
    }

    /// <summary>The names for the API, with a guess at those whose declaration has an error.</summary>
    public string[] Names(Keyword kind, VariableGroup group, int limit)
    {
        if (IsComplete)
        {
            return group.Names;
        }

        var names = new List<string>();
        foreach (var name in statements.Where(statement => statement.Keyword == kind).SelectMany(Declared))
        {
            var members = Array.FindAll(group.Members, member => member.Location == name.Location);
            var isTaken = symbols.Find(name.Text) is { } symbol && symbol.Name != name;
            names.AddRange(members.Select(member => member.Name));
            if (members.Length == 0 && !isTaken && !name.Text.Contains('.'))
            {
                names.Add(name.Text);
            }
        }

        names.AddRange(added.Where(group.Members.Contains).Select(state => state.Name));
        return [.. names.Distinct().Take(limit)];
    }

    private static IEnumerable<Token> Declared(Statement statement) =>
        statement is Declaration declaration
            ? declaration.Variables.Select(variable => variable.Name)
            : ((BrokenStatement)statement).Declared;

    private VariableGroup Group(Keyword kind, int limit, int taken = 0, Keyword? countsAs = null)
    {
        var members = new List<Variable>();
        var isOverLimit = false;
        foreach (var statement in Array.FindAll(statements, statement => statement.Keyword == kind))
        {
            IsComplete &= statement is Declaration;
            foreach (var variable in (statement as Declaration)?.Variables ?? [])
            {
                var symbol = symbols.Find(variable.Name.Text)!;
                IsComplete &= symbol.Name == variable.Name && !isOverLimit
                    && diagnostics.Attempt(variable.Name.Location, () => Add(symbol, variable.Size));
            }
        }

        return new(Symbol.Noun(kind), [.. members]);

        void Add(Symbol symbol, Expression? size)
        {
            var count = size is null ? 1 : Functions.Size(evaluator.Constant(size, "A size"), size.Location);
            isOverLimit = taken + members.Count + count > limit;
            if (isOverLimit)
            {
                throw Limits.Exceeded(
                    $"This makes {DiagnosticText.Count(taken + members.Count + count, Symbol.Noun(countsAs ?? kind))}", limit);
            }

            symbol.Value = Value.Build(count, 1, (i, _) => new(Affine.Variable(next + i), []), quota);
            for (var i = 1; i <= count; i++)
            {
                members.Add(new(size is null ? symbol.Name.Text : $"{symbol.Name.Text}[{i}]", next++, symbol.Name.Location));
            }
        }
    }
}
