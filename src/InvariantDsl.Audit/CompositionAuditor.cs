using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;

namespace InvariantDsl.Audit;

/// <summary>
/// Audits a controller's set block by block. A product of invariant sets of independent variables is invariant, and so is a
/// union of invariant sets, so only a part's lying in X concerns more than one block.
/// </summary>
internal sealed class CompositionAuditor(Problem problem, Deadline deadline, Action<string> progress) : IAuditor<Composition>
{
    private readonly List<(string Label, string Text)> findings = [];
    private int polytopes, lifted;
    private double delta;

    public IReadOnlyList<(string Label, string Text)> Findings => findings;

    public Counterexample? Refute(Composition claim)
    {
        if (claim.Whole is { Split: null } only)
        {
            return RefuteWhole(new AuditedSet(only.Table.Set(), claim.Figures.Delta, claim.Figures.C));
        }

        var groups = Array.ConvertAll(claim.Subsystems, subsystem => subsystem.Variables);
        if ((Split.FindTie(problem, groups) ?? Split.FindTieInLimits(problem, groups)) is { } tie)
        {
            return new Dependence(tie);
        }

        if (Split.MoveTogether(problem, groups))
        {
            return RefuteWhole(AuditedSet.Of(Sets.Product(claim.Factors()), null));
        }

        if (claim.Subsystems.Select(Refute).FirstOrDefault(fault => fault is not null) is { } first)
        {
            return first;
        }

        string[] kinds =
        [
            .. polytopes > 0 ? [$"{Notation.Count(polytopes, "set")} of polytopes"] : Array.Empty<string>(),
            .. lifted > 0 ? [$"{Notation.Count(lifted, "lifted set")} row by row"] : Array.Empty<string>(),
        ];
        var afterConstants = findings.Count(finding => finding.Label == "c");
        findings.InsertRange(afterConstants, [Auditor.InLimits(delta), Auditor.Invariant(problem, delta, findings)]);
        findings.Add(("searched", $"{string.Join(" and ", kinds)}, with SCIP and GLOP"));
        return null;
    }

    private Counterexample? RefuteWhole(AuditedSet claim)
    {
        var auditor = new Auditor(problem, deadline, progress);
        var fault = auditor.Refute(claim);
        findings.AddRange(auditor.Findings);
        return fault;
    }

    private Counterexample? Refute(Subsystem subsystem)
    {
        var (own, set) = (Split.Restrict(problem, subsystem.Variables), subsystem.Set);
        var auditor = new Auditor(own, deadline, step => progress($"{own.States[0]}: {step}"));
        if (set is { Parts: [{ Factors: [_] }], Blocks: [Solution { Split: null, Table: var table, Figures: var figures }] })
        {
            var fault = auditor.Refute(new AuditedSet(table.Set(), figures.Delta, figures.C));
            (polytopes, delta) = (polytopes + 1, Math.Max(delta, auditor.Delta));
            Note(auditor.Findings);
            return fault;
        }

        var layouts = set.Parts.Select(part => Array.ConvertAll(part.Factors, factor => factor.Variables));
        if (layouts.DistinctBy(groups => string.Join('|', groups.Select(Key))).Select(groups => Split.FindTie(own, groups))
            .FirstOrDefault(tie => tie is not null) is { } found)
        {
            return new Dependence(found);
        }

        return auditor.FindViolation(subsystem.Pieces())
            ?? set.Parts.SelectMany(part => part.Factors)
                .DistinctBy(factor => (factor.Block, Key(factor.Variables)))
                .Select(factor => FindLeak(Split.Restrict(own, factor.Variables), set.Blocks[factor.Block]))
                .FirstOrDefault(leak => leak is not null);
    }

    private static string Key(Group group) => $"{string.Join(',', group.States)};{string.Join(',', group.Inputs)}";

    private void Note(IEnumerable<(string, string)> more) => findings.AddRange([.. Auditor.Particular(more).Except(findings)]);

    private Counterexample? FindLeak(Problem factor, Block block)
    {
        progress($"invariance: set {polytopes + lifted + 1}");
        if (block is Solution { Split: { } split, Table: var product })
        {
            polytopes += split.Groups.Length;
            return SplitAudit.Refute(factor, product.Set()[0], split, deadline);
        }

        if (block is Solution solution)
        {
            polytopes++;
            var auditor = new Auditor(factor, deadline, _ => { });
            var leak = auditor.FindLeak(solution.Table.Set());
            Note(auditor.Findings);
            return leak;
        }

        lifted++;
        if (factor.Uncertainty is not null)
        {
            var (fault, finding) = UncertainLiftedAudit.Refute(factor, ((LiftedSolution)block).Table, deadline);
            Note([finding]);
            return fault;
        }

        using var audit = new LiftedAudit(factor, ((LiftedSolution)block).Table, deadline);
        return audit.Refute();
    }
}
