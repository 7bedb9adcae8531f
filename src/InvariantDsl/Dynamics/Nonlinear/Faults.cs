using System.Globalization;
using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Why equations cannot be enclosed, at the term that is to blame.</summary>
internal static class Faults
{
    /// <summary>More of a term than this would be cut off a message anyway.</summary>
    private const int DeepestShown = 6, MostTermsShown = 4;

    public static void RequireBounded(TruePlant plant, Rests rests, Bracket[] box)
    {
        foreach (var j in rests.Variables.Where(j => box[j].Size > 1e60))
        {
            var (place, term) = TermWith(plant, rests, j);
            throw new ModelError(
                Rules.UnboundedTerm, place, $"{term} is not affine, and nothing bounds {Name(plant, j)}. {Bound(plant, j)}");
        }
    }

    public static ModelError UnboundedPath(TruePlant plant, Rests rests, int state, int cause)
    {
        var (place, term) = TermWith(plant, rests, state);
        return new(
            Rules.UnboundedTerm,
            place,
            $"{term} is not affine, and between samples {Name(plant, state)} moves with {Name(plant, cause)}, which nothing "
            + $"bounds. {Bound(plant, cause)}");
    }

    public static ModelError UnboundedInstants(TruePlant plant, int cause) =>
        new(
            Rules.UnboundedTerm,
            plant.Wording.Guarantee,
            $"Between samples a limited value moves with {Name(plant, cause)}, which nothing bounds. {Bound(plant, cause)}");

    public static ModelError NoInput(TruePlant plant) =>
        new(
            Rules.EmptySet,
            plant.Wording.Guarantee,
            "No input that is held over a sample keeps the limits that tie it to the states at every instant. "
            + "Widen those limits, or sample faster.");

    public static ModelError Undefined(TruePlant plant, UndefinedCurveException fault)
    {
        var (curve, tape) = (fault.Curve, fault.Curve.Tape);
        curve.On(fault.Box);
        var (number, argument) = curve.Fault();
        var (operation, term) = (tape[number], Quoted(plant, tape, number));
        var operand = operation.Operands is [var first, ..] ? Text(plant, tape, first, DeepestShown) : "";
        var isSmall = argument.Least < 1e30;
        var what = operation switch
        {
            { Kind: Operator.Power, Number: { IsInteger: true, Sign: < 0 } } when isSmall =>
                $"This divides by {DiagnosticText.Quote(operand)}, which can be zero",
            { Kind: Operator.Power, Number: { IsInteger: false, Sign: > 0 } } when isSmall =>
                $"{term} can be a root of a negative number",
            { Kind: Operator.Power, Number.IsInteger: false } or { Kind: Operator.Log } when isSmall =>
                $"{term} has no value where its argument is not above zero, as it can be",
            { Kind: Operator.Tan } => $"{term} can reach a pole",
            { Kind: Operator.Asin or Operator.Acos } =>
                $"{term} has no value where its argument is beyond 1 in size, as it can be",
            _ => $"{term} can be too large to compute with",
        };
        var values = tape.Needed([number], curve.Leaves.Contains).Where(curve.Leaves.Contains).Select(leaf =>
            $"{Text(plant, tape, leaf, 1)} = {Short(fault.Box[Array.IndexOf(curve.Leaves, leaf)].Middle)}");
        var near = string.Join(", ", values.Take(MostTermsShown));
        var scope = plant.Limits.SampleTime is null ? "a little beyond them" : "on the way from one sample to the next";
        var instead = operation is { Kind: Operator.Power, Number: { IsInteger: false, Sign: > 0 } }
            ? ", or take the root of max(..., 0)"
            : "";
        return new(
            Rules.Undefined,
            tape.PlaceOf(number),
            $"{what}{(near.Length > 0 ? ", near " : "")}{near}. The equations must have a value within the limits, and {scope}. "
            + $"Tighten the limits{instead}.");
    }

    public static string Quoted(TruePlant plant, Tape tape, int number) =>
        DiagnosticText.Quote(Text(plant, tape, number, DeepestShown));

    private static (Location Place, string Term) TermWith(TruePlant plant, Rests rests, int variable)
    {
        var tape = rests.All[0].Curve.Tape;
        var term = rests.All.SelectMany(rest => tape.TermsOf(rest.Curve.Result))
            .First(each => tape.VariablesOf(each.Operand).Contains(variable)).Operand;
        return (tape.PlaceOf(term), Quoted(plant, tape, term));
    }

    private static string Name(TruePlant plant, int variable) => DiagnosticText.Quote(plant.Wording.Names[variable]);

    private static string Bound(TruePlant plant, int variable) =>
        $"Add a line such as 'require {plant.Wording.Names[variable]} in [low, high]'.";

    private static string Short(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    private static string Text(TruePlant plant, Tape tape, int number, int depth)
    {
        string Plain(int operand) => Text(plant, tape, operand, depth - 1);
        string Tight(int operand) =>
            tape[operand].Kind is Operator.Sum or Operator.Choice ? $"({Plain(operand)})" : Plain(operand);
        string Times(Rational weight, int operand) =>
            (weight == Rational.One ? "" : weight == -1 ? "-" : Short(weight.ToDouble()) + "*") + Tight(operand);
        bool Divides(int operand) => tape[operand] is { Kind: Operator.Power } power && power.Number == -1;
        var operation = tape[number];
        IEnumerable<string> Terms() =>
            tape.TermsOf(number).Take(MostTermsShown).Select(term => Times(term.Weight, term.Operand))
                .Concat(operation.Operands.Length > MostTermsShown ? ["..."] : [])
                .Concat(operation.Number.IsZero && !operation.IsConstant ? [] : [Short(operation.Number.ToDouble())]);
        return (operation.Kind, operation.Operands) switch
        {
            (Operator.Variable, _) => plant.Wording.Names[operation.Variable],
            (Operator.UpTo, _) => "0",
            _ when depth == 0 => "...",
            (Operator.Sum, _) => string.Join(" + ", Terms()).Replace("+ -", "- "),
            (Operator.Product, [var a, var b]) when Divides(a) || Divides(b) =>
                $"{Tight(Divides(b) ? a : b)}/{Tight(tape[Divides(b) ? b : a].Operands[0])}",
            (Operator.Product, [var a, var b]) => $"{Tight(a)}*{Tight(b)}",
            (Operator.Power, [var a]) => operation.Number * 2 == Rational.One ? $"sqrt({Plain(a)})"
                : Divides(number) ? $"1/{Tight(a)}"
                : $"{Tight(a)}^{Short(operation.Number.ToDouble())}",
            (Operator.Max, [var a, var b]) => tape.Times(-1, a) == b ? $"abs({Plain(a)})" : $"max({Plain(a)}, {Plain(b)})",
            (Operator.Choice, [var condition, var a, var b]) => $"if {Plain(condition)} <= 0 then {Plain(a)} else {Plain(b)}",
            var (function, operands) => $"{function.ToString().ToLowerInvariant()}({Plain(operands[0])})",
        };
    }
}
