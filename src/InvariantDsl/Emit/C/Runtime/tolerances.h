/* ---- Tolerances, which are those of the C# for this precision ---- */

/* A desired input beyond this is pulled in, so that squared distances do not overflow. */
#define VAST 1e50

/* A few roundings, as a fraction. */
#define NOISE 1e-15

/* A distance is resolved in all its inputs where their ranges are within this factor of each other. */
#define SPREAD 1e5

/* The square of this is the most that a narrow input is weighed up by. */
#define MOST_STRETCH 1e120

/* A goal that led the projection astray is brought to within so many widths of the box. */
#define TEMPERED_WIDTHS 1e6

/* A goal is brought to within so many half ranges of the limits, beyond which only its direction counts. */
#define FARTHEST 1e4

/* An input this near a side of its box, in units of its scale, is on it. */
#define ON_SIDE 1e-11

/* A normal with less than this share of its squared length outside the others' span lies in it. */
#define DEPENDENT 1e-24

/* A squared length that shrinks by this factor has lost digits. */
#define CANCELLATION 1e4
