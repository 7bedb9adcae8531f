using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Encloses the solutions of ẋ = M z over one sample, at the ends of many short parts of it and throughout each. The first
/// columns of M, called A, are for x. With the rest of z constant, x(t) = x(0) + Δ(t) z(0), where Δ′(t) = exp(A t) M.
/// </summary>
/// <remarks>
/// Over one part of length h, Δ(h) is the sum of (hA)ᵏ⁻¹ hM / k! from k = 1. The terms beyond the K-th add up to at most
/// exp(|hA|) |hA|ᴷ |hM| / (K + 1)!, entry by entry. Later parts follow from Δ(t + h) = Δ(h) + exp(A h) Δ(t).
/// </remarks>
internal sealed class Flow
{
    private const int Degree = 12, FewestParts = 16, MostParts = 2048;

    private readonly Quota quota;

    public Flow(Rational[][] rates, Rational time, Quota quota)
    {
        this.quota = quota;
        Rates = Array.ConvertAll(rates, row => Array.ConvertAll(row, Bracket.Of));
        Parts = PartsFor(Bracket.Of(time));
        Length = Bracket.Of(time / Parts);
        var (step, within) = Series();
        var (advance, sweep) = (PlusIdentity(step), PlusIdentity(within));
        (Changes, Speeds, SpeedsWithin) = (new Bracket[Parts + 1][][], new Bracket[Parts + 1][][], new Bracket[Parts][][]);
        (Changes[0], Speeds[0]) = (Map(Rates, _ => default), Rates);
        for (var k = 0; k < Parts; k++)
        {
            Changes[k + 1] = Sum(step, Product(advance, Changes[k]));
            (Speeds[k + 1], SpeedsWithin[k]) = (Product(advance, Speeds[k]), Product(sweep, Speeds[k]));
        }

        if (!Array.TrueForAll(Changes[Parts], row => Array.TrueForAll(row, entry => entry.Size < 1e50)))
        {
            throw TooStiff();
        }
    }

    /// <summary>M.</summary>
    public Bracket[][] Rates { get; }

    public int Parts { get; }

    /// <summary>Of one part.</summary>
    public Bracket Length { get; }

    /// <summary>Δ at the start of each part, and at the end of the last.</summary>
    public Bracket[][][] Changes { get; }

    /// <summary>Δ′ likewise. A column is what an impulse of its variable has become after that time.</summary>
    public Bracket[][][] Speeds { get; }

    /// <summary>Δ′ throughout each part.</summary>
    public Bracket[][][] SpeedsWithin { get; }

    /// <summary>h²/8: times a bound on a function's second derivative, how far it can be from its chord over one part.</summary>
    public Bracket Sag => Length.Square() * 0.125;

    public static ModelError TooStiff() =>
        new(Rules.TooStiff, null, "The equations are too stiff to enclose: the plant is too fast beside its sample time. "
            + "Sample faster, or leave out its fastest part.");

    /// <summary>A row over the states, times A.</summary>
    public Bracket[] Derived(Bracket[] row) => [.. Bracket.Times(row, Rates).Take(Rates.Length)];

    private static Bracket[][] Map(Bracket[][] matrix, Func<Bracket, Bracket> change) =>
        Array.ConvertAll(matrix, row => Array.ConvertAll(row, entry => change(entry)));

    private static Bracket[][] Sum(Bracket[][] left, Bracket[][] right) =>
        [.. left.Zip(right, (a, b) => a.Zip(b, (c, d) => c + d).ToArray())];

    private static Bracket[][] PlusIdentity(Bracket[][] matrix) =>
        [.. matrix.Select((row, i) => row.Take(matrix.Length).Select((entry, j) => i == j ? entry + 1 : entry).ToArray())];

    /// <summary>Only the left matrix's columns for the states take part.</summary>
    private Bracket[][] Product(Bracket[][] left, Bracket[][] right) => Array.ConvertAll(left, row =>
    {
        quota.Spend(right[0].Length * (4 + (3 * row.Take(right.Length).Count(entry => !entry.IsZero))));
        return Bracket.Times(row.AsSpan(0, right.Length), right);
    });

    /// <summary>Δ(h), and Δ(t) for all t up to h.</summary>
    private (Bracket[][] Step, Bracket[][] Within) Series()
    {
        var scaled = Map(Rates, entry => entry * Length);
        var sizes = Map(scaled, entry => entry.Size);
        var (term, most, step, within) = (scaled, sizes, Map(scaled, _ => default), Map(scaled, _ => default));
        for (var k = 1; k <= Degree; k++)
        {
            (step, within) = (Sum(step, term), Sum(within, Map(term, entry => entry.Hull(0))));
            var divisor = k + 1.0;
            term = Map(Product(scaled, term), entry => entry / divisor);
            most = Map(Product(sizes, most), entry => entry / divisor);
        }

        var growth = MetzlerExponential.UpperBound(
            Array.ConvertAll(sizes, row => row.Take(sizes.Length).Select(entry => entry.High).ToArray()), quota);
        var tail = Product(Array.ConvertAll(growth, row => Array.ConvertAll(row, entry => (Bracket)entry)), most);
        tail = Map(tail, entry => Bracket.Within(entry.Size));
        return (Sum(step, tail), Sum(within, tail));
    }

    /// <summary>
    /// No loop among the states may gain more than a quarter per part, a test that does not depend on the units.
    /// </summary>
    private int PartsFor(Bracket time)
    {
        for (var parts = FewestParts; parts <= MostParts; parts *= 2)
        {
            var scale = 4 * time / parts;
            var sizes = Array.ConvertAll(Rates, row => row.Take(Rates.Length).Select(entry => entry.Size * scale).ToArray());
            var (power, length) = (sizes, 1);
            for (; length <= sizes.Length && power.Select((row, i) => row[i].High <= 1).All(isSlow => isSlow); length++)
            {
                power = Product(sizes, power);
            }

            if (length > sizes.Length)
            {
                return parts;
            }
        }

        throw TooStiff();
    }
}
