using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Audit.Viability;
using InvariantDsl.Model;

namespace InvariantDsl.Audit;

/// <summary>Audits a set from elsewhere, which comes without the controller that would say how it is put together.</summary>
internal sealed class FileAuditor(Problem problem, Deadline deadline, Action<string> progress) : IAuditor<AuditedSet>
{
    /// <summary>Up to here a product's vertices are few, and a counterexample may as well name every state.</summary>
    private const int FewStates = 4;

    private const int CornersTried = 100;

    /// <summary>
    /// A plan need have no bounds, but the solvers want some. Leaving plans out makes no fault that is not there.
    /// </summary>
    private const double FarthestPlan = 1e4;

    private readonly List<(string Label, string Text)> findings = [];

    public IReadOnlyList<(string Label, string Text)> Findings => findings;

    public Counterexample? Refute(AuditedSet claim)
    {
        if (claim.Product.Length > 0)
        {
            return RefuteProduct(claim);
        }

        if (claim.Lifted.Length > 0)
        {
            return (problem.Method is OuterMethod ? null : RefuteLifted(claim)) ?? throw new NoAnswerException(
                "it found no fault, but a file does not say which input goes with a plan, and without that it cannot show that "
                + "lifted pieces are invariant; leave out --set to audit the model's own set in full");
        }

        if (problem.Method is not (OuterMethod or MinimalMethod or ReachMethod)
            && problem.States.Length >= FewStates
            && TryApart(claim.Set, out var leak))
        {
            return leak;
        }

        var auditor = new Auditor(problem, deadline, progress);
        var fault = auditor.Refute(claim);
        findings.AddRange(auditor.Findings);
        return fault;
    }

    private Counterexample? RefuteProduct(AuditedSet claim)
    {
        var groups = Array.ConvertAll(claim.Product, factor => factor.Variables);
        var obstacle = claim.Set.Length + claim.Lifted.Length > 0
            ? "the file has other pieces beside them"
            : Split.FindTie(problem, groups, isTold: true) ?? Split.FindTieInLimits(problem, groups);
        if (obstacle is not null)
        {
            throw new NoAnswerException($"the factors of \"product\" can only be audited apart, but {obstacle}");
        }

        if (Split.MoveTogether(problem, groups))
        {
            return Refute(AuditedSet.Of(Sets.Product(claim.Product), claim.Delta));
        }

        // A factor that cannot be decided must not hide a fault in a later one.
        foreach (var (variables, pieces) in claim.Product.OrderBy(factor => factor.Pieces.Any(piece => piece.IsLifted)))
        {
            var auditor = new FileAuditor(Split.Restrict(problem, variables), deadline, progress);
            if (auditor.Refute(AuditedSet.Of(pieces, claim.Delta)) is { } fault)
            {
                return fault;
            }

            findings.AddRange(auditor.Findings.Where(finding => finding.Label != "searched").Except(findings));
        }

        // Invariance is shown for the whole only as far as it is for every factor.
        if (findings.Exists(finding => finding.Label == Auditor.Sampled))
        {
            findings.Remove(Auditor.Invariant(problem, 0, []));
        }

        findings.Add(("searched", $"{Notation.Count(groups.Length, "subsystem")}, each by itself"));
        return null;
    }

    /// <summary>Looks for a state outside X, and for a corner from which no inputs keep the plant in X.</summary>
    private Counterexample? RefuteLifted(AuditedSet claim)
    {
        var n = problem.States.Length;
        var bounded = Array.ConvertAll(claim.Lifted, piece =>
        {
            var plans = HalfSpaces.Around(new double[piece.PlanLength], new double[piece.PlanLength]).Grown(FarthestPlan);
            return piece with { Rows = [.. piece.Rows, .. plans.Sides().Select(side => side.From(n))] };
        });
        ConvexPiece[] pieces = [.. claim.Set.Select(rows => new ConvexPiece(rows, 0)), .. bounded];
        if (new Auditor(problem, deadline, progress).FindViolation(pieces) is { } violation)
        {
            return violation;
        }

        var (plant, random) = (new ScaledProblem(problem), new Random(0));
        using var test = new Adversary(plant, new StatedPlant(problem).Scheduling.Length > 0, deadline);
        foreach (var piece in pieces.Take(CornersTried))
        {
            var scale = Scale.WithPlan(problem.StateBounds, piece.PlanLength);
            using var program = new LinearProgram(scale.Dimension, scale.Rows(piece.Rows), deadline);
            for (var tried = 0; tried < Math.Max(1, CornersTried / pieces.Length); tried++)
            {
                if (program.Maximise([.. problem.States.Select(_ => random.NextDouble() - 0.5)])?[..n] is { } corner
                    && test.RulesOut(corner))
                {
                    return new LostState(problem, plant.States.Unscale(corner));
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Decides the case of a product that has been multiplied out, whose vertices would be too many: where each piece is a
    /// product of invariant sets. In a union, a piece that leaks may still land in another, so that decides nothing.
    /// </summary>
    private bool TryApart(Plane[][] set, out Counterexample? leak)
    {
        (leak, var seen, var whole) = (null, new HashSet<string>(), new Auditor(problem, deadline, progress));
        List<(string, string)> values = [];
        try
        {
            foreach (var piece in set)
            {
                var groups = Split.Groups(problem, piece);
                if (groups.Length == 1
                    || piece.Any(row => row.Normal.All(entry => entry == 0))
                    || Split.FindTie(problem, groups) is not null
                    || whole.FindViolation([new(piece, 0)]) is not null)
                {
                    return false;
                }

                foreach (var group in groups)
                {
                    var rows = piece.Select(row => row with { Normal = group.States.Pick(row.Normal) });
                    Plane[] own = [.. rows.Where(row => row.Normal.Any(entry => entry != 0))];
                    if (!seen.Add(string.Join(',', group.Columns(problem.States.Length)) + HalfSpace.Text(own.Select(Exact.Of))))
                    {
                        continue;
                    }

                    var auditor = new Auditor(Split.Restrict(problem, group), deadline, progress);
                    if ((leak = auditor.FindLeak([own])) is not null)
                    {
                        return set.Length == 1 && problem.States.Length > FewStates;
                    }

                    values.AddRange(Auditor.Particular(auditor.Findings));
                }
            }
        }
        catch (Exception stop) when (stop is EmptySetException or NoAnswerException)
        {
            return false;
        }

        if (seen.Count > 0)
        {
            var searched =
                ("searched", $"{Notation.Count(seen.Count, "factor")} of {Notation.Count(set.Length, "piece")}, each by itself");
            findings.AddRange([Auditor.InLimits(0), Auditor.Invariant(problem, 0, values), .. values.Distinct(), searched]);
        }

        return seen.Count > 0;
    }
}
