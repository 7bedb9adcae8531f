using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// The convex limits at the steps ahead, as rows over the first state and the first few inputs. Later inputs and all disturbances
/// only loosen the rows, so the program stays small however far ahead it looks.
/// </summary>
internal sealed class Horizon
{
    /// <summary>Well above the relative error of any sum here.</summary>
    public const double Rounding = 1e-13;

    private const int MostVariables = 96;

    private readonly int n,
        m,
        inputSteps;

    /// <summary>[A B E drift].</summary>
    private readonly double[][] dynamics;
    private readonly double[] gustLow,
        gustHigh;

    /// <summary>Over the states and the inputs: the slanted rows that all of X has, or all of U.</summary>
    private readonly Plane[] limits;

    private readonly Problem problem;

    public Horizon(Problem problem)
    {
        this.problem = problem;
        (n, m) = (problem.States.Length, problem.Inputs.Length);
        inputSteps = Math.Max(1, Math.Min(n + 1, (MostVariables - n) / Math.Max(1, m)));
        static double[] Nearest(IEnumerable<Rational> row) => [.. row.Select(a => a.ToDouble())];
        dynamics = [.. problem.States.Select((_, i) => Nearest(problem.NominalRow(i)))];
        gustLow = Nearest(problem.Disturbances.Select((_, k) => problem.Assumed.Min(piece => piece.Bounds[k].Low)).Append(1));
        gustHigh = Nearest(problem.Disturbances.Select((_, k) => problem.Assumed.Max(piece => piece.Bounds[k].High)).Append(1));

        bool IsEverywhere(HalfSpace row) => Array.TrueForAll(problem.Admissible, piece =>
            Array.Exists(piece.Rows, other => other.Offset == row.Offset && other.Normal.SequenceEqual(row.Normal)));
        limits =
        [
            .. problem.SafeStates.Conjuncts().OfType<HalfSpace>().Where(row => row.SoleAxis() < 0)
                .Select(row => new Plane([.. Nearest(row.Normal), .. new double[m]], row.Offset.ToDouble())),
            .. problem.Admissible[0].Rows.Where(row => row.SoleAxis() < n && IsEverywhere(row))
                .Select(row => new Plane(Nearest(row.Normal), row.Offset.ToDouble())),
        ];
    }

    /// <summary>
    /// The variables are the first state and then the inputs, each in units in which the box runs from -1 to 1.
    /// </summary>
    /// <param name="box">Holds the states and inputs at every step.</param>
    /// <param name="steps">How far to look.</param>
    public Constraints Program(Box box, int steps)
    {
        var size = n + (inputSteps * m);
        var program = new Constraints(Vectors.Of(size, _ => -1), Vectors.Of(size, _ => 1));
        var around = new Box([.. box.Low, .. gustLow], [.. box.High, .. gustHigh]);
        for (var j = 0; j < n; j++)
        {
            var low = problem.IsOpen(j, -1) ? double.NegativeInfinity : box.Low[j];
            var high = problem.IsOpen(j, 1) ? double.PositiveInfinity : box.High[j];
            AddRows(program, around, Vectors.Axis(n + m, j), low, high, steps);
        }

        foreach (var (normal, offset) in limits)
        {
            AddRows(program, around, normal, double.NegativeInfinity, offset, steps);
        }

        if (problem.Method is ReachMethod reach && (reach.Steps <= steps || steps == SafeBox.LongestHorizon))
        {
            foreach (var row in reach.Target.Conjuncts().OfType<HalfSpace>().Concat(Sides(reach.TargetBounds)))
            {
                double[] normal = [.. row.Normal.Select(a => a.ToDouble()), .. new double[m]];
                AddRows(program, around, normal, double.NegativeInfinity, row.Offset.ToDouble(), Math.Max(steps, reach.Steps),
                    reach.Steps);
            }
        }

        return program;
    }

    private static IEnumerable<HalfSpace> Sides(Interval[] box) =>
        from j in Enumerable.Range(0, box.Length)
        from sign in new[] { 1, -1 }
        where box[j].Upper(sign) is not null
        select HalfSpace.Side(box, j, sign);

    /// <summary>
    /// Pulls one limit back step by step. From the first step at which it applies, it adds a row at each and then at ever fewer.
    /// </summary>
    private void AddRows(Constraints program, Box box, double[] normal, double least, double most, int steps, int first = 0)
    {
        var (centre, half) = (Vectors.Of(box.Low.Length, box.Centre), Vectors.Of(box.Low.Length, box.Half));
        var sizes = Vectors.Of(half.Length, j => Math.Abs(centre[j]) + half[j]);
        var successorSizes = Vectors.Of(n, i => dynamics[i].AbsDot(sizes));
        var (onState, pulledBack) = (new double[n], new double[half.Length]);
        normal.CopyTo(pulledBack, 0);

        // The weights of the inputs that are variables, latest step last; and the range of all other terms.
        var onInputs = new double[inputSteps * m];
        double middle = 0,
            spread = Rounding * normal.AbsDot(sizes);
        for (int step = 0, nextRow = first; step <= steps && spread < 1e200; step++)
        {
            Budget.Spend(n * half.Length / 8);
            for (var j = 0; j < m; j++)
            {
                var weight = onInputs[onInputs.Length - m + j];
                spread += Math.Abs(weight);

                // An input without a bound can make up for anything.
                if (weight != 0 && problem.Reach is not null)
                {
                    least = box.IsAtReach(problem, n + j, Math.Sign(weight)) ? double.NegativeInfinity : least;
                    most = box.IsAtReach(problem, n + j, -Math.Sign(weight)) ? double.PositiveInfinity : most;
                }
            }

            Array.Copy(onInputs, 0, onInputs, m, onInputs.Length - m);
            for (var j = n; j < half.Length; j++)
            {
                middle += pulledBack[j] * centre[j];
                if (j < n + m)
                {
                    onInputs[j - n] = pulledBack[j] * half[j];
                }
                else
                {
                    spread += Math.Abs(pulledBack[j]) * half[j];
                }
            }

            Array.Copy(pulledBack, onState, n);
            if (step == nextRow)
            {
                var shift = middle + onState.Dot(centre);
                double[] row = [.. Vectors.Of(n, j => onState[j] * half[j]), .. onInputs];
                Add(program, row, least - shift - spread, most - shift + spread);
                nextRow += step - first <= inputSteps ? 1 : (step + 1) / 2;
            }

            // Each step's rounding is a further term, which the box bounds.
            spread += Rounding * (onState.AbsDot(successorSizes) + Math.Abs(middle));
            Array.Clear(pulledBack, 0, pulledBack.Length);
            for (var i = 0; i < n; i++)
            {
                pulledBack.Add(dynamics[i], onState[i]);
            }
        }
    }

    private static void Add(Constraints program, double[] row, double least, double most)
    {
        if (row.Norm1() is > 1e-200 and < 1e200 and var size && (least > -size || most < size))
        {
            program.Add(row.Times(1 / size), least / size, most / size);
        }
    }
}
