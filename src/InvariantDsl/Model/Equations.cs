using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// A plant's equations as written. Variables are numbered through the states, the inputs and the disturbances, and a row has the
/// coefficient of each and then the constant.
/// </summary>
/// <param name="Terms">
/// Their sum gives the successor, or the rates where there is a sample time. The first has the weight 1.
/// </param>
/// <param name="SampleTime">Where the equations are continuous.</param>
/// <param name="Sources">Per state, the variable that it copies at each step, or -1 where it has an equation.</param>
internal sealed record Equations(Term[] Terms, Rational? SampleTime, int[] Sources)
{
    /// <summary>A name per variable.</summary>
    public required string[] Names { get; init; }

    public required int InputCount { get; init; }

    /// <summary>So many of the last states are measured values.</summary>
    public required int MeasuredCount { get; init; }

    /// <summary>The line to blame where the plant cannot be stepped: that of <c>sample</c>, or the first equation.</summary>
    public required Location Location { get; init; }

    /// <summary>The last equation's line, to blame where the plant cannot be enclosed.</summary>
    public required Location LastLine { get; init; }

    /// <summary>Per term, the right side of an equation that has it.</summary>
    public required Location[] TermLocations { get; init; }

    /// <summary>Null unless the equations are nonlinear or switched. <see cref="Terms"/> then have none of them.</summary>
    public NonlinearEquations? Nonlinear { get; init; }

    /// <summary>The <c>guarantee always</c> line, if there is one.</summary>
    public Location? Always { get; init; }

    public int StateCount => Sources.Length;

    public int DisturbanceCount => VariableCount - StateCount - InputCount;

    public int VariableCount => Names.Length;

    /// <summary>Whether they are affine, and no disturbance or measured value multiplies or divides.</summary>
    public bool AreCertain => Terms.Length == 1 && Nonlinear is null;

    public bool IsMeasured(int variable) => variable >= StateCount - MeasuredCount && variable < StateCount;

    /// <summary>Whether some state's successor depends on a variable.</summary>
    public bool Use(int variable) =>
        Sources.Contains(variable)
        || Terms.Any(term => term.Weight.Variables.Contains(variable) || term.Rows.Any(row => !row[variable].IsZero))
        || Nonlinear?.Operations.Any(each => each.Kind == Operator.Variable && each.Variable == variable) == true;
}

/// <summary>As in <see cref="TruePlant"/> and its <see cref="Wording"/>.</summary>
internal sealed record NonlinearEquations(Operation[] Operations, Location[] Places, int[] Results);
