using InvariantDsl.Model;

namespace InvariantDsl.Cli;

internal static class Tables
{
    /// <summary>The safe set as a union, in the model's units.</summary>
    public static Plane[][] Set(this Table table) =>
        Array.ConvertAll(table.Pieces, piece => Array.ConvertAll(piece, index => table.StatePlanes[index]));
}
