namespace InvariantDsl.Model;

/// <summary>
/// Turns readings into the estimate that a controller's set is about. Every number is one of the model's format, matrices are
/// arrays of rows, and the proof trusts none of it.
/// </summary>
/// <remarks>
/// <para>
/// The guard keeps the estimate, the input that it last returned, a count of doubt, whether it is fresh, whether the last reading
/// was explained, and whether the last outcome was <c>Recovering</c>. A row times a vector is a sum from left to right that
/// starts at zero, with each product and addition rounded and none fused; terms whose coefficient is zero may be left out.
/// The proof is about this call:
/// </para>
/// <code>
/// 1. prior[i] = fresh           ? First[i]
///             : Sources[i] >= 0 ? [estimate; input][Sources[i]]
///             :                   Predict[i] · [estimate; input; 1]
///    Where Told[i] >= 0, prior[i] = reading[Told[i]] instead; if that is not finite, the former estimate (First[i] if fresh).
/// 2. innovation[j] = reading[j] - Expect[j] · [prior; 1]
///    explained = the whole reading is finite, and each |innovation[j]| &lt;= (fresh ? FirstInnovations : Innovations)[j]
/// 3. An innovation that is not finite becomes 0. Unless fresh, and if the last reading was explained, each is clamped to
///    ±Innovations[j]: a lone glitch does little harm, and one that persists is believed.
/// 4. anew = fresh, or IsWholeStateSensed and the last outcome was Recovering and the whole reading is finite.
///    If anew and not fresh: prior[i] = First[i] wherever IsReadAnew(i); the innovations are worked out again as in 2, without
///    clamping; and explained also needs each within FirstInnovations.
/// 5. estimate[i] = prior[i] + (anew ? FirstGain : Gain)[i] · innovation, or just prior[i] where that row is all zero.
///    An estimate beyond Bounds is clamped to them, one that is NaN becomes First[i], and either makes explained false.
/// 6. doubt = explained ? max(doubt - 1, 0) : Settling
/// 7. The guard runs on the estimate as on a state. The outcome is its own if explained and doubt == 0, and else Recovering.
/// </code>
/// </remarks>
internal sealed record Observer
{
    /// <summary>
    /// Per state, the state or input, numbered through both, that it copies; a constant copies itself. Else -1.
    /// </summary>
    public required int[] Sources { get; init; }

    /// <summary>Per state, the element of the reading that is its very value, as for a measured one. Else -1.</summary>
    public required int[] Told { get; init; }

    /// <summary>What a fresh guard takes the state for before it reads.</summary>
    public required double[] First { get; init; }

    /// <summary>Per state, over the states, the inputs and 1. Zero for a state that is copied or told.</summary>
    public required double[][] Predict { get; init; }

    /// <summary>Per sensor, over the states and 1.</summary>
    public required double[][] Expect { get; init; }

    /// <summary>Per state, over the sensors. Zero for a state that is copied or told.</summary>
    public required double[][] Gain { get; init; }

    /// <summary>Likewise. Zero unless the state <see cref="IsReadAnew"/>.</summary>
    public required double[][] FirstGain { get; init; }

    /// <summary>Per sensor, the largest innovation that the model explains.</summary>
    public required double[] Innovations { get; init; }

    public required double[] FirstInnovations { get; init; }

    /// <summary>Well beyond the limits. They bound every term, and so all rounding.</summary>
    public required Box Bounds { get; init; }

    /// <summary>Whether one reading gives every state but the earlier inputs.</summary>
    public required bool IsWholeStateSensed { get; init; }

    /// <summary>After so many steps, nothing that matters is left of any error within <see cref="Bounds"/>.</summary>
    public required int Memory { get; init; }

    /// <summary>Per state, the most by which the estimate differs from the true value while the promise holds.</summary>
    public required double[] Error { get; init; }

    /// <summary>So many explained readings in a row bring the error back within its bound.</summary>
    public int Settling => IsWholeStateSensed ? 0 : Memory;

    public int StateCount => Sources.Length;

    /// <summary>The reading has these, and then the measured values.</summary>
    public int SensorCount => Expect.Length;

    public bool IsEstimated(int state) => Sources[state] < 0 && Told[state] < 0;

    /// <summary>Whether the state is constant, and not told: it keeps the value that it is first taken for.</summary>
    public bool IsHeld(int state) => Sources[state] == state && Told[state] < 0;

    public bool IsReadAnew(int state) => IsEstimated(state) || (IsHeld(state) && IsWholeStateSensed);
}
