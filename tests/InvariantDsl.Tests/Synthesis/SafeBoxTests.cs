using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Tests.Synthesis;

public class SafeBoxTests
{
    [Fact]
    public void It_holds_every_proved_set()
    {
        var narrowed = 0;
        foreach (var seed in Enumerable.Range(0, 48).Where(seed => seed % 4 < 2))
        {
            var text = new RandomSystem(seed).Text.Split("solve")[0] + "solve inner rho = 0.01";
            var problem = Solving.Read(text).Problem;
            var box = SafeBox.Of(problem);
            if (Solving.Solve(text).Solution?.Table is not { } table)
            {
                continue;
            }

            narrowed += problem.StateBounds.Where((range, j) => box.High[j] < 0.9 * range.High.ToDouble()).Count();
            foreach (var piece in table.Set().Select(planes => Polytope.Of(table.Domain.Low, table.Domain.High, planes)))
            {
                Assert.All(piece.Low.Select((_, j) => j), j =>
                    Assert.True(box.Low[j] <= piece.Low[j] + 1e-12 && piece.High[j] <= box.High[j] + 1e-12, text));
            }
        }

        Assert.InRange(narrowed, 1, int.MaxValue);
    }

    [Theory]
    [InlineData("0.1", "1e6")]
    [InlineData("0.001", "1e12")]
    [InlineData("0.01", "1e40")]
    public void It_finds_the_speed_from_which_an_axis_can_stop(string step, string limit)
    {
        var model = $"state p, v\ninput u\nsample {step}\nder p = v\nder v = u\nrequire abs([p; v; u]) <= [1; {limit}; 9]";
        var box = SafeBox.Of(Solving.Read(model).Problem);
        Assert.InRange(box.High[1], 6, 6.2);
        Assert.InRange(box.Low[1], -6.2, -6);
    }

    [Fact]
    public void It_bounds_forty_states_and_their_inputs()
    {
        // Twenty masses in a chain, of which eight are pushed. Only the positions have real limits.
        const int N = 40, M = 8;
        Rational tenth = new(1, 10), vast = 1_000_000_000;
        static Rational[][] Matrix(int columns, Func<int, int, Rational> entry) =>
            [.. Enumerable.Range(0, N).Select(i => Enumerable.Range(0, columns).Select(j => entry(i, j)).ToArray())];
        var problem = Solving.Read("state x\nnext x = x/2\nrequire abs(x) <= 1").Problem with
        {
            States = new string[N],
            Inputs = new string[M],
            A = Matrix(N, (i, j) => i == j ? 1
                : i % 2 == 0 ? (j == i + 1 ? tenth : 0)
                : j == i - 1 ? -2 * tenth
                : Math.Abs(j - (i - 1)) == 2 ? tenth
                : 0),
            B = Matrix(M, (i, j) => i == (4 * j) + 1 ? tenth : 0),
            E = Matrix(0, null),
            Drift = new Rational[N],
            SafeStates = new AllOf([]),
            StateBounds = [.. Enumerable.Range(0, N).Select(i => i % 2 == 0 ? new Interval(-1, 1) : new Interval(-vast, vast))],
            Admissible = [new ExactPolytope([], [.. Enumerable.Repeat(new Interval(-vast, vast), M)])],
        };
        var box = SafeBox.Of(problem);
        Assert.All(Enumerable.Range(0, N / 2), mass => Assert.InRange(box.High[(2 * mass) + 1], 1, 21));
        Assert.All(Enumerable.Range(N, M), input => Assert.InRange(box.High[input], 390, 410));
    }
}
