using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis;

/// <summary>A set that should be invariant with room to spare.</summary>
/// <param name="Plant">With the limits that the controller is to keep.</param>
/// <param name="Set">The set.</param>
/// <param name="Accept">The goal that it meets.</param>
/// <param name="Figures">What to report of it.</param>
/// <param name="Grown">The outer method's pieces, with the parts of X that they grew from.</param>
internal sealed record Candidate(
    Plant Plant,
    Region Set,
    Goal Accept,
    Figures Figures,
    (Polytope Piece, Polytope Anchor)[]? Grown = null
);

/// <summary>Ends a search without a candidate.</summary>
internal sealed class NoCandidateException(Status status, Rule rule, string message) : Exception(message)
{
    public Status Status => status;

    public Rule Rule => rule;

    /// <summary>The index of the iterate that decided it, where that is not the method's own last one.</summary>
    public int? Iterations { get; init; }
}

/// <summary>Runs the problem's method, after checking what that method needs.</summary>
internal sealed class Search(Problem problem, int attempt, Budget budget, Action<Iterate>? progress)
{
    private const double DefaultMargin = 1e-3;

    private Steps? latest;

    /// <summary>The index of the method's last iterate so far.</summary>
    public int Iterations => latest?.Count ?? 0;

    /// <exception cref="NoCandidateException">Says why there is none.</exception>
    public Candidate Run()
    {
        var plant = Refusals.UnlessTooCoarse(new Plant(problem, attempt));
        var safe = SafeStates.Of(plant) ?? throw Refusals.TooThin();
        var candidate = problem.Method switch
        {
            InnerMethod { Rho: { } rho } => Inner(
                plant,
                safe,
                Vectors.Of(rho.Length, j => rho[j].ToDouble() / plant.States.Half[j])
            ),
            InnerMethod => Default(plant, safe),
            MaximalMethod => Provable(plant, safe, Begin("maximal")),
            ContractiveMethod method => Contractive(plant, safe, method),
            NullControllableMethod method => ReachingOrigin(plant, safe, method),
            _ => Outer(plant, safe, (OuterMethod)problem.Method),
        };
        return candidate ?? throw Refusals.NothingFound(plant, safe, budget, progress);
    }

    private Steps Begin(string stage) => latest = new Steps(budget, progress, stage);

    private Candidate? Inner(Plant plant, Region safe, double[] rho)
    {
        var margin = Vectors.Of(rho.Length, j => plant.Moves[j] * Math.Max(rho[j], plant.Precision.LeastMargin));
        var reported = Vectors.Of(rho.Length, j => Figure.Tidy(margin[j] * plant.States.Half[j]));
        var accept = Goal.Provable(plant);
        return
            InnerIteration.Run(plant, safe, new Goal(margin), accept, Begin("inner, rho = " + Figure.Text(reported))) is { } set
            ? new Candidate(plant, set, accept, new Figures(Iterations, reported))
            : null;
    }

    private Candidate? Default(Plant plant, Region safe)
    {
        for (var rho = DefaultMargin; ; rho /= 10)
        {
            var candidate = Inner(plant, safe, plant.Moves.Times(rho));
            if (candidate is not null || rho <= plant.Precision.LeastMargin)
            {
                return candidate;
            }
        }
    }

    /// <summary>The greatest invariant part of a set, pulled in just enough to be proved.</summary>
    private Candidate? Provable(Plant plant, Region within, Steps steps)
    {
        var accept = Goal.Provable(plant);
        return
            InnerIteration.Run(plant, within, new Goal(plant.Moves.Times(plant.Precision.LeastMargin)), accept, steps) is { } set
            ? new Candidate(plant, set, accept, new Figures(Iterations))
            : null;
    }

    private Candidate? Contractive(Plant plant, Region safe, ContractiveMethod method)
    {
        if (!safe.IsConvex && safe.Pieces() is [var only])
        {
            safe = new Region(only, []);
        }

        if (!safe.IsConvex || Array.Exists(safe.Frame.Facets, facet => facet.Excess(plant.Origin) > -Tolerance.Distance))
        {
            throw Refusals.NotStarShaped(safe.IsConvex);
        }

        if (Array.IndexOf(plant.Moves, 0) is var constant and >= 0 && method.Accept < 1)
        {
            throw Refusals.CannotContract(problem.States[constant]);
        }

        var aim = new Goal(plant.Moves.Times(plant.Precision.LeastMargin), method.Lambda.ToDouble());
        var accept = Goal.Provable(plant, method.Accept.RoundDown());
        return InnerIteration.Run(plant, safe, aim, accept, Begin("contractive")) is { } set
            ? new Candidate(plant, set, accept, new Figures(Iterations))
            : null;
    }

    private Candidate? ReachingOrigin(Plant plant, Region safe, NullControllableMethod method)
    {
        if (!safe.Pieces().Any(piece => piece.Contains(plant.Origin)) || !NullControllable.CanRest(problem))
        {
            throw Refusals.NoRestAtOrigin();
        }

        Refusals.UnlessControllable(problem, "steps", method.Steps);
        return NullControllable.Run(plant, safe, method.Steps, Begin("null-controllable")) is { } reaching
            ? Provable(plant, reaching, new Steps(budget, progress, "pulling in"))
            : null;
    }

    private Candidate? Outer(Plant plant, Region safe, OuterMethod method)
    {
        Refusals.UnlessControllable(problem, "horizon", method.Horizon);
        var sets = NullControllable.InUnitBall(problem, method.Horizon);
        var outer = sets[method.Horizon - 1].IsFlat ? throw Refusals.BarelyControllable() : new OuterIteration(plant, sets);
        var steps = Begin("outer");
        var wanted = method.Delta?.ToDouble() / outer.C ?? method.Epsilon?.ToDouble();
        double Delta(double epsilon) => method.Delta?.RoundDown() ?? Figure.Tidy(outer.C * epsilon);
        Plant Relaxed(double epsilon) =>
            new(Relaxation.Relax(problem, Rational.FromDouble(Delta(epsilon))), attempt, Delta(epsilon));

        // The reserve depends on the precision of the relaxed plant, which barely differs unless δ dwarfs X.
        var reserve = outer.Reserve(wanted is { } asked ? Relaxed(asked).Precision : plant.Precision);
        if (wanted < 2 * reserve)
        {
            throw Refusals.EpsilonTooSmall(2 * reserve, outer.C);
        }

        if (
            !outer.Run(safe, steps, () =>
                wanted is { } epsilon ? outer.IsWithin(epsilon - reserve) : steps.Count >= method.Iterations
            )
        )
        {
            return null;
        }

        var gap = wanted is null ? outer.Gap(1e-6) : 0;
        var reached = Figure.Tidy(wanted ?? Math.Max(gap + outer.Reserve(Relaxed(gap + reserve).Precision), 100 * reserve));
        var relaxed = Refusals.UnlessTooCoarse(Relaxed(reached));
        var grown = outer.IsLargeAndConvex
            ? outer.ConvexResult(relaxed, Delta(reached), new Steps(budget, progress, "making it invariant"))
            : outer.Result(Delta(reached), relaxed.Precision);
        return Region.Union(Array.ConvertAll(grown, term => term.Piece)) is { } set
            ? new Candidate(
                relaxed,
                set,
                Goal.Provable(relaxed),
                new Figures(Iterations, null, reached, Delta(reached), outer.C),
                grown
            )
            : null;
    }
}
