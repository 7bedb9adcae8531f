namespace InvariantDsl.Model;

/// <summary>What the search tells the proof about a table. A false hint can make the proof fail, never pass.</summary>
/// <param name="TargetNormals">
/// Per cell plane, the direction in which it bounds the undisturbed successor; empty for a plane that limits the input.
/// </param>
/// <param name="Cells">Per cell.</param>
/// <param name="Anchors">Per piece where the limits are relaxed, and else none.</param>
internal sealed record Hints(double[][] TargetNormals, CellHint[] Cells, Anchor[] Anchors)
{
    /// <summary>For a convex set where U has gaps: the inputs for which obligation 2 is shown.</summary>
    public InputHull? Hull { get; init; }

    /// <summary>Where the set has <see cref="Problem.FirstStates"/>: a part of it in X that holds every successor.</summary>
    public Landing? Landing { get; init; }
}

/// <summary>A union, as a <see cref="Table"/> has its set.</summary>
internal sealed record Landing(Plane[] Planes, int[][] Pieces);

/// <param name="Shadow">The states for which the cell has an input.</param>
/// <param name="SuccessorNormals">Facet normals of the cell's disturbed successors.</param>
internal sealed record CellHint(Plane[] Shadow, double[][] SuccessorNormals);

/// <summary>A polytope in X, near which the piece lies, and some points of it to try as nearest ones.</summary>
internal sealed record Anchor(Plane[] Planes, double[][] Points);
