using InvariantDsl.Diagnostics;
using InvariantDsl.Language;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class LimitTests
{
    /// <summary>Lines to add to a sound model, and words of the refusal.</summary>
    private static readonly Dictionary<string, (Func<string> Lines, string Words)> Excesses = new()
    {
        ["characters"] = (() => new string('#', Limits.Characters), "characters"),
        ["tokens"] = (() => "const c = " + Repeat(Limits.Tokens, _ => "-"), "words, numbers"),
        ["name"] = (() => "const " + new string('c', Limits.NameLength + 1), "letters"),
        ["brackets"] = (() => "const c = " + Nest(10_000, "(", "1", ")"), "brackets"),
        ["signs"] = (() => "const c = " + Nest(10_000, "-", "1", ""), "inside one another"),
        ["negations"] = (() => "require " + Nest(10_000, "not ", "p <= 1", ""), "inside one another"),
        ["indices"] = (() => "next " + Nest(5000, "", "p", "[1]") + " = 0", "inside one another"),
        ["regions"] = (() => Regions(2000, i => $"[p] in [0, 1] or r{i}"), "inside one another"),
        ["magnitudes"] = (() => "require " + Repeat(500, _ => "abs(p) + ") + "0 <= 1", "inside one another"),
        ["fan-out"] = (() => Regions(50, i => $"r{i} or r{i}"), "half-spaces"),
        ["states"] = (() => "state x[39]", "41 states"),
        ["inputs"] = (() => "input u[16]", "17 inputs"),
        ["disturbances"] = (() => "disturbance w[41]", "41 disturbances"),
        ["size"] = (() => "const c = zeros(1e9)", "100,000"),
        ["elements"] = (() => "const c = zeros(1000)", "elements"),
        ["blocks"] = (() => "const c = [zeros(300), zeros(300)]", "elements"),
        ["power"] = (() => "const c = 10^(10^10)", "digits"),
        ["exponent"] = (() => "const c = 1e-99999999999", "digits"),
        ["squares"] = (() => "const c0 = 3/7\n" + Repeat(99, i => $"const c{i + 1} = c{i}*c{i}\n"), "digits"),
        ["pieces"] = (() => "input u[7]\n" + Repeat(7, i => $"require u[{i + 1}] in {{0, 1, 2, 3}}\n"), "pieces"),
        ["kron"] = (() => "const c = kron(ones(300), ones(300))", "elements"),
        ["long kron"] = (() => "const c = kron(ones(1e5, 1), ones(1e5, 1))", "elements"),
        ["nested kron"] = (() => "const c0 = [1 1]\n" + Repeat(40, i => $"const c{i + 1} = kron(c{i}, c{i})\n"), "elements"),
        ["blkdiag"] = (() => "const b = ones(1e5, 1)\nconst c = blkdiag(b" + Repeat(30_000, _ => ", b") + ")", "elements"),
        ["inverse"] = (() => "const c = inv(1e300*eye(150) + 1)", "more work"),
        ["exponential"] = (() => "const c = expm(eye(101))", "rows or columns"),
        ["exponentials"] = (() => "const c = 0" + Repeat(99, _ => " + expm(-1e40*eye(40))"), "more work"),
        ["weight"] = (() => "const c = dlqr(1, 1, 1e60, 1)", "1e50"),
        ["gains"] = (() => "const c = 0" + Repeat(99, _ => " + dlqr(eye(40), eye(40), 1e-12, 1)"), "more work"),
        ["results"] = (() => "const [" + Repeat(9, i => $"c{i} ") + "] = 1", "results"),
        ["age"] = (() => "require prev(a, 1e18) <= p", "to 40"),
        ["past inputs"] = (() => "require prev(a, 39) <= p", "adds a state"),
        ["nested prev"] = (() => "let y0 = a\n" + Repeat(999, i => $"let y{i + 1} = prev(y{i})\n"), "adds a state"),
        ["round elements"] = (() => "require norm([p; v; a; 1]) <= 2", "two or three"),
        ["sum of norms"] = (() => "require 0" + Repeat(9, i => $" + norm([p; v - {i}])") + " <= 99", "half-spaces"),
        ["nested norms"] = (() => "require " + Nest(15, "norm([v; ", "p", "])") + " <= 2", "more work"),
        ["one-norm"] = (() => "require norm(p*ones(40, 1) + v, 1) <= 2", "half-spaces"),
        ["doubling lets"] = (() => "let y0 = abs(p)\n" + Repeat(99, i => $"let y{i + 1} = y{i} + y{i}\n"), "more work"),
        ["work"] = (() => "const c = sqrt((3/7)^2001*ones(9000, 1))", "more work"),
    };

    public static TheoryData<string> Names => [.. Excesses.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_excess_is_refused_once_and_by_name(string name)
    {
        var error = Assert.Single(OnSmallStack(Cart + Excesses[name].Lines()).Diagnostics);
        Assert.Matches("INV01[89]", error.Rule.Id);
        Assert.Contains(Excesses[name].Words, error.Message);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("[", "]")]
    [InlineData("[0 + 1*", "]")]
    [InlineData("max(0, ", ")")]
    [InlineData("[1 2][", "]")]
    public void The_deepest_brackets_fit_a_small_stack(string open, string close)
    {
        var model = OnSmallStack(Cart + "require p <= " + Nest(Limits.Brackets, open, "1", close));
        Assert.Equal(1, Clean(model).StateBounds[0].High);
    }

    [Fact]
    public void Long_runs_and_chains_take_no_stack()
    {
        var constants = "const c5000 = 1\n" + Repeat(5000, i => $"const c{i} = c{i + 1}\n");
        var model =
            OnSmallStack(Cart + constants + "require p <= c0" + Repeat(5000, _ => " + 0") + Repeat(5000, _ => " and 0 <= 1"));
        Assert.Equal(1, Clean(model).StateBounds[0].High);

        var lets = OnSmallStack(Cart + "let y5000 = prev(a)\n" + Repeat(5000, i => $"let y{i} = y{i + 1}\n") + "avoid y0 >= 0");
        Assert.Equal(0, Clean(lets).StateBounds[2].High);

        var cycle = OnSmallStack(Cart + Repeat(5000, i => $"const c{i} = c{(i + 1) % 5000}\n"));
        Assert.Equal("INV007", Assert.Single(cycle.Diagnostics).Rule.Id);
    }

    [Fact]
    public void A_flood_of_errors_is_cut_short_and_keeps_the_signature()
    {
        var model = ModelReader.Read(Repeat(3000, _ => "?\n") + Cart);
        Assert.Equal(Limits.Diagnostics + 1, model.Diagnostics.Length);
        Assert.Contains("more than 100 errors", model.Diagnostics[^1].Message);
        Assert.Equal(["p", "v"], model.Signature.States);
    }

    [Fact]
    public void Too_many_bytes_are_refused_unread() =>
        Assert.Equal("INV018", Assert.Single(ModelReader.Read(new byte[Limits.Bytes + 1]).Diagnostics).Rule.Id);

    [Fact]
    public void Cancellation_stops_the_reading() =>
        Assert.Throws<OperationCanceledException>(() => ModelReader.Read(Cart, null, new CancellationToken(true)));

    private static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));

    private static string Nest(int depth, string open, string core, string close) =>
        Repeat(depth, _ => open) + core + Repeat(depth, _ => close);

    private static string Regions(int count, Func<int, string> body) =>
        $"avoid r{count}\nregion r0 = p <= 1\n" + Repeat(count, i => $"region r{i + 1} = {body(i)}\n");
}
