using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Audit.Promises;

/// <summary>A state of the <c>start</c> lines that the set does not hold.</summary>
internal sealed record StartLeftOut(Problem Problem, double[] State) : Counterexample
{
    public override string Message =>
        $"The plant may start at {Notation.Named(Problem.States, State)}, which the set does not hold.";

    public override IEnumerable<(string Label, string Text)> Details => [("state", Notation.Named(Problem.States, State))];
}

/// <summary>
/// Looks for a start outside a set. A union of polytopes is searched in full. With lifted pieces, GLOP seeks a plan at corners of
/// the start and at states between them.
/// </summary>
/// <param name="problem">Has a start, and bounds to scale by.</param>
/// <param name="deadline">When to give up.</param>
internal sealed class StartAudit(Problem problem, Deadline deadline)
{
    private const int Samples = 400;

    private readonly Scale scale = new(problem.StateBounds);
    private int sampled;

    public (string Label, string Text) Finding =>
        ("start", sampled == 0 ? "every start is in the set" : $"the set holds the {Notation.Count(sampled, "start")} tried");

    /// <param name="factors">The set is their product.</param>
    public Counterexample? Refute(FactorSet[] factors) =>
        (from piece in problem.Start!.Pieces
         from factor in factors
         let state = FindGap(scale.Rows(piece.Rows), factor)
         where state is not null
         select new StartLeftOut(problem, scale.Unscale(state))).FirstOrDefault();

    private double[]? FindGap(Plane[] start, FactorSet factor)
    {
        var (n, own) = (scale.Dimension, factor.Variables.States);
        var pieces = Array.ConvertAll(factor.Pieces, piece =>
            piece with { Rows = Scale.WithPlan(own.Pick(problem.StateBounds), piece.PlanLength).Rows(piece.Rows) });
        if (!pieces.Any(piece => piece.IsLifted))
        {
            var union = Array.ConvertAll(pieces, piece =>
                Array.ConvertAll(piece.Rows, row => row with { Normal = own.Spread(row.Normal, n) }));
            return InclusionTest.FindGap(start, n, ScaledProblem.Tolerance, union, deadline);
        }

        bool Holds(ConvexPiece piece, double[] state) =>
            (piece.IsLifted
                ? LinearProgram.Deepest(piece.PlanLength, piece.Rows.Select(row => row.At(state)), [], deadline)?.Excess
                : piece.Rows.Excess(state)) < ScaledProblem.Tolerance;
        var last = pieces[0];
        foreach (var state in States(start, isUnion: pieces.Length > 1).DistinctBy(state => string.Join(' ', own.Pick(state))))
        {
            sampled++;
            if (pieces.Prepend(last).Distinct().FirstOrDefault(piece => Holds(piece, own.Pick(state))) is not { } holder)
            {
                return state;
            }

            last = holder;
        }

        return null;
    }

    /// <summary>A convex set that holds the corners holds the rest.</summary>
    private List<double[]> States(Plane[] start, bool isUnion)
    {
        var (random, count) = (new Random(0), Math.Max(8, Samples / problem.Start!.Pieces.Length));
        using var program = new LinearProgram(scale.Dimension, start, deadline);
        double[] Corner() => program.Farthest([.. problem.States.Select(_ => random.NextDouble() - 0.5)]);
        double[] Between(double[] from, double[] to) => from.Towards(to, random.NextDouble());
        return
        [
            .. Enumerable.Range(0, count).Select(k =>
                isUnion && k % 2 == 1 ? Between(Between(Corner(), Corner()), Between(Corner(), Corner())) : Corner()),
        ];
    }
}
