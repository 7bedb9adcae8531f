using System.Numerics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Diagnostics;

/// <summary>What the reader refuses, so that no file can stall or end the compiler. docs/language.md lists these.</summary>
internal static class Limits
{
    public const int Characters = 1_000_000;

    /// <summary>The longest file: that many characters and a mark, in UTF-32.</summary>
    public const int Bytes = 4 * (Characters + 1);

    public const int Tokens = 200_000;
    public const int NameLength = 200;
    public const int Brackets = 32;

    /// <summary>In one statement. Like brackets, each takes stack.</summary>
    public const int Conditionals = 64;

    /// <summary>Operations inside one another, counted through the regions that a formula uses.</summary>
    public const int Depth = 128;

    public const int States = 40;
    public const int Inputs = 16;
    public const int Disturbances = 40;

    /// <summary>The reader's masks of variables must have room for them.</summary>
    public const int Variables = States + Inputs + Disturbances;

    /// <summary>Different products of uncertain values in the dynamics.</summary>
    public const int Terms = 256;

    /// <summary>Uncertain factors and divisors in one of those.</summary>
    public const int Factors = 8;

    /// <summary>Of the polytope that stands for uncertain values which a divisor or a constraint ties together.</summary>
    public const int Vertices = 1024;

    /// <summary>That the controller works out from measured values, and the corners of those values.</summary>
    public const int Products = 64;

    /// <summary>Nonlinear functions in the dynamics, once those that enter the equations alike are added up.</summary>
    public const int Rests = 64;

    public const int MatrixElements = 100_000;

    /// <summary>Rows or columns for <c>c2d</c>, <c>expm</c>, <c>dlqr</c> and <c>lqr</c>. The series allow 128.</summary>
    public const int PlantSize = 100;

    /// <summary>Names on the left of a <c>const</c> line. No function has so many results, and each name costs a pass.</summary>
    public const int Results = 8;

    /// <summary>Of a numerator or a denominator.</summary>
    public const int Digits = 2000;

    /// <summary>The power of ten that bounds what reaches the search, where products of such numbers must stay finite.</summary>
    public const int MagnitudeExponent = 50;

    /// <summary>
    /// A state's range is at least its distance from zero over ten to this power, or doubles could not resolve it.
    /// </summary>
    public const int ResolutionExponent = 12;

    public const int HalfSpaces = 100_000;

    /// <summary>Of U or of W, once multiplied out.</summary>
    public const int Pieces = 1024;

    public const int Iterations = 1_000_000;
    public const int Seconds = 1_000_000;

    /// <summary>Of errors, and again of warnings.</summary>
    public const int Diagnostics = 100;

    /// <summary>In the units of <see cref="Quota"/>: about a second.</summary>
    public const long Work = 200_000_000;

    /// <summary>For each job that can be left unfinished: dropping redundant rows, and looking for idle constraints.</summary>
    public const long OptionalWork = Work / 5;

    /// <summary>For enclosing nonlinear or switched equations.</summary>
    public const long EnclosingWork = 3 * Work;

    public static Rational Magnitude { get; } = new(BigInteger.Pow(10, MagnitudeExponent), BigInteger.One);

    public static Rational Resolution { get; } = new(BigInteger.Pow(10, ResolutionExponent), BigInteger.One);

    public static ModelError Exceeded(string what, int limit, Location? location = null) =>
        new(Rules.OverLimit, location, $"{what}; the limit is {DiagnosticText.Number(limit)}.");

    /// <summary>Refuses a number that is too large for the search.</summary>
    public static void CheckMagnitude(Rational value, string what, Location? location = null)
    {
        if (Rational.Abs(value) > Magnitude)
        {
            throw new ModelError(
                Rules.NumberRange,
                location,
                $"{what} is beyond 1e{MagnitudeExponent}, too large to compute with. Use other units.");
        }
    }
}
