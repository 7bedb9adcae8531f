using InvariantDsl.Audit;
using InvariantDsl.Audit.Viability;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Cli;

/// <summary>A verdict's figures in words.</summary>
internal static class VerdictSummary
{
    public static string Version => typeof(VerdictSummary).Assembly.GetName().Version!.ToString(3);

    public static IEnumerable<(string Label, string Text)> Of(SystemModel model, Verdict verdict)
    {
        if (model.Problem is not { } problem || verdict.Status == Status.Invalid)
        {
            yield break;
        }

        yield return ("method", Method(problem, verdict.Figures));
        if (problem.Format.IsSingle)
        {
            yield return ("precision", "single");
        }

        yield return ("search", $"{Notation.Count(verdict.Figures.Iterations, "iteration")} in {Seconds(verdict.SolveSeconds)}");
        if (verdict.Controller is not { } controller)
        {
            yield break;
        }

        yield return ("proof", $"holds, checked in {Seconds(verdict.ProofSeconds)}");
        if (Reach(problem, verdict.Figures) is { } reach)
        {
            yield return ("reach", reach);
        }

        if (controller.Observer is { } observer)
        {
            yield return ("estimate", "off by at most " + ErrorBounds(problem, observer));
            yield return ("recovery", observer.IsWholeStateSensed
                ? "at the first call that is not Recovering"
                : $"{Notation.Count(observer.Settling, "explained reading")} after a wrong one");
        }

        if (controller.Whole is null)
        {
            yield return ("made of", $"{Notation.Count(controller.Subsystems.Length, "subsystem")}, {Parts(controller)}");
        }

        foreach (var (count, size) in Blocks(controller))
        {
            yield return ("safe set", $"{count}, {size}");
        }

        if (controller.Whole is null || verdict.Figures.IsQuick)
        {
            yield return ("tables", TableBytes(controller));
        }

        foreach (var line in Extent.Of(problem, controller)?.InWords(problem) ?? [])
        {
            yield return line;
        }
    }

    /// <summary>How far the promise reaches; null where it has no such end.</summary>
    public static string? Reach(Problem stated, MethodFigures figures) =>
        figures.ReachOf(stated).Zip(stated.States).Where(each => double.IsFinite(each.First))
            .Select(each => $"abs({each.Second}) <= {Notation.Rounded(each.First)}").ToList() is [_, ..] sizes
            ? string.Join(" and ", sizes)
            : null;

    /// <summary>The bounds have four digits, but for their rounding to the controller's numbers.</summary>
    public static string ErrorBounds(Problem problem, Observer observer) => string.Join(
        ", ",
        problem.States.Zip(observer.Error).Where(each => each.Second > 0)
            .Select(each => $"{Notation.Rounded(each.Second)} in {each.First}").DefaultIfEmpty("0"));

    public static string Parts(Composition controller) =>
        Notation.Count(controller.Subsystems.Sum(subsystem => subsystem.Set.Parts.Length), "part");

    /// <summary>The polytopes and the lifted sets that the tables hold, each with their size in all.</summary>
    public static IEnumerable<(string Count, string Size)> Blocks(Composition controller)
    {
        int pieces = 0, planes = 0, lifted = 0, rows = 0, variables = 0;
        foreach (var block in controller.Blocks)
        {
            if (block is Solution { Table: var table })
            {
                (pieces, planes) = (pieces + table.Pieces.Length, planes + table.StatePlanes.Length);
            }
            else if (block is LiftedSolution { Table: var set })
            {
                (lifted, rows, variables) = (lifted + 1, rows + set.Rows.Length, variables + set.PlanLength);
            }
        }

        if (pieces > 0)
        {
            yield return (Notation.Count(pieces, "piece"), Notation.Count(planes, "plane"));
        }

        if (lifted > 0)
        {
            var size = $"{Notation.Count(rows, "row")}, {Notation.Count(variables, "plan variable")}";
            yield return (Notation.Count(lifted, "lifted set"), size);
        }
    }

    public static string Method(Problem problem, MethodFigures figures)
    {
        var method = problem.Method;
        (string Name, string? Value)[] settings =
        [
            ("rho", figures.Rho is { } rho ? Margins(rho) : null),
            ("epsilon", figures.Accuracy is { } accuracy ? Margins(accuracy) : Number(figures.Epsilon)),
            ("delta", Number(figures.Delta)),
            ("c", Number(figures.C)),
            ("lambda", Number((method as ContractiveMethod)?.Lambda.ToDouble())),
            ("accept", Number((method as ContractiveMethod)?.Accept.ToDouble())),
            ("steps", Number((method as NullControllableMethod)?.Steps ?? (method as ReachMethod)?.Steps)),
        ];
        return figures.MethodName(problem)
            + string.Concat(settings.Where(each => each.Value is not null).Select(each => $", {each.Name} = {each.Value}"));
    }

    public static (string Bound, string Basis) Loss(Loss? loss)
    {
        static string Percent(double share) => $"{Notation.Rounded(Math.Ceiling(Math.Round(1000 * share, 6)) / 10)}%";
        return loss is null
            ? ("unknown", "since too few samples were possibly safe")
            : ($"at most {Percent(loss.Bound)}",
                $"of the possibly safe states, of which {Percent(loss.Error)} is for sampling error");
    }

    public static string Seconds(double seconds) => $"{Notation.Rounded(seconds, 2)} s";

    /// <summary>Apart, so that a run that does not need the run-time code does not load it.</summary>
    private static string TableBytes(Composition controller) =>
        Notation.Count(new CompositionRunner(controller).TableBytes, "byte");

    private static string Margins(double[] rho) =>
        rho.Distinct().Count() == 1
            ? Notation.Rounded(rho[0])
            : $"[{string.Join("; ", rho.Select(each => Notation.Rounded(each)))}]";

    private static string? Number(double? value) => value is { } number ? Notation.Rounded(number) : null;
}
