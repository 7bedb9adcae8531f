using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// Answers questions about a condition without multiplying it out. It tries a point of the convex part and splits only
/// on a union that the point misses, so an obstacle that is not in the way costs one evaluation.
/// </summary>
internal sealed class SetSearch(Condition set, Polyhedron within, Quota quota)
{
    private readonly Node? root = new Node(within, []).Restrict(set, quota);

    public bool IsEmpty() => Member() is null;

    /// <summary>Variables past its end are zero. Null where there is none.</summary>
    public Rational[]? Member() => Search(root, objective: null);

    /// <summary>The least upper bound of a variable times 1 or -1; null where it is beyond what the search can carry.</summary>
    public Rational? Supremum(int variable, int sign)
    {
        var capped = root?.Restrict(Atom.Bound(variable, sign, 2 * Limits.Magnitude, quota), quota);
        var objective = Affine.Variable(variable).Times(sign, quota);
        if (Search(capped, objective) is not { } peak)
        {
            return null;
        }

        var value = objective.At(peak, quota);
        return Rational.Abs(value) <= Limits.Magnitude ? value : null;
    }

    /// <summary>
    /// Branch and bound: the best point of the set's closure or, without an objective, the first that is found.
    /// </summary>
    private Rational[]? Search(Node? start, Affine? objective)
    {
        Rational[]? best = null;
        var pending = new Stack<IEnumerator<Node?>>();
        pending.Push(new List<Node?> { start }.GetEnumerator());
        while (pending.Count > 0 && (objective is not null || best is null))
        {
            if (!pending.Peek().MoveNext())
            {
                pending.Pop();
            }
            else if (pending.Peek().Current is { } node)
            {
                var peak = objective is null ? node.Convex.Point : node.Convex.Peak(objective, quota)!;
                if (best is not null && objective!.At(peak, quota) <= objective.At(best, quota))
                {
                    continue;
                }

                if (Missed(node, peak, objective?.Mask ?? default) is { } union)
                {
                    pending.Push(Branches(node, union).GetEnumerator());
                }
                else
                {
                    best = peak;
                }
            }
        }

        return best;
    }

    /// <summary>A union that does not hold next to the peak; by choice the one with most bearing on the objective.</summary>
    private Junction? Missed(Node node, Rational[] peak, VariableMask objective)
    {
        Junction? missed = null;
        foreach (var union in node.Unions)
        {
            if ((missed is null || Rank(union) < Rank(missed)) && !union.HoldsNear(peak, node.Convex.Point, quota))
            {
                missed = union;
            }
        }

        return missed;

        int Rank(Junction union) => union.Mask.Count + (!union.Mask.Overlaps(objective) ? Limits.Variables : 0);
    }

    /// <summary>A branch leaves out the half-spaces tried before it, so that no place is searched twice.</summary>
    private IEnumerable<Node?> Branches(Node node, Junction union)
    {
        Node? rest = node with { Unions = Array.FindAll(node.Unions, other => other != union) };
        for (var i = 0; i < union.Parts.Length && rest is not null; i++)
        {
            yield return rest.Restrict(union.Parts[i], quota);
            rest = union.Parts[i] is Atom tried ? rest.Restrict(tried.Negate(quota), quota) : rest;
        }
    }

    private sealed record Node(Polyhedron Convex, Junction[] Unions)
    {
        public Node? Restrict(Condition condition, Quota quota)
        {
            var conjuncts = condition.Conjuncts;
            quota.Spend(4 * (Unions.Length + conjuncts.Length));
            return Convex.Cut([.. conjuncts.OfType<Atom>()], quota) is { } convex
                ? new(convex, [.. Unions, .. conjuncts.OfType<Junction>()])
                : null;
        }
    }
}
