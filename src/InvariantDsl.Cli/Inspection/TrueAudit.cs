using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.True;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Inspection;

/// <summary>
/// Audits the controller of a true plant apart from its enclosure: the set against the stated limits by linear programs, and its
/// invariance by a search on the equations as written.
/// </summary>
/// <param name="problem">The model's <see cref="View"/>.</param>
/// <param name="deadline">When to give up.</param>
/// <param name="progress">Is told each stage.</param>
internal sealed class TrueAudit(Problem problem, Deadline deadline, Action<string> progress) : IAuditor<Composition>
{
    private readonly List<(string Label, string Text)> findings = [];

    public IReadOnlyList<(string Label, string Text)> Findings => findings;

    public Counterexample? Refute(Composition claim)
    {
        var groups = Array.ConvertAll(claim.Subsystems, subsystem => subsystem.Variables);
        var fault = Split.FindTieInLimits(problem, groups) is { } tie
            ? new Dependence(tie)
            : claim.Subsystems
                .Select(each =>
                    new Auditor(Split.Restrict(problem, each.Variables), deadline, progress).FindViolation(each.Pieces()))
                .FirstOrDefault(violation => violation is not null);
        if (fault is not null)
        {
            return fault;
        }

        progress("the true plant");
        var set = new SafeSet(problem, claim);
        double[]? Filter(double[] state, double[] desired) =>
            new double[desired.Length] is var input && (input is [] || set.Runner.TryFilter(state, desired, input))
                ? input
                : null;
        var search = new TrueSearch(problem, new(state => set.Runner.Contains(state), Filter, set.TypicalState()), deadline);
        fault = search.Refute();
        findings.AddRange([Auditor.InLimits(0), search.Finding]);
        return fault;
    }
}
