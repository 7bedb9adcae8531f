using InvariantDsl.Diagnostics;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// Multiplies a condition out into closed convex pieces, none empty and none inside another. Negated regions leave the
/// closure of what lies outside them all: a piece takes its negated rows as closed, provided that they have a point in common
/// as they are. So a boundary may be touched, a seam between two such regions is no piece, and what is required to be flat stays.
/// </summary>
/// <param name="frame">Pieces that miss this are dropped; it adds no row to the others.</param>
/// <param name="quota">Pays for the work.</param>
internal sealed class PieceExpansion(Polyhedron frame, Quota quota)
{
    private readonly Piece whole = new(Polyhedron.Everything, Polyhedron.Everything, frame, []);

    public List<Polyhedron> Expand(Condition condition)
    {
        var pieces = Restrict([whole], condition);

        // No more rows will come, so it no longer matters which were negated.
        if (pieces.Exists(piece => piece.Unavoided.Rows.Length > 0))
        {
            pieces = Outermost([], pieces.ConvertAll(piece => piece with { Rows = piece.Closure.Rows }));
        }

        return pieces.ConvertAll(piece => piece.Closure);
    }

    private List<Piece> Restrict(List<Piece> pieces, Condition condition)
    {
        Atom[] rows = [.. condition.Conjuncts.OfType<Atom>()];
        pieces = [.. pieces.Select(piece => Cut(piece, rows)).OfType<Piece>()];
        foreach (var union in condition.Conjuncts.OfType<Junction>())
        {
            List<Piece> untouched = [], split = [];
            foreach (var piece in pieces)
            {
                if (Array.Exists(union.Parts, part => part.Conjuncts.All(each => each is Atom row && Implies(piece, row))))
                {
                    untouched.Add(piece);
                    continue;
                }

                foreach (var part in union.Parts)
                {
                    split.AddRange(Restrict([piece], part));
                    if (untouched.Count + split.Count > Limits.Pieces)
                    {
                        throw Limits.Exceeded("These constraints multiply out to too many convex pieces", Limits.Pieces);
                    }
                }
            }

            pieces = Outermost(untouched, split);
        }

        return pieces;
    }

    private Piece? Cut(Piece piece, Atom[] rows)
    {
        var closed = Array.ConvertAll(rows, row => row.With(open: false));
        return piece.Framed.Cut(closed, quota) is { } framed
            && piece.Unavoided.Cut(Array.FindAll(rows, row => row.IsNegated), quota) is { } unavoided
            ? new(piece.Closure.Cut(closed, quota)!, unavoided, framed, [.. piece.Rows, .. rows])
            : null;
    }

    /// <summary>The kept pieces, and those candidates that lie in no other piece.</summary>
    private List<Piece> Outermost(List<Piece> kept, List<Piece> candidates)
    {
        List<Piece> all = [.. kept, .. candidates];
        for (var i = all.Count - 1; i >= kept.Count; i--)
        {
            var inner = all[i];
            if (all.Exists(outer => !ReferenceEquals(outer, inner) && Holds(outer, inner)))
            {
                all.RemoveAt(i);
            }
        }

        return all;
    }

    private bool Holds(Piece outer, Piece inner)
    {
        // One point settles most pairs, and the newest rows are the likeliest to part them.
        var point = inner.Closure.Point;
        for (var i = outer.Rows.Length - 1; i >= 0; i--)
        {
            if (outer.Rows[i].Left.At(point, quota).Sign > 0)
            {
                return false;
            }
        }

        return Array.TrueForAll(outer.Rows, row => Implies(inner, row));
    }

    /// <summary>Whether adding a row would change nothing, now or after more rows.</summary>
    private bool Implies(Piece piece, Atom row) =>
        piece.Closure.LiesIn(row.With(open: row.IsNegated), quota) || (row.IsNegated && LiesWithin(piece.Unavoided, row));

    /// <summary>An open set that lies in a closed half-space lies in the open one too, which spares most sets a search.</summary>
    private bool LiesWithin(Polyhedron set, Atom row) =>
        set.LiesIn(row.With(open: false), quota)
        && (!row.IsOpen || Array.TrueForAll(set.Rows, each => each.IsOpen) || set.Cut([(Atom)row.Negate(quota)], quota) is null);

    /// <param name="Closure">All the rows, closed.</param>
    /// <param name="Unavoided">The negated rows alone, open or closed as they came.</param>
    /// <param name="Framed">The closure within the frame.</param>
    /// <param name="Rows">All the rows, as they came.</param>
    private sealed record Piece(Polyhedron Closure, Polyhedron Unavoided, Polyhedron Framed, Atom[] Rows);
}
