using System.Numerics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Diagnostics;

/// <summary>
/// Counts the reader's work, and so bounds its time, memory and stack. It counts rather than times, so that a model
/// is read or refused alike on every machine. A unit is about a product of two machine words.
/// </summary>
internal sealed class Quota(long units, CancellationToken cancellation)
{
    /// <summary>The cost of making a small object, or of one operation on short fractions.</summary>
    public const int Step = 24;

    private static readonly BigInteger Short = int.MaxValue;

    private long left = units;
    private int depth;
    private int halfSpaces;

    /// <summary>What to say once it is spent.</summary>
    public string Refusal { get; init; } =
        "Reading the model takes more work than the limit allows. Use fewer unions, rows or digits.";

    public CancellationToken Cancellation => cancellation;

    private bool IsSpent => left < 0;

    public void Spend(long work)
    {
        cancellation.ThrowIfCancellationRequested();
        if (IsSpent)
        {
            throw ModelError.AlreadyReported();
        }

        left -= work;
        if (IsSpent)
        {
            throw new ModelError(Rules.OverLimit, null, Refusal);
        }
    }

    /// <summary>Pays for the operation that gave a number, and refuses one that has grown too long.</summary>
    public Rational Pay(Rational result)
    {
        var bits = Math.Max(Bits(result.Numerator), Bits(result.Denominator));
        if (bits > Limits.Digits * 10 / 3)
        {
            throw TooManyDigits();
        }

        Spend(Cost(bits));
        return result;
    }

    /// <summary>Pays for the operation that gave a number which is soon dropped, however long.</summary>
    public Rational PayInPassing(Rational result)
    {
        Spend(Cost(Math.Max(Bits(result.Numerator), Bits(result.Denominator))));
        return result;
    }

    public void CountHalfSpace()
    {
        if (++halfSpaces > Limits.HalfSpaces)
        {
            left = -1;
            throw Limits.Exceeded("The formulas expand to too many half-spaces", Limits.HalfSpaces);
        }
    }

    /// <summary>Goes one level deeper until the result is disposed of.</summary>
    public Level Descend()
    {
        Spend(3 * Step);
        if (depth == Limits.Depth)
        {
            throw Limits.Exceeded("Too many operations and regions stand inside one another here", Limits.Depth);
        }

        depth++;
        return new(this);
    }

    /// <summary>Does as much of a job as a small quota of its own allows.</summary>
    public void Optionally(Action<Quota> job)
    {
        try
        {
            job(new Quota(Limits.OptionalWork, cancellation));
        }
        catch (ModelError)
        {
            // What the job has done so far stands.
        }
    }

    public static ModelError TooManyDigits(Location? location = null) =>
        new(Rules.NumberRange, location, $"A number here needs more than {Limits.Digits} digits, which is the limit.");

    /// <summary>The length of a number, and zero for one so short that it takes no memory of its own.</summary>
    public static long Bits(BigInteger value)
    {
        var size = BigInteger.Abs(value);
        return size <= Short ? 0 : (long)BigInteger.Log(size, 2);
    }

    /// <summary>Reducing a fraction takes a long step per word, and a pass over the words for each.</summary>
    private static long Cost(long bits) => Step + bits * 2 + bits * bits / 1024;

    internal readonly struct Level(Quota quota) : IDisposable
    {
        public void Dispose() => quota.depth--;
    }
}
