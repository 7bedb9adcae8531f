namespace InvariantDsl.Model;

/// <summary>
/// Shares U out among groups of states that nothing else ties together. Each moves the input along directions that the others do
/// not feel, within ranges so narrow that the sum of all their moves is admissible.
/// </summary>
/// <param name="Centre">The input that the moves start from.</param>
/// <param name="Groups">Every state is in one.</param>
internal sealed record InputSplit(double[] Centre, Allotment[] Groups);

/// <param name="States">Ascending.</param>
/// <param name="Directions">Each over all the inputs.</param>
/// <param name="Ranges">Per direction, the multiples of it that the group may add.</param>
internal sealed record Allotment(int[] States, double[][] Directions, Box Ranges);
