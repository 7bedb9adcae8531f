using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// A plant that no affine step describes: it is nonlinear or switched, or must keep its limits between the samples. Variables are
/// numbered through the states, the inputs and the disturbances of <see cref="Limits"/>.
/// </summary>
/// <param name="Operations">The equations as written. Each operation comes after its operands.</param>
/// <param name="Results">Per state, the operation that gives its successor, or its rate where there is a sample time.</param>
/// <param name="Sources">Per state, the variable that it copies at each step, or -1 where it has an equation.</param>
/// <param name="Limits">The model's own variables, limits and sample time, without matrices.</param>
internal sealed record TruePlant(Operation[] Operations, int[] Results, int[] Sources, Problem Limits)
{
    /// <summary>Whether the limits hold at every instant, and unmeasured disturbances may vary within a sample.</summary>
    public bool IsAlways { get; init; }

    /// <summary>Only messages depend on it.</summary>
    public Wording Wording { get; init; } = Wording.None;

    public int VariableCount => Sources.Length + Limits.Inputs.Length + Limits.Disturbances.Length;

    public bool IsAffine => Array.TrueForAll(Operations, operation => operation.Kind is Operator.Variable or Operator.Sum);

    /// <summary>
    /// The sums of several inputs that nonlinear terms take whole, such as a total thrust, as rows over the inputs. Each may have
    /// a narrower range than its inputs give it.
    /// </summary>
    public Rational[][] InputSums()
    {
        var (n, m) = (Sources.Length, Limits.Inputs.Length);
        Rational[] Row(Operation sum) =>
            [.. Enumerable.Range(n, m).Select(j =>
                Array.FindIndex(sum.Operands, k => Operations[k].Variable == j) is >= 0 and var place ? sum.Weights[place] : 0)];
        var taken = Operations.SelectMany(operation => operation.Operands).Distinct().Select(k => Operations[k]);
        return Patch.Distinct(taken.Where(each => IsInputSum(each, k => Operations[k])).Select(Row));
    }

    /// <summary>Of the states, the inputs and their sums, as the limits on each state and input give them.</summary>
    public Interval[] Ranges()
    {
        var inputs = Limits.InputBounds();
        Interval Range(Rational[] row) =>
            row.Where((a, j) => !a.IsZero && !inputs[j].IsBounded).Any()
                ? Interval.All
                : row.Zip(inputs, (a, range) => range.Times(new(a, a))).Aggregate((sum, term) => sum.Plus(term));
        return [.. Limits.StateBounds, .. inputs, .. InputSums().Select(Range)];
    }

    public bool IsInputSum(Operation operation, Func<int, Operation> operand) =>
        operation is { Kind: Operator.Sum, Operands.Length: > 1 } && operation.Operands.All(k =>
            operand(k) is { Kind: Operator.Variable, Variable: var j } && j >= Sources.Length
                && j < Sources.Length + Limits.Inputs.Length);

    /// <summary>Whether a variable is a disturbance that need not be constant over a sample.</summary>
    public bool Varies(int variable) =>
        IsAlways && variable >= Sources.Length + Limits.Inputs.Length && Array.IndexOf(Sources, variable) < 0;
}

/// <param name="Safe">States whose paths keep the limits for half a sample each way.</param>
/// <param name="First">Those whose paths do so ahead.</param>
internal sealed record Arrival(Formula Safe, Formula First);

/// <param name="Names">Per variable.</param>
/// <param name="Places">Per operation.</param>
/// <param name="Guarantee">The <c>guarantee</c> line.</param>
internal sealed record Wording(string[] Names, Location[] Places, Location Guarantee)
{
    public static Wording None { get; } = new([], [], Location.Start);
}

internal enum Operator
{
    /// <summary>The one with that number.</summary>
    Variable,

    /// <summary>The number, plus each operand times its weight.</summary>
    Sum,
    Product,

    /// <summary>The number is the exponent. A quotient is a product with the power -1.</summary>
    Power,
    Max,

    /// <summary>The second operand where the first is at most zero, and else the third. At zero, either may apply.</summary>
    Choice,

    /// <summary>Any value from zero to the number. No model writes it.</summary>
    UpTo,
    Sin,
    Cos,
    Tan,
    Exp,
    Log,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
}

internal sealed record Operation(Operator Kind, int[] Operands, Rational[] Weights, Rational Number)
{
    public bool IsConstant => Kind == Operator.Sum && Operands.Length == 0;

    public int Variable => (int)Number.Numerator;
}

/// <summary>Where a true plant's affine maps are fitted. Any choice is sound, so the search makes it.</summary>
/// <param name="Ranges">The states, the inputs and then their sums are kept within these, besides their limits.</param>
/// <param name="Cuts">Per state and then input, the rising values at which its range is cut into modes.</param>
internal sealed record Fitting(Box Ranges, double[][] Cuts)
{
    /// <summary>Modes make unions, which take the exact iteration, and that seldom finishes with more states than this.</summary>
    public const int MostStatesForModes = 4;

    /// <summary>
    /// Whether each switch that is decided at the samples makes modes. Otherwise it is bounded like any other term.
    /// </summary>
    public bool SplitsSwitches { get; init; }

    /// <summary>All of the stated ranges, uncut.</summary>
    public static Fitting Whole(TruePlant plant) =>
        new(Box.Around(plant.Ranges()), [.. plant.Limits.States.Concat(plant.Limits.Inputs).Select(_ => Array.Empty<double>())])
        {
            SplitsSwitches = plant.Limits.States.Length <= MostStatesForModes && plant.Limits.Sensors is null,
        };
}
