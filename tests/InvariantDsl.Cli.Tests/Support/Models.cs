using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Tests.Support;

internal static class Models
{
    public const string Cart = """
        const mass = 1
        state p, v
        input f
        sample 50 ms
        der p = v
        der v = f/mass
        require abs(p) <= 1 and abs(v) <= 1.5 and abs(f) <= 2
        """;

    public const string Encoder = Cart + """

        const grain = 0.001
        disturbance noise
        sensor y = p + noise
        assume abs(noise) <= grain
        start p in [0.2, 0.4] and abs(v) <= 0.05
        """;

    /// <summary>Its safe set is [-3, 3], where the safe inputs at x are those of [-4, 4] within 2 of -2x.</summary>
    public const string Line = """
        const gust = 1
        state x
        input u
        disturbance w
        next x = 2*x + u + w
        require abs(x) <= 10 and abs(u) <= 4
        assume abs(w) <= gust
        solve maximal
        """;

    /// <summary>Nothing moves, so a set is sound exactly where it is in X.</summary>
    public const string Still = "state x, y\nnext x = x\nnext y = y\nrequire abs(x) <= 4 and abs(y) <= 4\n";

    /// <summary>Two obstacles that touch along x = 0.</summary>
    public const string Walls = Still + "avoid x in [-2, 0] and abs(y) <= 1\navoid x in [0, 2] and abs(y) <= 1";

    /// <summary>A name for a file, as hostile as every platform allows.</summary>
    public const string HostileFileName = "a'); b&amp; {{data}} %{ $(c).inv";

    /// <summary>Names that other languages reserve or that the tool uses itself, and comments that try to get out.</summary>
    public const string Hostile =
        "# </script></li><img src=x onerror=\"window.hacked=1\"><script>window.hacked=1</script> {{report.js}}\n"
        + "# ]]> --> \u001b[2J '); system('echo'); %}\n"
        + """
            state step, θ
            input __proto__
            disturbance safe
            next step = step + 0.5*θ
            next θ = θ + 0.5*(__proto__ + safe)
            require abs(step) <= 6 and abs(θ) <= 3 and abs(__proto__) <= 1
            assume abs(safe) <= 0.1
            """;

    public static Problem Problem(string text)
    {
        var model = ModelReader.Read(text);
        return model.Problem
            ?? throw new InvalidOperationException(string.Join('\n', model.Diagnostics.Select(each => each.Message)));
    }

    public static Solution Solve(string text)
    {
        var verdict = Compiler.Solve(ModelReader.Read(text));
        return verdict.Solution
            ?? throw new InvalidOperationException(string.Join('\n', verdict.Diagnostics.Select(each => each.Message)));
    }

    public static Plane[] Interval(double low, double high) => [new([1], high), new([-1], -low)];

    public static Plane[] Rectangle(double left, double right, double bottom, double top) =>
        [new([1, 0], right), new([-1, 0], -left), new([0, 1], top), new([0, -1], -bottom)];
}
