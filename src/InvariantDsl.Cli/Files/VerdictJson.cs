using System.Globalization;
using System.Text;
using InvariantDsl.Audit;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>
/// A verdict as JSON. It is put together as text, because loading System.Text.Json would slow the start of every solve.
/// </summary>
internal static class VerdictJson
{
    /// <param name="model">Null where the call failed before a model was read.</param>
    /// <param name="verdict">Any verdict.</param>
    public static string Of(SystemModel? model, Verdict verdict)
    {
        var figures = verdict.Figures;
        var set = WrittenSet.Of(verdict.Controller);
        string solve = Number(Math.Round(verdict.SolveSeconds, 6)),
            proof = Number(Math.Round(verdict.ProofSeconds, 6));
        var reach = verdict.Controller is null
            ? "null"
            : List([.. figures.ReachOf(model!.Problem!).Select(size => Number(size))]);
        return $$"""
            {
              "format": 1,
              "status": {{Quoted(DisplayText.Of(verdict.Status))}},
              "method": {{(model?.Problem is { } problem ? Quoted(figures.MethodName(problem)) : "null")}},
              "precision": {{Quoted(model?.Signature.Format.IsSingle == true ? "single" : "double")}},
              "certified": {{(verdict.Controller is null ? "false" : "true")}},
              "states": {{Names(model?.Signature.States ?? [])}},
              "inputs": {{Names(model?.Signature.Inputs ?? [])}},
              "iterations": {{Number(figures.Iterations)}},
              "rho": {{Margins(figures.Rho)}},
              "epsilon": {{Number(figures.Epsilon)}},
              "delta": {{Number(figures.Delta)}},
              "c": {{Number(figures.C)}},
              "reach": {{reach}},{{string.Concat(Particular(model?.Problem, verdict).Select(member => $"\n  {member},"))}}
              "seconds": { "solve": {{solve}}, "proof": {{proof}} },
              "set": {{Lines(Pieces(set.Pieces, lifted: false))}},
              "lifted": {{Lines(Pieces(set.Pieces, lifted: true))}},
              "product": {{Lines(Array.ConvertAll(set.Product, factor => Factor(factor, model!.Signature)))}},
              "diagnostics": {{Lines(Array.ConvertAll(verdict.Diagnostics, Entry))}}
            }

            """;
    }

    /// <summary>The answer to a query of a solved model.</summary>
    public static string Of(Answer answer)
    {
        string Limit(Formula limit) =>
            $"{{ \"limit\": {(limit is HalfSpace row ? Quoted(answer.Limits.Inequality(row)) : "null")}, "
            + $"\"line\": {Number(answer.Limits.LineOf(limit))} }}";
        var lost = answer.Outlook is var (limits, steps)
            ? $"{{ \"steps\": {Number(steps)}, \"limits\": {List([.. limits.Select(Limit).Distinct()])} }}"
            : "null";
        var ranges = answer.SafeRanges?.Select(intervals => List(Array.ConvertAll(intervals, Numbers)));
        return $$"""
            {
              "format": 1,
              "status": {{Quoted(DisplayText.Of(Status.Solved))}},
              "state": {{Numbers(answer.State)}},
              "contained": {{(answer.IsInside ? "true" : "false")}},
              "ranges": {{(ranges is null ? "null" : List([.. ranges]))}},
              "desired": {{Numbers(answer.Desired)}},
              "input": {{Numbers(answer.Input)}},
              "lost": {{lost}}
            }

            """;
    }

    /// <summary>The members that only some models have.</summary>
    private static IEnumerable<string> Particular(Problem? problem, Verdict verdict)
    {
        if (problem?.MeasuredNames() is [_, ..] measured)
        {
            yield return $"\"measured\": {Names(measured)}";
        }

        if (problem?.Sensors is { } sensors)
        {
            yield return $"\"sensors\": {Names(sensors.Names)}";
        }

        if (verdict.Controller?.Observer is { } observer)
        {
            yield return $"\"estimateError\": {Numbers(observer.Error)}";
            yield return $"\"settling\": {Number(observer.Settling)}";
        }

        if (problem?.Method is ReachMethod reach)
        {
            yield return $"\"steps\": {Number(reach.Steps)}";
        }

        if (problem is not null && Extent.Of(problem, verdict.Controller) is var (ranges, limits))
        {
            yield return $"\"accuracy\": {Numbers(verdict.Figures.Accuracy!)}";
            yield return $"\"extent\": {List([.. ranges.Low.Zip(ranges.High, (low, high) => Numbers([low, high]))])}";
            yield return "\"limits\": " + Lines(Array.ConvertAll(limits, each =>
                $"{{ \"normal\": {Numbers(each.Limit.Normal)}, \"limit\": {Number(each.Limit.Offset)}, "
                + $"\"reached\": {Number(each.Reached)} }}"));
        }
    }

    private static string[] Pieces(ConvexPiece[] pieces, bool lifted) =>
        Array.ConvertAll(Array.FindAll(pieces, piece => piece.IsLifted == lifted), Piece);

    private static string Piece(ConvexPiece piece)
    {
        string Columns(Range range) => List(Array.ConvertAll(piece.Rows, plane => Numbers(plane.Normal[range])));
        return $"{{ \"H\": {Columns(..^piece.PlanLength)}, "
            + (piece.IsLifted ? $"\"G\": {Columns(^piece.PlanLength..)}, " : "")
            + $"\"h\": {Numbers(Array.ConvertAll(piece.Rows, plane => plane.Offset))} }}";
    }

    private static string Factor(FactorSet factor, Signature names) =>
        $"{{ \"states\": {Names(factor.Variables.States.Pick(names.States))}, "
        + $"\"inputs\": {Names(factor.Variables.Inputs.Pick(names.Inputs))}, "
        + $"\"set\": {List(Pieces(factor.Pieces, lifted: false))}, \"lifted\": {List(Pieces(factor.Pieces, lifted: true))} }}";

    private static string Entry(Diagnostic diagnostic) =>
        $"{{ \"id\": {Quoted(diagnostic.Rule.Id)}, \"severity\": {Quoted(DisplayText.Of(diagnostic.Rule.Severity))}, "
        + $"\"line\": {Number(diagnostic.Location.Line)}, \"column\": {Number(diagnostic.Location.Column)}, "
        + $"\"message\": {Quoted(diagnostic.Message)} }}";

    private static string Margins(double[]? rho) =>
        rho is null || Array.TrueForAll(rho, margin => margin == rho[0]) ? Number(rho?[0]) : Numbers(rho);

    private static string Lines(string[] items) => items.Length == 0 ? "[]" : $"[\n    {string.Join(",\n    ", items)}\n  ]";

    private static string List(string[] items) => $"[{string.Join(", ", items)}]";

    private static string Names(string[] names) => List(Array.ConvertAll(names, Quoted));

    private static string Numbers(double[] values) => List(Array.ConvertAll(values, Notation.Exact));

    private static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? Notation.Exact(number) : "null";

    /// <summary>In ASCII, which no pipe or code page can garble.</summary>
    private static string Quoted(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (var letter in text)
        {
            quoted.Append(
                letter switch
                {
                    '"' or '\\' => "\\" + letter,
                    < ' ' or > '~' => "\\u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture),
                    _ => letter.ToString(),
                }
            );
        }

        return quoted.Append('"').ToString();
    }
}
