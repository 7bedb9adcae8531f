namespace InvariantDsl.Emit.CSharp;

// All that the run-time code knows of the precision. FloatTolerances.cs has the same members.
internal static partial class Routines
{
    // A desired input beyond this is pulled in, so that squared distances do not overflow.
    public const double Vast = 1e50;

    // A few roundings, as a fraction.
    public const double Noise = 1e-15;

    // A distance is resolved in all its inputs where their ranges are within this factor of each other.
    public const double Spread = 1e5;

    // The square of this is the most that a narrow input is weighed up by.
    public const double MostStretch = 1e120;

    // A goal that led the projection astray is brought to within so many widths of the box.
    public const double TemperedWidths = 1e6;

    // A goal is brought to within so many half ranges of the limits, beyond which only its direction counts.
    public const double Farthest = 1e4;

    // An input this near a side of its box, in units of its scale, is on it.
    public const double OnSide = 1e-11;

    // A normal with less than this share of its squared length outside the others' span lies in it.
    public const double Dependent = 1e-24;

    // A squared length that shrinks by this factor has lost digits.
    public const double Cancellation = 1e4;

    public static double Root(double value) => Math.Sqrt(value);
}
