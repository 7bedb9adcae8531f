namespace InvariantDsl.Proof;

/// <summary>Every multiple of <see cref="Extent.Error"/> that the proof allows, each with what it pays for.</summary>
/// <remarks>
/// One error pays for one sum of products, however it is rounded: in any order, from rounded coefficients, with or without
/// fused multiply-add, and at the double nearest a point in place of the point. <see cref="Extent"/> says why.
/// </remarks>
internal static class Ledger
{
    // Soundness rests on these. A larger value is sound too, and a smaller one is not.

    /// <summary>From a product as computed to the exact one, or back.</summary>
    public const double Evaluation = 1;

    /// <summary>
    /// From the greatest product with an enclosure's corners to the product with any of its points: one for the corners'
    /// products, one for the point's own, and one for adding the allowance.
    /// </summary>
    public const double CornersToPoint = 3;

    /// <summary>
    /// How far beyond a plane a corner must be computed to lie, to be beyond every point at which the plane holds: one for
    /// that point's product, one for the corner's, and one for adding the allowance.
    /// </summary>
    public const double BeyondFace = 3;

    /// <summary>
    /// From a cell's plane to a bound on its product: one for the run-time code's evaluation of the plane, and one for taking
    /// a multiple of it off the pulled-back direction.
    /// </summary>
    public const double CellPlane = 2;

    /// <summary>
    /// From that to a bound on the undisturbed successor: one for pulling the direction back through the rounded [A B] and
    /// drift, and one for adding up the bound.
    /// </summary>
    public const double PullBack = 2;

    /// <summary>
    /// From that to a plane that holds at the next state: one for the next state's own rounding, one for evaluating the plane
    /// there, and one for adding the disturbance's support.
    /// </summary>
    /// <remarks>
    /// The first closes the induction. The true state x is within u |x̂| of the double x̂ that the controller is given, which
    /// moves the successor by at most u |A| |x̂|. Rounding that successor to the nearest double moves it by u times its size.
    /// Both are at most u times <see cref="Claim.States"/>, and an error is at least 16 u times that. A successor that is
    /// computed in doubles from x̂ is one sum of products, so the same error pays for it instead.
    /// </remarks>
    public const double Successor = 3;

    /// <summary>
    /// For a corner of an uncertain plant, besides those: one for adding its remainder, and one for pulling the direction back
    /// through its own gain.
    /// </summary>
    public const double Corner = 2;

    /// <summary>
    /// The least <see cref="Model.Table.Slack"/>: one for solving a plane for an input, and one for testing it.
    /// </summary>
    public const double LeastSlack = 2;

    /// <summary>
    /// In slacks, not errors: how far inside a cell an input is shown to exist. The run-time code aims two inside, and the
    /// third keeps what it aims at from being empty as computed.
    /// </summary>
    public const double ClearanceInSlacks = 3;

    // For floats, in units of Extent.FloatStep.

    /// <summary>
    /// From the successor of the floats that the controller is given to the floats that it is given next: one because the true
    /// state only rounds to the first, and one for rounding its successor.
    /// </summary>
    public const double FloatSuccessor = 2;

    /// <summary>For solving a plane for an input: one each for taking off the sum and the clearance, and one to divide.</summary>
    public const double FloatSolving = 3;

    // For lifted tables.

    /// <summary>
    /// For a bound by multipliers, in errors of the function and of each weighted row: one for the rows' own evaluation, one for
    /// taking them off the function, one for adding up their ranges, and one for bounding what is left on the box.
    /// </summary>
    public const double Multipliers = 4;

    /// <summary>
    /// From a planned input to the clamped one: one to the input as computed, one because that may be further outside the hull,
    /// and one for adding up.
    /// </summary>
    public const double Clamp = 3;

    /// <summary>
    /// For a plane at the backup: one for pulling it back to z, one for the run-time code's sum, and one for adding up.
    /// </summary>
    public const double BackupPlane = 3;

    /// <summary>
    /// For a row at the backup's successor: one each for pulling it back through the dynamics and through the backup, one for the
    /// successor and the next plan as computed, one for the row's sum there, and one for adding up.
    /// </summary>
    public const double BackupRow = 5;

    /// <summary>
    /// From a row's next range to its sum at the next state: one for the undisturbed successor as computed, one for the row's sum
    /// there, one for pulling the row back through the rounded E, one for scaling a bound, and then <see cref="Successor"/>.
    /// </summary>
    public const double LiftedSuccessor = 4 + Successor;

    /// <summary>
    /// Per term of a row's sum at a start and its plan: one for the term, and one for adding it up. Two more pay for the plan
    /// being rounded and for the run-time code's sum.
    /// </summary>
    public const double PlanShares = 4;

    // These only steer the proof. A bad value can make it fail, never pass.

    /// <summary>
    /// New corners lie this far beyond their plane, so that interpolation seldom breaks <see cref="BeyondFace"/>.
    /// </summary>
    public const double NearestCorner = 12;

    /// <summary>And up to this far, by an amount that varies, so that faces do not meet in one point.</summary>
    public const double FarthestCorner = 24;

    /// <summary>
    /// A tile is given up where a cell reaches less than this far into it: <see cref="CornersToPoint"/>, and one to spare.
    /// </summary>
    public const double Graze = 4;

    /// <summary>
    /// A tile is worth splitting on where it misses a cell's centre by less than this: a few times the corners'.
    /// </summary>
    public const double NearMiss = 100;
}
