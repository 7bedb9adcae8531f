using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>Multiples of operations on the <see cref="NonlinearArithmetic.Tape"/>.</summary>
/// <param name="Terms">Not empty.</param>
/// <param name="Place">An operator that made one of them.</param>
/// <param name="Fault">What is wrong with it anywhere but in the dynamics.</param>
internal sealed record NonlinearPart((Rational Weight, int Operation)[] Terms, Location Place, string Fault);

/// <summary>Writes down, as it stands, whatever is not affine. Only the dynamics can take the result.</summary>
internal sealed class NonlinearArithmetic(Quota quota)
{
    private readonly Dictionary<Piecewise, int> written = [];

    public Tape Tape => field ??= new Tape(quota);

    public Piecewise Product(Piecewise left, Piecewise right, Location place) =>
        Of(place, "This product is not affine: both sides depend on variables.", () => Tape.Product(Write(left), Write(right)));

    public Piecewise Reciprocal(Piecewise value, Location place) =>
        Of(place, "Dividing by a variable is not affine.", () => Tape.Power(Write(value), -1));

    /// <summary>Under an exponent that varies, the base must be positive.</summary>
    public Piecewise Power(Piecewise value, Piecewise exponent, Location place) =>
        Of(place, "A power with a variable in it is not affine.", () => exponent.IsConstant
            ? Tape.Power(Write(value), exponent.Linear.Constant)
            : Tape.Apply(Operator.Exp, Tape.Product(Write(exponent), Tape.Apply(Operator.Log, Write(value)))));

    public Piecewise Function(string name, Piecewise argument, Location place) =>
        Of(place, $"'{name}' of a variable is not affine.", () => name == "sqrt"
            ? Tape.Power(Write(argument), new(1, 2))
            : Tape.Apply((Operator)Enum.Parse(typeof(Operator), name, ignoreCase: true), Write(argument)));

    /// <param name="place">To blame.</param>
    /// <param name="fault">Says that it is not affine.</param>
    /// <param name="write">Adds it to the tape.</param>
    public Piecewise Of(Location place, string fault, Func<int> write)
    {
        Tape.Place = place;
        return new(Affine.Zero, []) { Nonlinear = new([(1, write())], place, fault) };
    }

    public int Write(Affine value) =>
        Tape.Sum(value.Constant, value.Coefficients.Zip(value.Variables, (weight, j) => (weight, Tape.Variable(j))));

    /// <summary>A Euclidean norm is written as itself, and not as the polytope that stands for it in a constraint.</summary>
    public int Write(Piecewise value)
    {
        if (written.TryGetValue(value, out var known))
        {
            return known;
        }

        using var level = quota.Descend();
        int Greatest(Maximum maximum) => maximum.Elements is { } elements
            ? Tape.Power(Tape.Sum(0, elements.Select(element => (Rational.One, Tape.Power(Write(element), 2)))), new(1, 2))
            : maximum.Options.Select(Write).Aggregate(Tape.Max);
        return written[value] = Tape.Sum(0, [
            (1, Write(value.CertainPart)),
            .. value.UncertainPart.Select(term => (Rational.One, Tape.Product(Tape.Of(term.Weight), Write(term.Factor)))),
            .. value.Maxima.Select(maximum => (maximum.Weight, Greatest(maximum))),
            .. value.Nonlinear?.Terms ?? [],
        ]);
    }
}
