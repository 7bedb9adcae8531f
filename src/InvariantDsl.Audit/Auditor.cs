using InvariantDsl.Audit.Promises;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Audit;

/// <summary>
/// A second opinion on a union of polytopes, by linear and mixed-integer programs. It knows the model and the set, and nothing
/// of how the set was found or proved.
/// </summary>
internal sealed class Auditor(Problem problem, Deadline deadline, Action<string> progress)
{
    /// <summary>The label of a finding which says that invariance was checked at some uncertain values only.</summary>
    public const string Sampled = "sampled";

    /// <summary>How closely, relative to its size, a stated c must match the linear program's.</summary>
    private const double Agreement = 1e-5;

    /// <summary>Beyond this, projecting a convex set's safe pairs costs more than visiting its vertices.</summary>
    private const int ManyFacets = 40;

    private readonly List<(string Label, string Text)> findings = [];

    /// <summary>What has been checked and found to hold, in words.</summary>
    public IReadOnlyList<(string Label, string Text)> Findings => findings;

    /// <summary>How far the limits were relaxed.</summary>
    public double Delta { get; private set; }

    public static (string, string) InLimits(double delta) => ("limits", $"every state is in X{Relaxed(delta)}");

    /// <summary>The finding of invariance, which claims no more than the other findings bear out.</summary>
    public static (string, string) Invariant(Problem problem, double delta, IEnumerable<(string Label, string Text)> others)
    {
        var shrunk = Accept(problem) == 1 ? "" : $"{Notation.Rounded(Accept(problem).ToDouble())} times ";
        var scope = others.Any(finding => finding.Label == Sampled) ? "at the sampled values, " : "";
        var claim = $"every state has an input in U{Relaxed(delta)} that keeps all successors in {shrunk}the set";
        return ("invariance", scope + claim);
    }

    /// <summary>The findings that still say something where several audits are summed up as one.</summary>
    public static IEnumerable<(string Label, string Text)> Particular(IEnumerable<(string Label, string Text)> findings) =>
        findings.Where(finding => finding.Label is not ("limits" or "invariance" or "searched"));

    /// <summary>A counterexample to the claim, or null if there is none.</summary>
    /// <exception cref="NoAnswerException">The audit could not tell.</exception>
    public Counterexample? Refute(AuditedSet claim)
    {
        if (problem.Method is not OuterMethod outer)
        {
            return Refute(claim.Set, new ScaledProblem(problem), delta: 0);
        }

        var c = PaperConstant.Of(problem, outer.Horizon, deadline);
        if (claim.C is { } stated && (c is null || Math.Abs(stated - c.Value) > Agreement * c))
        {
            return new WrongConstant(stated, c);
        }

        var found = c is null ? "none exists at this horizon" : $"{Notation.Rounded(c.Value, 6)} by the paper's linear program";
        findings.Add(("c", found));

        // The anytime form states no delta of its own, so there the claim's stands.
        var allowed = outer.Delta?.ToDouble() ?? (c ?? 0) * outer.Epsilon?.ToDouble() ?? claim.Delta ?? 0;
        var delta = claim.Delta <= allowed * (1 + Agreement) ? claim.Delta.Value : allowed;
        return Refute(
            claim.Set, new ScaledProblem(delta > 0 ? Relaxation.Relax(problem, Rational.FromDouble(delta)) : problem), delta);
    }

    /// <summary>The audit of the limits alone, which takes lifted pieces too.</summary>
    public Counterexample? FindViolation(ConvexPiece[] set)
    {
        var (n, limits) = (problem.States.Length, new LimitAudit(new ScaledProblem(problem), 0, deadline));
        double[]? Outside(Plane[] rows, int planLength)
        {
            var scale = Scale.WithPlan(problem.StateBounds, planLength);
            return Piece.Of([[.. rows, .. Sides(planLength)]], scale, deadline) is [var piece]
                && limits.FindViolation(piece) is { } point
                ? piece.StateNear(point, scale)[..n]
                : null;
        }

        foreach (var (index, (rows, planLength)) in set.Index())
        {
            progress($"limits: piece {index + 1} of {set.Length}");

            // The rows that have no plan are few, and nearly always keep the piece in X by themselves.
            var unplanned = rows.Where(row => row.Normal[n..].All(entry => entry == 0));
            if (Outside([.. unplanned.Select(row => row with { Normal = row.Normal[..n] })], 0) is { } suspect
                && (planLength == 0 ? suspect : Outside(rows, planLength)) is { } state)
            {
                return LimitViolation.Confirm(problem, 0, state, deadline);
            }
        }

        return null;
    }

    /// <summary>The audit of invariance alone, for a set that is known to be bounded.</summary>
    public Counterexample? FindLeak(Plane[][] set)
    {
        var plant = new ScaledProblem(problem);
        return FindLeak(plant, PiecesOf(set, plant), set);
    }

    private static string Relaxed(double delta) => delta > 0 ? $" + {Notation.Rounded(delta)} B" : "";

    private static Rational Accept(Problem problem) => (problem.Method as ContractiveMethod)?.Accept ?? 1;

    /// <summary>The open sides, up to which the audit covers a set.</summary>
    private IEnumerable<Plane> Sides(int planLength = 0) =>
        Framing.OpenSides(problem).Select(side => side.Extended(new double[planLength]));

    /// <summary>A part of an unbounded set may lie wholly beyond the open sides.</summary>
    private Piece[] PiecesOf(Plane[][] set, ScaledProblem plant) =>
        Piece.Of([.. set.Select(Plane[] (piece) => [.. piece, .. Sides()])], plant.States, deadline) is var pieces
        && (pieces.Length > 0 || (problem.HasOpenSides && Piece.Of(set, plant.States, deadline).Length > 0))
            ? pieces
            : throw new EmptySetException();

    private Counterexample? Refute(Plane[][] set, ScaledProblem plant, double delta)
    {
        var (pieces, limits) = (PiecesOf(set, plant), new LimitAudit(plant, Delta = delta, deadline));
        if (FirstFault(pieces, "limits", limits.FindViolation, plant.States) is { } violation)
        {
            return LimitViolation.Confirm(problem, delta, violation, deadline);
        }

        findings.Add(InLimits(delta));
        return FindLeak(plant, pieces, set) ?? FindBrokenPromise(plant, pieces);
    }

    /// <summary>What a method promises beyond invariance.</summary>
    private Counterexample? FindBrokenPromise(ScaledProblem plant, Piece[] pieces)
    {
        if (problem.Method is not (MinimalMethod or ReachMethod) || pieces is [])
        {
            return null;
        }

        progress(problem.Method.Name);
        var (fault, finding) = problem.Method is MinimalMethod minimal
            ? new AccuracyAudit(plant, minimal, deadline).Refute(pieces)
            : new ArrivalAudit(plant, (ReachMethod)problem.Method, deadline).Refute(pieces);
        findings.AddRange(fault is null ? [finding] : []);
        return fault;
    }

    private Counterexample? FindLeak(ScaledProblem plant, Piece[] pieces, Plane[][] set)
    {
        if (pieces is [])
        {
            return null;
        }

        var accept = Accept(problem);
        var target = Array.ConvertAll(problem.HasOpenSides ? Piece.Of(set, plant.States, deadline) : pieces, piece =>
            Array.ConvertAll(piece.Given, row => row with { Offset = row.Offset * accept })
        );
        var scaledTarget = Array.ConvertAll(target, plant.States.Rows);
        var (how, slices, straddling) = ("", 0, 0);
        foreach (var ensemble in Ensemble.Of(plant, pieces, deadline))
        {
            var outcome = Search(ensemble, scaledTarget);
            if (outcome.State is { } leak)
            {
                return Leak.Confirm(outcome.Plants, target, leak, deadline);
            }

            (how, slices, straddling) = (outcome.How, slices + 1, straddling + outcome.Straddling);
        }

        (string, string)[] values = problem.Uncertainty is null ? [] : [Ensemble.Finding(problem, slices, straddling)];
        findings.AddRange([Invariant(problem, Delta, values), .. values]);
        findings.Add(("searched", slices > 1 ? $"{slices} slices; in the last, {how}" : how));
        return null;
    }

    private Outcome Search(Ensemble ensemble, Plane[][] target)
    {
        var (pieces, plants, plant) = (ensemble.Pieces, ensemble.Plants, ensemble.Plants[0]);
        if (target.Length == 1 && plant.Admissible.Length == 1)
        {
            var convex = new VertexAudit(plants, target[0], deadline);
            var vertex = FirstFault(pieces, "invariance", piece => convex.FindLeak(piece, progress), plant.States);
            return new(vertex, plants, $"all {convex.VertexCount} corners, with GLOP");
        }

        if (target.Length == 1 && pieces is [var only] && only.Rows.Length * plants.Length > ManyFacets)
        {
            VertexAudit Under(ScaledInputHull planned) => new(plants, target[0], deadline, planned);
            if (ScaledInputHull.Of(plant, deadline).Select(Under).FirstOrDefault(audit => audit.Holds(only)) is { } passed)
            {
                return new(null, plants, $"all {passed.VertexCount} corners, with GLOP and room for the gaps in U");
            }

            // Most faults show at a vertex. Only those that lie between them need the search below.
            var audits = Array.ConvertAll(ScaledInputHull.OfPieces(plant), Under);
            if (only.Corners(deadline).FirstOrDefault(at => audits.All(audit => audit.Leaks(at))) is { } vertex)
            {
                return new(only.StateNear(vertex, plant.States), plants, "");
            }
        }

        var extremes = pieces.SelectMany(piece =>
        {
            using var program = new LinearProgram(plant.States.Dimension, piece.Rows, deadline);
            return program.Extremes(plant.States.Dimension);
        });
        var union = new UnionAudit(ensemble, target, HalfSpaces.Around([.. extremes]).Grown(0.01), deadline);
        var state = FirstFault(pieces, "invariance", union.FindLeak, plant.States);
        var how = $"{Notation.Count(pieces.Length, "piece")} and {Notation.Count(union.HavenCount, "region")} of successors";
        return new(state, union.Plants, $"{how}, with SCIP and GLOP", union.Straddling);
    }

    /// <summary>The first state that a search finds in any piece, in the model's units.</summary>
    private double[]? FirstFault(Piece[] pieces, string what, Func<Piece, double[]?> find, Scale states)
    {
        foreach (var (index, piece) in pieces.Index())
        {
            progress($"{what}: piece {index + 1} of {pieces.Length}");
            if (find(piece) is { } point)
            {
                return piece.StateNear(point, states);
            }
        }

        return null;
    }

    /// <param name="State">One that seems to leak, if any does.</param>
    /// <param name="Plants">Those against which it does.</param>
    /// <param name="How">The search, in words.</param>
    /// <param name="Straddling">As <see cref="UnionAudit.Straddling"/>.</param>
    private sealed record Outcome(double[]? State, ScaledProblem[] Plants, string How, int Straddling = 0);
}
