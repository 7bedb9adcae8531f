namespace InvariantDsl.Model;

/// <summary>How the guard chooses among the safe inputs. Neither the set nor the proof depends on it.</summary>
/// <param name="Reserve">How deep in the set to keep the plant, as a share of the way to its middle: from 0, and below 1.</param>
/// <param name="EasingSteps">The time constant of the fastest approach to that depth; null to take it from the plant.</param>
internal sealed record GuardSettings(double Reserve = 0.1, double? EasingSteps = null);
