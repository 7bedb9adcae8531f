using System.Globalization;
using System.Text.RegularExpressions;
using Term = System.Func<double[], double>;

namespace InvariantDsl.Tests.EndToEnd;

/// <summary>
/// A scalar expression or formula, read without the compiler. A formula's value is by how much it is broken, and so at most zero
/// where it holds.
/// </summary>
internal sealed partial class TextFormula
{
    private readonly Queue<string> words;
    private readonly string[] names;
    private readonly Term whole;

    /// <param name="text">In the model's language, which gains <c>round</c>.</param>
    /// <param name="names">Of the values that it will be given.</param>
    public TextFormula(string text, string[] names)
    {
        (Text, this.names, words) = (text, names, new(Word().Matches(text).Select(match => match.Value)));
        Mentions = [.. words.Intersect(names)];
        whole = Either();
        Assert.Empty(words);
    }

    public string Text { get; }

    public string[] Mentions { get; }

    public double At(double[] values) => whole(values);

    [GeneratedRegex(@"prev\(\w+\)|[\w.]+|[<>=]=|\S")]
    private static partial Regex Word();

    private static Term Join(Term left, Term right, Func<double, double, double> join) => at => join(left(at), right(at));

    private static Term Map(Term inner, Func<double, double> map) => at => map(inner(at));

    private static Term Distance(Term left, Term right) => Join(left, right, (a, b) => Math.Abs(a - b));

    private Term Either() => Both() is var left && Takes("or") ? Join(left, Either(), Math.Min) : left;

    private Term Both() => Comparison() is var left && Takes("and") ? Join(left, Both(), Math.Max) : left;

    private Term Comparison()
    {
        var left = Sum();
        return Takes("<=") ? Join(left, Sum(), (a, b) => a - b)
            : Takes(">=") ? Join(left, Sum(), (a, b) => b - a)
            : Takes("==") ? Distance(left, Sum())
            : Takes("in") ? Membership(left)
            : left;
    }

    private Term Membership(Term element)
    {
        var (isRange, items) = (words.Dequeue() == "[", new List<Term>());
        do
        {
            items.Add(Sum());
        }
        while (words.Dequeue() == ",");
        return isRange
            ? at => Math.Max(items[0](at) - element(at), element(at) - items[1](at))
            : items.Select(item => Distance(element, item)).Aggregate((one, other) => Join(one, other, Math.Min));
    }

    private Term Sum() => Run(Product, ("+", (a, b) => a + b), ("-", (a, b) => a - b));

    private Term Product() => Run(Factor, ("*", (a, b) => a * b), ("/", (a, b) => a / b));

    private Term Run(Func<Term> operand, params (string Sign, Func<double, double, double> Apply)[] operators)
    {
        var left = operand();
        while (Array.Find(operators, each => Takes(each.Sign)).Apply is { } apply)
        {
            left = Join(left, operand(), apply);
        }

        return left;
    }

    private Term Factor()
    {
        switch (words.Dequeue())
        {
            case "-":
                return Map(Factor(), value => -value);
            case "abs":
                return Map(Factor(), Math.Abs);
            case "round":
                return Map(Factor(), Math.Round);
            case "(":
                var inner = Either();
                Assert.Equal(")", words.Dequeue());
                return inner;
            case var name when Array.IndexOf(names, name) is >= 0 and var place:
                return at => at[place];
            case var digits:
                var number = double.Parse(digits, CultureInfo.InvariantCulture);
                return _ => number;
        }
    }

    private bool Takes(string word) => words.TryPeek(out var next) && next == word && words.TryDequeue(out _);
}
