using static System.FormattableString;

namespace InvariantDsl.Tests.Quick;

/// <summary>Seeded chains of six or seven leaky integrators, which get lifted sets. Fast sampling makes inputs weak.</summary>
internal static class RandomLiftedModel
{
    public static string Text(int seed, bool isSingle)
    {
        var random = new Random(seed);
        double Number(double low, double high) => Math.Round(low + ((high - low) * random.NextDouble()), 2);
        var (states, inputs) = (random.Next(6, 8), seed % 4 == 3 ? 2 : 1);
        var step = (seed % 3) switch { 0 => 0.001, 1 => 0.01, _ => 0.1 };
        string Rate(int i) =>
            Invariant($"{Number(-1, -0.3)}*x[{i}] + {Number(-0.1, 0.1)}*x[{random.Next(1, states + 1)}] + ")
            + (i == states ? "u[1] + w" : Invariant($"{Number(0.6, 1.2)}*x[{i + 1}]"))
            + (i == 3 && inputs == 2 ? " + 0.5*u[2]" : "");
        var rates = string.Join("; ", Enumerable.Range(1, states).Select(i => $"({Rate(i)})"));
        var more = random.Next(6) switch
        {
            0 => "require u[1] == 0 or abs(u[1]) >= 0.05",
            1 => "require abs(u[1] + 0.2*x[1]) <= 0.9",
            2 when inputs == 2 => "require abs(u[1]) + abs(u[2]) <= 1.4",
            _ => "",
        };
        return Invariant($"""
            state x[{states}]
            input u[{inputs}]
            disturbance w
            next x = x + {step}*[{rates}]
            require abs(x) <= 1 and abs(u) <= 1
            {more}
            assume abs(w) <= {Number(0.01, 0.04)}
            solve quick
            {(isSingle ? "precision single" : "")}
            """);
    }
}
