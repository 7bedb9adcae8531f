using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods.Tubes;
using InvariantDsl.Synthesis.Tables;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <summary>Which of the bounds that <see cref="Windows"/> offers a method is run within, and in which order.</summary>
internal static class WindowTries
{
    private const int MostWidenings = 4;
    private const double Widening = 4;

    /// <summary>What stands in for the bounds that a whole model leaves out; null where it leaves none out.</summary>
    /// <exception cref="NoCandidateException">The method needs bounds that cannot be found.</exception>
    public static Window? ForModel(Problem stated, double reachInScales)
    {
        if (stated.Method is MinimalMethod minimal)
        {
            return Minimal.WindowFor(stated, minimal);
        }

        var window = Windows.ForMissing(stated, reachInScales);
        var open = Indices.Where(stated.States.Length, j => window?.Reach[j] < double.PositiveInfinity);
        return open is [] || stated.Method is InnerMethod or MaximalMethod or QuickMethod
            ? window
            : throw NoCandidateException.Unfit(
                $"The {stated.Method.Name} method needs bounded safe states, and no bound was found on "
                + $"{string.Join(", ", open.Pick(stated.States))}. Add a line such as 'require {stated.States[open[0]]} in "
                + "[low, high]', or use 'solve inner'.");
    }

    /// <summary>
    /// Whether the iteration must follow the set over the whole reach. That is soon over or hopeless, as for a braking curve.
    /// </summary>
    public static bool GoesFar(Problem problem) =>
        problem.HasOpenSides && (Quotient.Of(problem)?.Searched() ?? problem) is { HasOpenSides: true } seen
        && !(seen.IsConvex && new Surplus(seen).CoversAllSides);

    /// <summary>
    /// Open sides are first brought near the limits: no margin costs a share of an endless volume, and the geometry is at its
    /// best where the set's facets are about as large as its box. Then comes the whole reach, with the margin found there.
    /// </summary>
    public static Result<Solution> FromNearToFar(Problem stated, Func<Problem, Result<Candidate>> search)
    {
        Result<Solution> Within(Problem problem) => search(problem).Then<Solution>(found => FirstStep.Table(found));
        if (!stated.HasOpenSides)
        {
            return Within(stated);
        }

        // A margin that is chosen for the whole reach may cost all that lies near the limits.
        Result<Solution> Coarsely() => Within(stated).Then<Solution>(found =>
            stated.Method is InnerMethod { Rho: null } ? found with { Figures = found.Figures with { Loss = 1 } } : found);
        var (surplus, problem) = (new Surplus(stated), stated);
        var isExtensible = surplus.CoversAllSides && stated.IsConvex;
        var rounds = isExtensible ? MostWidenings : stated.Method is InnerMethod { Rho: null } ? 1 : 0;
        for (var (round, factor) = (0, 1.0); round < rounds; round++, factor *= Widening)
        {
            var near = isExtensible ? Window.Near(problem, factor) : Window.Near(problem, factor, ScalesOf(problem));
            var (found, nothingNear) = search(isExtensible ? near with { TermSizes = surplus.TermSizes } : near);
            if (found is null)
            {
                // A plant that loses a little at each step takes very many to lose the whole reach.
                return UnlessEndless(Coarsely, () => true) ?? nothingNear!;
            }

            if (isExtensible && IsPrism(found))
            {
                return surplus.Extend(TableBuilder.Build(found), near);
            }

            problem = found.Figures.Rho is { } rho
                ? problem with { Method = new InnerMethod(Array.ConvertAll(rho, Rational.FromDouble)) }
                : problem;
        }

        var far = Within(problem);
        return far.Value is null && !ReferenceEquals(problem, stated) ? Coarsely() : far;
    }

    /// <summary>The stated limits come first, unless there is a sign that some are idle. Then come the needed ones.</summary>
    public static Candidate? WithinNeededLimits(Search search, Plant stated)
    {
        bool AreIdle() => !ReferenceEquals(search.Limits.Searched, stated.Problem);
        bool FillsLimits(Polytope set) => !Windows.IsLittle(stated.Problem, set.High.Plus(set.Low, -1).Min() / 2);
        var safe = SafeStates.Of(stated);
        if ((safe is not null && !Windows.Overshoots(stated.Problem, stated) && !stated.Precision.IsFine) || !AreIdle())
        {
            var found = UnlessEndless(() => search.RunMethod(stated, safe), AreIdle);
            if ((found is not null && FillsLimits(found.Set.Frame)) || !AreIdle())
            {
                return found;
            }
        }

        var plant = new Plant(search.Limits.Searched, stated.Precision.Attempt);
        return SafeStates.Of(plant) is { } within && search.RunMethod(plant, within) is { } candidate
            ? candidate with { Figures = candidate.Figures with { Reach = search.Limits.Reach } }
            : null;
    }

    private static double[] ScalesOf(Problem closed) =>
        Vectors.Of(closed.States.Length, j => Math.Max(
            closed.Reach![j] / closed.ReachInScales, closed.Home is var (low, high) ? Math.Max(-low[j], high[j]) : 0));

    /// <summary>Null where the iterations run out, if other bounds can then answer.</summary>
    private static T? UnlessEndless<T>(Func<T?> work, Func<bool> hasOtherBounds)
        where T : class
    {
        try
        {
            return work();
        }
        catch (BudgetExceededException exceeded) when (exceeded.Resource == Resource.Iterations)
        {
            return hasOtherBounds() ? null : throw new BudgetExceededException(exceeded.Resource);
        }
    }

    /// <summary>Whether the set has stopped changing at each open side, so that its facets hold all the way out.</summary>
    public static bool IsPrism(Candidate found)
    {
        var (plant, set) = (found.Plant, found.Emitted.Frame);
        var (sides, corners) = (Array.FindAll(set.Facets, plant.IsOpen), set.Vertices.Points());
        bool Meet(Plane side, Plane facet) =>
            facet.Normal[side.Normal.SoleAxis()] != 0
            && Array.Exists(corners, corner => Math.Min(side.Excess(corner), facet.Excess(corner)) > -1e3 * Tolerance.Distance);
        return sides.Length == plant.Problem.OpenSides().Count()
            && !sides.Any(side => set.Facets.Except(sides).Any(facet => Meet(side, facet)));
    }
}
