using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Builds a list of operations, and gives each by its number. Equal ones are listed once, constants are folded exactly, and no
/// sum has a sum as an operand. So whatever is affine ends as one sum of variables.
/// </summary>
internal sealed class Tape(Quota quota)
{
    private readonly List<Operation> operations = [];
    private readonly List<Location> places = [];
    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);

    /// <summary>Where the operations that are added next are written.</summary>
    public Location Place { get; set; } = Location.Start;

    public Operation this[int number] => operations[number];

    public Location PlaceOf(int number) => places[number];

    public int Constant(Rational value) => Add(new(Operator.Sum, [], [], value));

    public int Variable(int index) => Add(new(Operator.Variable, [], [], index));

    /// <summary>An unknown of its own, which no other can cancel: its weight only tells it apart.</summary>
    public int UpTo(Rational most) => Add(new(Operator.UpTo, [], [operations.Count], most));

    public int Apply(Operator function, int argument) => Add(new(function, [argument], [], 0));

    public int Sum(Rational constant, IEnumerable<(Rational Weight, int Operand)> terms)
    {
        var weights = new SortedDictionary<int, Rational>();
        foreach (var (weight, operand) in terms)
        {
            constant = this[operand].Kind == Operator.Sum ? quota.Pay(constant + (weight * this[operand].Number)) : constant;
            foreach (var (own, part) in TermsOf(operand))
            {
                weights[part] = quota.Pay((weights.TryGetValue(part, out var known) ? known : 0) + (weight * own));
            }
        }

        var kept = weights.Where(term => !term.Value.IsZero).ToList();
        return constant.IsZero && kept is [var only] && only.Value == Rational.One
            ? only.Key
            : Add(new(Operator.Sum, [.. kept.Select(term => term.Key)], [.. kept.Select(term => term.Value)], constant));
    }

    public int Times(Rational factor, int operand) => Sum(0, [(factor, operand)]);

    public int Difference(int left, int right) => Sum(0, [(1, left), (-1, right)]);

    public int Product(int left, int right)
    {
        if (this[left].IsConstant || this[right].IsConstant)
        {
            return this[left].IsConstant ? Times(this[left].Number, right) : Times(this[right].Number, left);
        }

        var ((a, x), (b, y)) = (Factored(left), Factored(right));
        return Times(a * b, x == y ? Power(x, 2) : Add(new(Operator.Product, [Math.Min(x, y), Math.Max(x, y)], [], 0)));
    }

    public int Power(int operand, Rational exponent) =>
        exponent.IsZero ? Constant(1)
        : exponent == Rational.One ? operand
        : this[operand] is { IsConstant: true, Number: var value } && exponent == 2 ? Constant(quota.Pay(value * value))
        : this[operand] is { IsConstant: true, Number: { IsZero: false } divisor } && exponent == -1 ? Constant(1 / divisor)
        : Add(new(Operator.Power, [operand], [], exponent));

    public int Max(int left, int right) =>
        this[Difference(left, right)] is { IsConstant: true, Number.Sign: var sign }
            ? sign > 0 ? left : right
            : Add(new(Operator.Max, [left, right], [], 0));

    public int Choice(int condition, int atMostZero, int otherwise) =>
        this[condition].IsConstant ? (this[condition].Number.Sign <= 0 ? atMostZero : otherwise)
        : atMostZero == otherwise ? otherwise
        : Add(new(Operator.Choice, [condition, atMostZero, otherwise], [], 0));

    /// <summary>A sum of weighted matrices over the variables and 1, row by row.</summary>
    public int[] Rows(Term[] terms) =>
    [
        .. terms[0].Rows.Select((_, i) =>
            Sum(0, terms.Select(term => (Rational.One, Product(Of(term.Weight), Row(term.Rows[i])))))),
    ];

    public int Of(Weight weight)
    {
        int Powers(Power[] powers) =>
            powers.Aggregate(Constant(1), (product, power) => Product(product, Power(Variable(power.Variable), power.Exponent)));
        return weight.Divisors.Aggregate(Powers(weight.Powers), (product, divisor) =>
            Product(product, Power(Sum(0, divisor.Terms.Select(term => (term.Coefficient, Powers(term.Powers)))), -1)));
    }

    /// <summary>The terms of a sum, without its constant. Anything else is its own term.</summary>
    public IEnumerable<(Rational Weight, int Operand)> TermsOf(int number) =>
        this[number] is { Kind: Operator.Sum } sum
            ? sum.Weights.Zip(sum.Operands, (weight, operand) => (weight, operand))
            : [(1, number)];

    /// <summary>The coefficients of so many variables, and then the constant. Nonlinear terms are left out.</summary>
    public Rational[] AffinePart(int number, int variableCount)
    {
        var row = new Rational[variableCount + 1];
        row[variableCount] = this[number].Kind == Operator.Sum ? this[number].Number : 0;
        foreach (var (weight, operand) in TermsOf(number).Where(term => this[term.Operand].Kind == Operator.Variable))
        {
            row[this[operand].Variable] = weight;
        }

        return row;
    }

    /// <summary>The variables that some results depend on.</summary>
    public int[] VariablesOf(params int[] results) =>
        [.. Needed(results).Where(k => this[k].Kind == Operator.Variable).Select(k => this[k].Variable).OrderBy(j => j)];

    /// <summary>Adds a plant's equations, and gives their results.</summary>
    public int[] Load(TruePlant plant)
    {
        var own = new int[plant.Operations.Length];
        for (var k = 0; k < own.Length; k++)
        {
            Place = k < plant.Wording.Places.Length ? plant.Wording.Places[k] : Location.Start;
            own[k] = Like(plant.Operations[k] with { Operands = plant.Operations[k].Operands.Pick(own) });
        }

        return plant.Results.Pick(own);
    }

    /// <summary>Builds some results again, with something else in place of each operation for which there is a number.</summary>
    public int[] Rewrite(int[] results, Func<Operation, int?> instead)
    {
        var own = new int[results.Max() + 1];
        foreach (var k in Needed(results))
        {
            var operation = this[k] with { Operands = this[k].Operands.Pick(own) };
            Place = places[k];
            own[k] = instead(operation) ?? (operation.Operands.SequenceEqual(this[k].Operands) ? k : Like(operation));
        }

        return results.Pick(own);
    }

    /// <summary>The operations that some results need, in rising order.</summary>
    /// <param name="results">By their numbers.</param>
    /// <param name="isLeaf">Whether an operation's own operands are left out.</param>
    public int[] Needed(int[] results, Func<int, bool>? isLeaf = null)
    {
        var isNeeded = new bool[results.DefaultIfEmpty().Max() + 1];
        Array.ForEach(results, result => isNeeded[result] = true);
        quota.Spend(isNeeded.Length);
        for (var k = isNeeded.Length - 1; k >= 0; k--)
        {
            Array.ForEach(isNeeded[k] && isLeaf?.Invoke(k) != true ? this[k].Operands : [], operand => isNeeded[operand] = true);
        }

        return Indices.Where(isNeeded.Length, k => isNeeded[k]);
    }

    /// <summary>Just what some results need, numbered afresh.</summary>
    public NonlinearEquations Extract(int[] results)
    {
        var needed = Needed(results);
        int[] Renumbered(int[] some) => Array.ConvertAll(some, number => Array.BinarySearch(needed, number));
        return new(
            Array.ConvertAll(needed, k => this[k] with { Operands = Renumbered(this[k].Operands) }),
            needed.Pick(places),
            Renumbered(results));
    }

    private int Like(Operation operation) => (operation.Kind, operation.Operands) switch
    {
        (Operator.Sum, var terms) => Sum(operation.Number, operation.Weights.Zip(terms, (weight, operand) => (weight, operand))),
        (Operator.Product, [var left, var right]) => Product(left, right),
        (Operator.Power, [var operand]) => Power(operand, operation.Number),
        (Operator.Max, [var left, var right]) => Max(left, right),
        (Operator.Choice, [var condition, var first, var second]) => Choice(condition, first, second),
        _ => Add(operation),
    };

    private int Row(Rational[] row) =>
        Sum(row[row.Length - 1], Indices.Where(row.Length - 1, j => !row[j].IsZero).Select(j => (row[j], Variable(j))));

    /// <summary>A sum gives up its sign, so that opposite products are known as such.</summary>
    private (Rational Factor, int Operand) Factored(int number) => this[number] switch
    {
        { Kind: Operator.Sum, Number.IsZero: true, Weights: [var factor], Operands: [var only] } => (factor, only),
        { Kind: Operator.Sum, Weights: [{ Sign: < 0 }, ..] } => (-1, Times(-1, number)),
        _ => (1, number),
    };

    private int Add(Operation operation)
    {
        var key = $"{(int)operation.Kind} {operation.Number} {string.Join(" ", operation.Operands)} "
            + string.Join(" ", operation.Weights);
        quota.Spend((8 * Quota.Step) + (8 * key.Length));
        if (!numbers.TryGetValue(key, out var number))
        {
            numbers[key] = number = operations.Count;
            operations.Add(operation);
            places.Add(Place);
        }

        return number;
    }
}
