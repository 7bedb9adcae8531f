namespace InvariantDsl.Emit.CSharp.Floats;

// What stands for DoubleTolerances.cs under `precision single`. In every other file, `double` just becomes `float`.
internal static partial class Routines
{
    // A desired input beyond this is pulled in, so that squared distances do not overflow.
    public const float Vast = 1e11f;

    // A few roundings, as a fraction.
    public const float Noise = 2.5e-7f;

    // A distance is resolved in all its inputs where their ranges are within this factor of each other.
    public const float Spread = 100;

    // The square of this is the most that a narrow input is weighed up by.
    public const float MostStretch = 1e18f;

    // A goal that led the projection astray is brought to within so many widths of the box.
    public const float TemperedWidths = 100;

    // A goal is brought to within so many half ranges of the limits, beyond which only its direction counts.
    public const float Farthest = 16;

    // An input this near a side of its box, in units of its scale, is on it.
    public const float OnSide = 1e-6f;

    // A normal with less than this share of its squared length outside the others' span lies in it.
    public const float Dependent = 1e-10f;

    // A squared length that shrinks by this factor has lost digits.
    public const float Cancellation = 4;

    // This is the correctly rounded root in floats, since a double has over twice their digits.
    public static float Root(float value) => (float)Math.Sqrt(value);
}
