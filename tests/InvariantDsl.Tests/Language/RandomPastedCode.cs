using System.Globalization;

namespace InvariantDsl.Tests.Language;

/// <summary>Expressions over numbers, flat arrays, rows, columns and matrices, many of whose shapes do not fit.</summary>
internal sealed class RandomPastedCode(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>Most sizes in one expression are the same, or few would have a value.</summary>
    private int usual;

    public string NumPy()
    {
        usual = random.Next(2, 4);
        return Array(random.Next(1, 4));
    }

    public string Matlab()
    {
        usual = random.Next(2, 4);
        return Matrix(random.Next(1, 4));
    }

    /// <summary>No operator stands between lists alone, as those are our own matrices.</summary>
    private string Array(int depth)
    {
        string Inner() => Array(random.Next(depth));
        string Any() => Pick(Inner, Inner, Inner, Float, List, () => $"({List()}{Pick("*2", " + " + List())})");
        string Argument() => Pick(Inner, Inner, List, () => $"[{Inner()}, {Inner()}]", () => List() + "*2");
        string Operator() => Pick(" + ", " - ", " * ", "*", " @ ", " @ ", " / ");
        return depth == 0
            ? Pick(
                () => $"np.array({List()})",
                () => $"np.array({List()})",
                () => $"np.{Pick("array", "asarray", "matrix")}({List()})",
                () => Pick($"np.ones({Size()})", $"np.ones(({Size()}, {Size()}))", $"np.eye({Size()})", $"np.ones({Size()}, 2)"))
            : Pick(
                () => $"({Inner()}{Operator()}{Inner()})",
                () => $"({Inner()}{Operator()}{Inner()}{Operator()}{Inner()})",
                () => $"({Inner()}{Pick(" + ", "*", " / ")}{Float()})",
                () => $"({Array(0)}{Operator()}{Any()})",
                () => $"({Any()}{Operator()}{Array(0)})",
                () => Pick($"{Inner()}.T", $"(-{Inner()})", $"({Inner()}**2)", $"(2.**{Array(0)})"),
                () => Array(0) + Pick("[1]", "[1, 1]", ".T", ".T"),
                () => $"np.{Pick("array", "matrix", "abs", "sum", "max", "diag", "diag", "tanh", "linalg.inv")}({Argument()})",
                () => $"np.{Pick("maximum", "minimum", "kron")}({Argument()}, {Argument()})",
                () => $"np.linalg.norm({Argument()}{Pick("", ", 1", ", 2", ", np.inf")})",
                () => $"{Pick("abs", "sum", "max")}({Array(0)})",
                () => $"np.array([{Float()}{Pick(" -", " - ", "-", ",\n ", "\n +")}{Float()}, {Float()},\n {Float()}])");
    }

    private string List()
    {
        var (rows, columns) = (Size(), Size());
        string Row() => $"[{Joined(", ", columns, Float)}]";
        return random.Next(5) < 2 ? Row() : $"[{Joined(", ", rows, Row)}]";
    }

    private string Matrix(int depth)
    {
        string Inner() => Matrix(random.Next(depth));
        string Operator() => Pick(" + ", " - ", "*", " * ", ".*", " .* ", "./", "/");
        var (rows, columns) = (Size(), Size());
        string Row() => Joined(" ", columns, Whole);
        return depth == 0
            ? Pick(
                () => $"[{Joined("; ", rows, Row)}]",
                () => $"[{Joined(Pick("; ", "\n"), rows, Row)}]",
                () => $"[{Row()}]",
                () => Pick("2", "3", $"eye({rows})", $"ones({rows}, {columns})"))
            : Pick(
                () => $"({Inner()}{Operator()}{Inner()})",
                () => $"{Inner()}{Operator()}{Inner()}{Operator()}{Inner()}",
                () => $"{Inner()}{Pick("*2", ".^2", "/2", "^2")}{Operator()}{Inner()}",
                () => $"({Pick("", "-")}({Inner()}){Pick("'", ".'", ".^2", "^2", ".^2'", "^2'", ".^-2'", ".^(2')", "'.^2")})",
                () => $"[({Inner()}){Pick(" ", ", ", "; ", " -", " - ")}({Inner()}) + 1]",
                () => $"[[{Row()} 1]{Pick(" ", ", ", "; ", ",\n")}[{Row()} 2]]",
                () => $"{Pick("abs", "sum", "max", "diag", "tanh", "inv", "norm")}({Inner()})",
                () => $"{Pick("max", "min", "kron", "blkdiag")}({Inner()}, {Inner()})",
                () => Pick($"sum({Inner()}, {Pick("1", "2")})", $"norm({Inner()}, {Pick("1", "Inf")})"));
    }

    private int Size() => random.Next(8) switch { 0 => random.Next(2, 4), < 3 => 1, _ => usual };

    private string Whole() => (random.Next(1, 10) * (random.Next(4) == 0 ? -1 : 1)).ToString(CultureInfo.InvariantCulture);

    private string Float() => random.Next(1, 10).ToString(CultureInfo.InvariantCulture) + Pick(".", ".0", ".5");

    private static string Joined(string between, int count, Func<string> item) =>
        string.Join(between, Enumerable.Range(0, count).Select(_ => item()));

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Pick(params Func<string>[] choices) => choices[random.Next(choices.Length)]();
}
