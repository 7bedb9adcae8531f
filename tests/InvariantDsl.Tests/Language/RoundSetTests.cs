using InvariantDsl.Language;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class RoundSetTests
{
    /// <summary>A polytope holds the ball if each face does, and lies in one if each corner does. All of it is exact.</summary>
    [Theory]
    [InlineData("require norm([p; v]) <= 2", true)]
    [InlineData("avoid norm([p - 1; v]) <= 0.5", true)]
    [InlineData("require max(norm([p; v]), a) <= 2", true)]
    [InlineData("require norm([p; v], 1) <= 2 and norm([p; v], Inf) <= 1.5", false)]
    [InlineData("require norm(p) <= norm([3 4])", false)]
    [InlineData("require norm([p; v]) <= Inf", false)]
    [InlineData("require norm([a; a - v]) == 0 or a >= 0.5", false)]
    [InlineData("region unused = norm([p; v]) <= 2", false)]
    public void A_model_tells_whether_a_polytope_stands_for_a_round_set(string line, bool hasRoundSets)
    {
        var model = ModelReader.Read(Cart + line);
        Assert.NotNull(model.Problem);
        Assert.Equal(hasRoundSets, model.HasRoundSets);
    }

    [Theory]
    [InlineData(2, 24, 101)]
    [InlineData(3, 62, 105)]
    public void The_polytopes_lie_on_the_safe_side_and_near_the_radius(int size, int faces, int percent)
    {
        var problem = Clean($"state x[{size}]; disturbance w[{size}]; next x = w; require norm(x) <= 1; assume norm(w) <= 1");
        HalfSpace[] inner = [.. ((AllOf)problem.SafeStates).Parts.Cast<HalfSpace>()], outer = Assert.Single(problem.Assumed).Rows;
        Rational most = new(percent * percent, 10_000), least = new((200 - percent) * (200 - percent), 10_000);

        Assert.Equal((faces, faces), (inner.Length, outer.Length));
        Assert.All(outer, row => Assert.True(row.Offset * row.Offset >= Square(row.Normal)));
        Assert.All(inner, row => Assert.True(row.Offset * row.Offset >= least * Square(row.Normal)));
        Assert.All(Corners(inner), corner => Assert.True(Square(corner) <= 1));
        Assert.True(Corners(outer).Max(Square) <= most);
    }

    /// <summary>Random formulas, against their meaning with true norms. Only near a boundary may the two differ.</summary>
    [Theory]
    [InlineData("require")]
    [InlineData("avoid")]
    [InlineData("assume")]
    public void Any_nesting_errs_only_on_the_safe_side(string keyword)
    {
        var (random, differences, agreements) = (new Random(1), 0, 0);
        for (var trial = 0; trial < (keyword == "assume" ? 8 : 20); trial++)
        {
            var (text, truth) = Formula(random, keyword == "assume" ? 1 : 2);
            var box = keyword == "assume"
                ? "state x; next x = sum(z); require abs(x) <= 1; disturbance z[2]; assume"
                : "state z[2]; next z = z; require";
            var model = ModelReader.Read($"""
                {box} abs(z) <= 4
                let centred = norm(z)
                region beyond(length, radius) = not length <= radius
                {keyword} {text}
                """);
            Assert.All(model.Diagnostics, each => Assert.Matches("INV014|INV05.", each.Rule.Id));
            for (var sample = 0; sample < 250 && model.Problem is { } problem; sample++)
            {
                double[] z = [(8 * random.NextDouble()) - 4, (8 * random.NextDouble()) - 4];
                var point = Array.ConvertAll(z, Rational.FromDouble);
                var read = keyword == "assume" ? Holds(problem.Assumed, point) : Holds(problem.SafeStates, point);
                var meant = truth(z) != (keyword == "avoid");
                Assert.True(read == meant || read == (keyword == "assume"), $"{text} at {z[0]}, {z[1]}");
                (differences, agreements) = read == meant ? (differences, agreements + 1) : (differences + 1, agreements);
            }
        }

        Assert.InRange(differences, 3, agreements / 40);
    }

    [Theory]
    [InlineData("norm([p; v], 1) <= 4", "abs(p) + abs(v) <= 4")]
    [InlineData("norm([p, v], INF) <= 4", "max(p, v, -p, -v) <= 4")]
    [InlineData("norm(p) <= 4", "abs(p) <= 4")]
    [InlineData("norm([0; p; 0; 0]) <= 4", "abs(p) <= 4")]
    [InlineData("norm([p; v], 2) <= 4", "norm([p; 0; v]) <= 4")]
    public void A_norm_is_what_it_stands_for(string norm, string plain) =>
        Assert.Equal(Show(Clean(Cart + "require " + plain)), Show(Clean(Cart + "require " + norm)));

    [Fact]
    public void A_round_dead_zone_keeps_its_centre()
    {
        var problem = Clean("state x[2]; input u[2]; next x = u; require abs(x) <= 1; require norm(u) == 0 or norm(u) in [1, 2]");
        Rational[] sizes = [0, new(1, 2), new(999, 1000), new(3, 2), 2];
        Assert.Equal([true, false, false, true, false], sizes.Select(size => Holds(problem.Admissible, 0, 0, size, 0)));
    }

    private static (string Text, Func<double[], bool> Truth) Formula(Random random, int depth)
    {
        var (shift, radius) = (random.Next(1, 3), random.Next(2, 4));
        double Length(double[] z) => double.Hypot(z[0] - shift, z[1]);
        var length = $"norm(z - [{shift}; 0])";
        if (depth > 0)
        {
            var ((left, first), (right, second)) = (Formula(random, depth - 1), Formula(random, 0));
            return random.Next(4) switch
            {
                0 => ($"not ({left})", z => !first(z)),
                1 => ($"not ({left}) and {right}", z => !first(z) && second(z)),
                2 => ($"not (({left}) and not {right})", z => !(first(z) && !second(z))),
                _ => ($"({left}) or {right}", z => first(z) || second(z)),
            };
        }

        return random.Next(7) switch
        {
            0 => ($"{length} <= {radius}", z => Length(z) <= radius),
            1 => ($"{length} >= {radius}", z => Length(z) >= radius),
            2 => ($"beyond({length}, {radius})", z => Length(z) > radius),
            3 => ($"-2*centred <= -{radius} - 3", z => 2 * double.Hypot(z[0], z[1]) >= radius + 3),
            4 => ($"abs({length} - {radius}) <= 1", z => Math.Abs(Length(z) - radius) <= 1),
            5 => ($"min({length}, 3 - z[2]) in [1, 2]", z => Math.Min(Length(z), 3 - z[1]) is >= 1 and <= 2),
            _ => ($"{length} <= 3 + z[2]/2", z => Length(z) <= 3 + (z[1] / 2)),
        };
    }

    private static Rational Square(Rational[] vector) => vector.Aggregate(Rational.Zero, (sum, x) => sum + (x * x));

    /// <summary>The corners are the facets of the polar polytope.</summary>
    private static IEnumerable<Rational[]> Corners(HalfSpace[] rows) =>
        ConvexHull
            .Facets([.. rows.Select(row => Array.ConvertAll(row.Normal, x => x / row.Offset))], new(long.MaxValue, default))
            .Select(facet => Array.ConvertAll(facet[..^1], x => x / -facet[^1]));
}
