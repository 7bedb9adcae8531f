using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Methods.Constants;
using InvariantDsl.Synthesis.Methods.Margins;

namespace InvariantDsl.Synthesis.Methods;

/// <summary>
/// The inner method for convex problems. It cuts only where a vertex has no acceptable input, and then by the full
/// margin. Each cut holds for every set that meets the aim, so the guarantee is the plain iteration's, at a tenth of the facets.
/// </summary>
internal static class LazyCuts
{
    public static Polytope? Run(Plant plant, Polytope safe, Goal aim, Goal accept, Steps steps, Setbacks? setbacks = null)
    {
        using var set = PolytopeBuilder.From(safe);
        var constraints = InputConstraints.Of(plant, aim, accept, setbacks);
        double[]?[] inputs = [];
        var trimming = new RangeTrimming<Polytope>(plant, aim);
        var alive = set.Cut(plant.Modes[0].Guards);
        while (true)
        {
            steps.Begin();
            if (!alive)
            {
                steps.End(plant, null, 0);
                return trimming.Found;
            }

            InputConstraints.Follow(constraints, set);
            var infeasible = Examine(set.Skeleton, constraints, ref inputs);
            var rows = plant.Corners is [] ? set.Planes.Count : constraints.Sum(each => each.Rows.Count);
            steps.Charge(set.Vertices.Count, rows);

            // The proof tries every plane at every vertex.
            var distance = infeasible.Count == 0 ? 0 : infeasible[0].Shortfall;
            steps.Forecast?.Note(steps.Count, distance, proofWork: 2.0 * set.Vertices.Count * rows * plant.Dimension);
            steps.End(plant, 1, set.Planes.Count, distance, () => [set.Planes]);
            if (infeasible.Count == 0)
            {
                return set.ToPolytope();
            }

            Polytope? Trim(double share) =>
                UnsettledValues.Sides(plant, set.Vertices, infeasible, share, setbacks) is { } sides
                    ? IfInvariant(set, sides, InputConstraints.Of(plant, aim, accept))
                    : null;
            if (trimming.Ends(steps.Count, Trim))
            {
                return trimming.Found;
            }

            alive = CutOff(set, infeasible, setbacks);
        }
    }

    /// <summary>
    /// A part of <paramref name="safe"/> that one step takes into a target, and that holds every state which can meet the aim
    /// there.
    /// </summary>
    public static Polytope? Pre(Plant plant, Polytope target, Polytope safe, Goal aim, Goal accept)
    {
        using PolytopeBuilder set = PolytopeBuilder.From(safe), landing = PolytopeBuilder.From(target);
        var constraints = InputConstraints.Of(plant, aim, accept);
        double[]?[] inputs = [];
        for (var alive = set.Cut(plant.Modes[0].Guards); alive;)
        {
            InputConstraints.Follow(constraints, landing);
            if (Examine(set.Skeleton, constraints, ref inputs) is not [_, ..] infeasible)
            {
                return set.ToPolytope();
            }

            alive = CutOff(set, infeasible, null);
        }

        return null;
    }

    /// <summary>
    /// An invariant polytope that holds a given one, and has only some of its facets. Many of the early cuts are left as slivers
    /// that no vertex needs in the end.
    /// </summary>
    public static Polytope Thinned(Plant plant, Polytope safe, Polytope invariant, Goal accept)
    {
        using var set = PolytopeBuilder.From(safe);
        var constraints = InputConstraints.Of(plant, accept, accept);
        double[]?[] inputs = [];
        InfeasibleVertex ByFacet(InfeasibleVertex each) =>
            each with { Cut = invariant.Facets.Aggregate((a, b) => a.Excess(each.Vertex) >= b.Excess(each.Vertex) ? a : b) };
        for (var alive = set.Cut(plant.Modes[0].Guards); alive;)
        {
            InputConstraints.Follow(constraints, set);
            var infeasible = Examine(set.Skeleton, constraints, ref inputs).ConvertAll(ByFacet);
            Budget.Spend(4L * infeasible.Count * invariant.Facets.Length * plant.Dimension);
            if (infeasible.Count == 0)
            {
                return set.ToPolytope();
            }

            alive = infeasible.TrueForAll(each => each.Cut.Excess(each.Vertex) > 10 * Tolerance.Distance)
                && CutOff(set, infeasible, null);
        }

        return invariant;
    }

    /// <summary>The set within the sides, if that is invariant.</summary>
    private static Polytope? IfInvariant(PolytopeBuilder set, List<Plane> sides, InputConstraints[] constraints)
    {
        using var trimmed = PolytopeBuilder.From(set.ToPolytope());
        if (!trimmed.Cut(sides))
        {
            return null;
        }

        double[]?[] inputs = [];
        InputConstraints.Follow(constraints, trimmed);
        return Examine(trimmed.Skeleton, constraints, ref inputs).Count == 0 ? trimmed.ToPolytope() : null;
    }

    /// <summary>
    /// Finds the vertices without an acceptable input, worst first. The others' inputs are kept under their tags:
    /// next time, such a vertex has to answer to the new facets alone.
    /// </summary>
    private static List<InfeasibleVertex> Examine(Skeleton set, InputConstraints[] constraints, ref double[]?[] inputs)
    {
        const int Batch = 64;
        var count = set.Vertices.Count;
        var (before, now) = (inputs, inputs = new double[(count + 1) * constraints.Length][]);
        _ = set.Tag(0);
        var infeasible = Budget.Map((count + Batch - 1) / Batch, batch =>
        {
            var programs = Array.ConvertAll(constraints, each => new InputProgram(each));
            var found = new List<InfeasibleVertex>();
            for (var v = batch * Batch; v < Math.Min(count, (batch + 1) * Batch); v++)
            {
                var scenarios = constraints[0].HasTwin(set.Vertices, v) ? 0 : constraints.Length;
                for (var s = 0; s < scenarios; s++)
                {
                    var known = set.Tag(v) == 0 ? null : before[(set.Tag(v) * constraints.Length) + s];
                    if (known is null || !constraints[s].NewOnesHold(known))
                    {
                        known = programs[s].Solve(set.Vertices.Point(v), known, found);
                    }

                    now[((v + 1) * constraints.Length) + s] = known;
                }

                set.Tag(v) = v + 1;
            }

            return found;
        });
        return infeasible.SelectMany(found => found).OrderByDescending(worst => worst.Shortfall).ToList();
    }

    private static bool CutOff(PolytopeBuilder set, List<InfeasibleVertex> infeasible, Setbacks? setbacks)
    {
        var n = set.Vertices.Dimension;
        var made = new PointCloud(n + 1, 64);
        foreach (var worst in infeasible)
        {
            // An earlier, deeper cut usually takes a vertex's neighbours with it.
            if (made.Count > 0 && made.Support([.. worst.Vertex, -1]) > -Tolerance.Distance)
            {
                continue;
            }

            if (!set.Cut(worst.Cut))
            {
                return false;
            }

            setbacks?.Add(worst.Cut, worst.Setback);
            made.Add([.. worst.Cut.Normal, worst.Cut.Offset]);
            made.Seal();
        }

        return true;
    }
}

/// <summary>A vertex, how far its best input falls short, a plane that cuts it off, and that plane's setback.</summary>
internal sealed record InfeasibleVertex(double[] Vertex, double Shortfall, Plane Cut, double Setback);
