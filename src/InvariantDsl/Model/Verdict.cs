namespace InvariantDsl.Model;

/// <summary>The values are the tool's exit codes.</summary>
internal enum Status
{
    Solved = 0,
    Empty = 1,
    Invalid = 2,
    Undecided = 3,
}

/// <summary>How a run ended.</summary>
/// <param name="Status">Only <see cref="Status.Solved"/> comes with a controller, and that one is proved.</param>
/// <param name="Controller">The proved controller.</param>
/// <param name="Figures">What the method reached.</param>
/// <param name="Diagnostics">Those of reading the model, then those of solving it.</param>
internal sealed record Verdict(Status Status, Composition? Controller, MethodFigures Figures, Diagnostic[] Diagnostics)
{
    public double SolveSeconds { get; init; }

    public double ProofSeconds { get; init; }
}

/// <summary>The figures of a method, in the model's units; null where the method has none such.</summary>
/// <param name="Iterations">The index of the last iterate.</param>
/// <param name="Rho">The margin per state.</param>
/// <param name="Epsilon">The outer method's accuracy.</param>
/// <param name="Delta">How far the outer method relaxes X and U. The proof holds the table to this very double.</param>
/// <param name="C">The outer method's constant.</param>
/// <param name="Reach">The states that were searched, where doubles cannot serve all of X.</param>
internal sealed record MethodFigures(
    int Iterations,
    double[]? Rho = null,
    double? Epsilon = null,
    double? Delta = null,
    double? C = null,
    Box? Reach = null
)
{
    /// <summary>
    /// At most about this share of the volume is lost to a chosen margin, where that is much and no less could be afforded.
    /// </summary>
    public double? Loss { get; init; }

    /// <summary>Per state, how far the set may reach beyond the minimal one. The greatest is <see cref="Epsilon"/>.</summary>
    public double[]? Accuracy { get; init; }

    /// <summary>Whether the quick method found the set, or a part of it.</summary>
    public bool IsQuick { get; init; }

    /// <summary>Where the set leaves out many states that are plainly safe.</summary>
    public LeftOut? LeftOut { get; init; }

    /// <summary>Of a whole controller, where its model leaves bounds out.</summary>
    public Window? Window { get; init; }

    /// <summary>Of a whole controller, where its true plant is not fitted as it is when read.</summary>
    public Fitting? Fitting { get; init; }

    /// <summary>Of a whole controller, where its model has sensors.</summary>
    public Observer? Observer { get; init; }

    /// <summary>Per state, the size beyond which nothing is promised; infinite where the promise has no such end.</summary>
    public double[] ReachOf(Problem problem)
    {
        var bounds = (Window?.Close(problem) ?? problem).StateBounds;
        double Cut(int j) =>
            Reach is { } box && box.High[j] - box.Low[j] < (bounds[j].High - bounds[j].Low).ToDouble() / 2
                ? Math.Max(-box.Low[j], box.High[j])
                : double.PositiveInfinity;
        return [.. bounds.Select((_, j) => Window?.Reach[j] is { } far and < double.PositiveInfinity ? far : Cut(j))];
    }

    /// <summary>The keyword of the method that found the set.</summary>
    public string MethodName(Problem problem) => IsQuick ? new QuickMethod().Name : problem.Method.Name;
}

/// <summary>A plainly safe state that a set leaves out.</summary>
/// <param name="States">Those of one subsystem, by their numbers.</param>
/// <param name="Values">Of those states.</param>
/// <param name="Share">How many like it are left out, of those that were tried.</param>
internal sealed record LeftOut(int[] States, double[] Values, double Share);

/// <summary>One step of a search, for whoever watches.</summary>
/// <param name="Stage">Which iteration this step belongs to, in words. A run may go through several.</param>
/// <param name="Index">Counts from 1 in each stage.</param>
/// <param name="Pieces">How many polytopes the step worked with.</param>
/// <param name="Distance">An estimate of how far the stop is, in half ranges of the states; zero at the stop.</param>
/// <param name="Set">Works out the iterate, as a union in the model's units. It is valid only during the report.</param>
internal sealed record Iterate(string Stage, int Index, int Pieces, double Distance, Func<Plane[][]> Set);
