namespace InvariantDsl.Model;

/// <summary>
/// The numbers of a controller whose safe states are those that have a <i>plan</i> v, with z = (x, v) in a polytope. A plan
/// stands for all later inputs. States and inputs are in the model's units, and every sum is taken from left to right.
/// <para>
/// A pair z is <i>contained</i> if it is in the bounds and each row's sum is in the row's range. An input and a next plan v' are
/// <i>accepted</i> at x if x is in the domain and meets the guards, some admissible cell accepts the input, v' is in the bounds,
/// and at (<see cref="Dynamics"/> · (x, u, 1), v') each row's sum is in the row's next range.
/// </para>
/// </summary>
internal sealed record LiftedTable : ILimits
{
    /// <summary>The states that the table speaks of. It bounds every rounding error.</summary>
    public required Box Domain { get; init; }

    /// <summary>Over the states and then the plan. They are compared exactly.</summary>
    public required Box Bounds { get; init; }

    public required LiftedRow[] Rows { get; init; }

    /// <summary>
    /// How many of the first rows are guards: they bound constant states alone, so a step does not change them.
    /// </summary>
    public required int GuardCount { get; init; }

    /// <summary>[A B Drift], rounded to nearest.</summary>
    public required double[][] Dynamics { get; init; }

    /// <summary>
    /// Over (z, 1): a row per input, for the input that a plan asks for now, and then a row per element of the next plan.
    /// At a contained z, that plan is accepted with that input clamped to some input box.
    /// </summary>
    public required double[][] Backup { get; init; }

    /// <summary>As <see cref="Table.CellPlanes"/>.</summary>
    public required Plane[] CellPlanes { get; init; }

    public required Box[] InputBoxes { get; init; }

    public required Cell[] Admissible { get; init; }

    /// <summary>The unit of the clearances that the run-time code aims at. Safety does not depend on it.</summary>
    public required double Slack { get; init; }

    /// <summary>As <see cref="Table.Format"/>.</summary>
    public FloatFormat Format { get; init; }

    public int StateCount => Domain.Low.Length;

    public int InputCount => InputBoxes[0].Low.Length;

    public int PlanLength => Bounds.Low.Length - StateCount;

    /// <summary>A row's range in the set. Where the bounds stand in for it, it is theirs, and wider by more than rounding.</summary>
    public Band RangeNow(int row)
    {
        var (normal, now, _) = Rows[row];
        if (now != Band.None || Indices.Where(normal.Length, j => normal[j] != 0) is not [var axis])
        {
            return now;
        }

        var (a, b) = (normal[axis] * Bounds.Low[axis], normal[axis] * Bounds.High[axis]);
        var hair = 1e-6 * (Math.Abs(a) + Math.Abs(b));
        return new Band(Format.Down(Math.Min(a, b) - hair), Format.Up(Math.Max(a, b) + hair));
    }
}

/// <summary>The ends of a range may be infinite.</summary>
/// <param name="Normal">Over z.</param>
/// <param name="Now">Its range in the set.</param>
/// <param name="Next">Its range at the undisturbed successor.</param>
internal sealed record LiftedRow(double[] Normal, Band Now, Band Next);

internal readonly record struct Band(double Low, double High)
{
    public static Band None => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The upper end of the range times 1 or -1.</summary>
    public double Upper(int sign) => sign > 0 ? High : -Low;
}

/// <summary>What the search tells the proof about a lifted table. A false hint can make the proof fail, never pass.</summary>
/// <param name="Member">A pair z in the set.</param>
/// <param name="Hull">The inputs that plans ask for.</param>
/// <param name="Rows">Per row, bounds on its sum at the backup's successor.</param>
/// <param name="Backup">Per row of the backup, bounds on it.</param>
/// <param name="CellPlanes">Per cell plane, bounds on its sum at the backup's input.</param>
internal sealed record LiftedHints(
    double[] Member, InputHull Hull, Certificates[] Rows, Certificates[] Backup, Certificates[] CellPlanes);

/// <summary>Of a linear function of z, and of its negative.</summary>
internal sealed record Certificates(Certificate Above, Certificate Below);

/// <summary>Multipliers: rows whose weighted sum is about a given linear function, so that their ranges bound it.</summary>
internal sealed record Certificate(int[] Rows, double[] Weights);
