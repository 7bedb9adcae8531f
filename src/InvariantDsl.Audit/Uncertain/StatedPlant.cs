using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.True;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace InvariantDsl.Audit.Uncertain;

/// <summary>
/// The step that a model's own equations make at given uncertain values, in the model's units. It samples a continuous plant
/// by itself, and knows nothing of the enclosure that the search and the proof work with.
/// </summary>
internal sealed class StatedPlant
{
    private const int MostKept = 4096;

    private readonly Term[] terms;
    private readonly double[][] nominal;
    private readonly Matrix<double>[] matrices;
    private readonly Dictionary<string, double[][]> known = [];
    private readonly int n, m;

    /// <summary>Null unless the problem has a true plant, of which only <see cref="Next"/> knows.</summary>
    private readonly TrueEquations? truth;

    /// <summary>Per state. One that copies another variable has none, and its nominal row is all that there is to it.</summary>
    private readonly bool[] hasEquation;

    public StatedPlant(Problem problem)
    {
        (Problem, n, m, terms) = (problem, problem.States.Length, problem.Inputs.Length, problem.Uncertainty?.Stated ?? []);
        truth = problem.TruePlant is { } plant ? new(plant) : null;
        nominal = [.. problem.States.Select((_, i) => Exact.Rounded(problem.NominalRow(i)))];
        matrices = Array.ConvertAll(terms, term => Matrix<double>.Build.DenseOfRowArrays(term.Rows.Select(Exact.Rounded)));
        hasEquation = [.. problem.States.Select((_, i) => terms.Any(term => term.Rows[i].Any(entry => !entry.IsZero)))];
        var variables = terms.SelectMany(term => term.Weight.Variables).Distinct().Order().ToList();
        (Scheduling, Parameters) = ([.. variables.Where(j => j < n)], [.. variables.Where(j => j >= n).Select(j => j - n - m)]);
    }

    public Problem Problem { get; }

    /// <summary>The measured states on which the matrices depend.</summary>
    public int[] Scheduling { get; }

    /// <summary>The disturbances on which they depend.</summary>
    public int[] Parameters { get; }

    /// <summary>Whether the step is affine in each parameter, or in its reciprocal, while the others are held.</summary>
    public bool IsMultiAffine =>
        Problem.SampleTime is null
        && terms.All(term => term.Weight.Divisors is [])
        && terms.SelectMany(term => term.Weight.Powers).Distinct().GroupBy(power => power.Variable)
            .All(powers => powers.ToList() is [{ Exponent: 1 or -1 }]);

    /// <summary>The disturbance that is a measured state's next value.</summary>
    public static int Fresh(Problem problem, int state) => Array.FindIndex(problem.E[state], entry => !entry.IsZero);

    /// <summary>A state that has the scheduling values which a disturbance brings, and zeros.</summary>
    public double[] Told(double[] disturbance) =>
        Scheduling.Spread(Array.ConvertAll(Scheduling, j => disturbance[Fresh(Problem, j)]), n);

    /// <summary>A row per state, over the states, the inputs, the disturbances and 1.</summary>
    /// <param name="state">Only its scheduling values matter.</param>
    /// <param name="disturbance">Only its parameters matter.</param>
    public double[][] At(double[] state, double[] disturbance)
    {
        if (terms is [])
        {
            return nominal;
        }

        var key = string.Join(
            ',', Scheduling.Pick(state).Concat(Parameters.Pick(disturbance)).Select(BitConverter.DoubleToInt64Bits));
        if (known.TryGetValue(key, out var rows))
        {
            return rows;
        }

        if (known.Count == MostKept)
        {
            known.Clear();
        }

        double[] point = [.. state, .. new double[m], .. disturbance];
        var sum = terms.Zip(matrices, (term, matrix) => matrix * Value(term.Weight, point)).Aggregate((a, b) => a + b);
        var step = Problem.SampleTime is { } time ? Sampled(sum * time.ToDouble()) : sum;
        return known[key] = [.. step.ToRowArrays().Select((row, i) => hasEquation[i] ? row : nominal[i])];
    }

    public double[] Next(double[] state, double[] input, double[] disturbance)
    {
        if (truth is not null)
        {
            return truth.Next(state, input, disturbance);
        }

        double[] given = [.. state, .. input, .. disturbance, 1];
        return Array.ConvertAll(At(state, disturbance), row => row.Dot(given));
    }

    /// <summary>The certain problem at these values, which is exact unless it is sampled.</summary>
    /// <param name="state">Only its scheduling values matter.</param>
    /// <param name="disturbance">A point of the piece.</param>
    /// <param name="piece">Of W. The parameters are held within it, and the other disturbances stay free.</param>
    /// <param name="alsoHeld">Further disturbances to hold.</param>
    public Problem Fixed(double[] state, double[] disturbance, ExactPolytope piece, params int[] alsoHeld)
    {
        var (rows, values) = (ExactlyAt(state, disturbance), Exact.Of(disturbance));
        Interval[] point = [.. values.Select(value => new Interval(value, value))];
        var held = Parameters.Union(alsoHeld).ToList();
        var sides = held.SelectMany(k => new[] { HalfSpace.Side(point, k, 1), HalfSpace.Side(point, k, -1) });
        var others = piece.Rows.Where(row => row.Normal.Where((_, k) => !held.Contains(k)).Any(entry => !entry.IsZero));
        return Problem with
        {
            A = Array.ConvertAll(rows, row => row[..n]),
            B = Array.ConvertAll(rows, row => row[n..(n + m)]),
            E = Array.ConvertAll(rows, row => row[(n + m)..^1]),
            Drift = Array.ConvertAll(rows, row => row[^1]),
            Assumed = [piece with { Rows = [.. others, .. sides] }],
            Uncertainty = null,
        };
    }

    private static double Value(Weight weight, double[] point)
    {
        double Of(Power[] powers) =>
            powers.Aggregate(1.0, (product, power) => product * Math.Pow(point[power.Variable], power.Exponent));
        return weight.Divisors.Aggregate(
            Of(weight.Powers),
            (value, divisor) => value / divisor.Terms.Sum(term => term.Coefficient.ToDouble() * Of(term.Powers)));
    }

    /// <summary>
    /// The zero-order hold of rates times the sample time, by Taylor's series over a part of the sample and then doubling. What
    /// is doubled is the change of the state, since a small one would be lost beside the state itself.
    /// </summary>
    private static Matrix<double> Sampled(Matrix<double> rates)
    {
        const int Terms = 16;
        Matrix<double> OfStates(Matrix<double> rows) => rows.SubMatrix(0, rows.RowCount, 0, rows.RowCount);
        var doublings = (int)Math.Clamp(Math.Ceiling(Math.Log2(OfStates(rates).InfinityNorm())) + 1, 0, 1000);
        var part = rates * Math.ScaleB(1, -doublings);
        var (a, change) = (OfStates(part), part);
        for (var k = Terms; k > 1; k--)
        {
            change = part + (a * change / k);
        }

        for (var k = 0; k < doublings; k++)
        {
            change = (2 * change) + (OfStates(change) * change);
        }

        return change + Matrix<double>.Build.DenseIdentity(rates.RowCount, rates.ColumnCount);
    }

    private Rational[][] ExactlyAt(double[] state, double[] disturbance)
    {
        var point = Exact.Of([.. state, .. new double[m], .. disturbance]);
        var weights = Array.ConvertAll(terms, term => term.Weight.At(point));
        Rational[] Row(double[] rounded, int i) =>
            !hasEquation[i] ? Problem.NominalRow(i)
            : Problem.SampleTime is not null ? Exact.Of(rounded)
            : [.. rounded.Select((_, j) => Exact.Dot(weights, Array.ConvertAll(terms, term => term.Rows[i][j])))];
        return [.. At(state, disturbance).Select(Row)];
    }
}
