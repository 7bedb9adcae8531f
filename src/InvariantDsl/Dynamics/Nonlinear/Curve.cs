using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>One function from a tape, with its values and slopes over boxes of its <see cref="Leaves"/>.</summary>
internal sealed class Curve
{
    /// <summary>What a bracket's sum or product costs, and an elementary function.</summary>
    private const int ArithmeticWork = 6, FunctionWork = 60;

    private readonly Quota quota;
    private readonly int[] numbers;
    private readonly Node[] nodes;
    private readonly Bracket[] values, adjoints;
    private readonly int work;

    public Curve(TruePlant plant, Tape tape, int result, Quota quota)
    {
        bool IsLeaf(int k) => tape[k].Kind == Operator.Variable || plant.IsInputSum(tape[k], operand => tape[operand]);
        (Tape, Result, this.quota, numbers) = (tape, result, quota, tape.Needed([result], IsLeaf));
        Leaves = Array.FindAll(numbers, IsLeaf);
        nodes = Array.ConvertAll(numbers, k => IsLeaf(k)
            ? new Node(Operator.Variable, [], [], default, default, Array.IndexOf(Leaves, k))
            : new Node(
                tape[k].Kind,
                Array.ConvertAll(tape[k].Operands, operand => Array.BinarySearch(numbers, operand)),
                Array.ConvertAll(tape[k].Weights, Bracket.Of),
                Exponent.Of(tape[k].Number),
                Exponent.Of(tape[k].Number - 1),
                -1)
            {
                IsAbs = tape[k] is { Kind: Operator.Max, Operands: [var a, var b] } && tape.Times(-1, a) == b,
            });
        (values, adjoints) = (new Bracket[nodes.Length], new Bracket[nodes.Length]);
        work = nodes.Sum(node => node.Kind > Operator.UpTo || node is { Kind: Operator.Power, Number.Whole: null }
            ? FunctionWork
            : ArithmeticWork * (1 + node.Operands.Length));
        IsAffineIn = [.. Leaves.Select((_, axis) => Degree(axis) <= 1)];
    }

    public Tape Tape { get; }

    public int Result { get; }

    /// <summary>The operations that it takes as free arguments: variables, and sums of inputs.</summary>
    public int[] Leaves { get; }

    /// <summary>Per leaf: whether the function is plainly affine in it while the others are held.</summary>
    public bool[] IsAffineIn { get; }

    /// <summary>Holds all its values on a box. A branch that is not taken there need not be defined.</summary>
    public Bracket On(Bracket[] box)
    {
        quota.Spend(work);
        for (var k = 0; k < nodes.Length; k++)
        {
            values[k] = nodes[k].Kind == Operator.Variable ? box[nodes[k].Axis] : Value(nodes[k]);
        }

        return values[nodes.Length - 1];
    }

    /// <summary>
    /// Holds its gradients on the box that was last evaluated, by the chain rule from the result back. At a kink it holds those
    /// of both sides, which is what the mean value theorem needs. Null where the function may jump or be infinitely steep.
    /// </summary>
    public Bracket[]? Slopes()
    {
        quota.Spend(work);
        var slopes = new Bracket[Leaves.Length];
        Array.Clear(adjoints, 0, adjoints.Length);
        adjoints[nodes.Length - 1] = 1;
        for (var k = nodes.Length - 1; k >= 0; k--)
        {
            if (adjoints[k].IsZero)
            {
                continue;
            }

            if (!adjoints[k].IsFinite)
            {
                return null;
            }

            if (nodes[k].Kind == Operator.Variable)
            {
                slopes[nodes[k].Axis] = adjoints[k];
            }

            for (var place = 0; place < nodes[k].Operands.Length; place++)
            {
                adjoints[nodes[k].Operands[place]] += adjoints[k] * Slope(nodes[k], place, values[k]);
            }
        }

        return slopes;
    }

    /// <summary>
    /// The operation on the tape that left the last box evaluated without a value, and its first operand there.
    /// </summary>
    public (int Number, Bracket Argument) Fault()
    {
        var k = nodes.Length - 1;
        while (Array.FindIndex(Taken(nodes[k]), operand => !values[operand].IsFinite) is >= 0 and var place)
        {
            k = Taken(nodes[k])[place];
        }

        return (numbers[k], nodes[k].Operands is [var first, ..] ? values[first] : default);
    }

    private int[] Taken(Node node) =>
        node is { Kind: Operator.Choice, Operands: [var condition, var first, var second] } && values[condition].Least > 0
            ? [values[condition].High < 0 ? first : second]
            : node.Operands;

    private Bracket Value(Node node)
    {
        var x = node.Operands.Length > 0 ? values[node.Operands[0]] : default;
        var y = node.Operands.Length > 1 ? values[node.Operands[1]] : default;
        switch (node.Kind)
        {
            case Operator.Sum:
                var sum = node.Number.Value;
                for (var place = 0; place < node.Operands.Length; place++)
                {
                    sum += node.Weights[place] * values[node.Operands[place]];
                }

                return sum;
            case Operator.Choice:
                var z = values[node.Operands[2]];
                return !x.IsFinite ? Bracket.Undefined : x.High < 0 ? y : x.Low > 0 ? z : y.Hull(z);
            default:
                return node.Kind switch
                {
                    Operator.Product => x * y,
                    Operator.Power => Transcendental.Power(x, node.Number),
                    Operator.Max => node.IsAbs ? new(x.Least, x.Size) : Bracket.Max(x, y),
                    Operator.UpTo => node.Number.Value.Hull(0),
                    Operator.Sin => Transcendental.Sin(x),
                    Operator.Cos => Transcendental.Cos(x),
                    Operator.Tan => Transcendental.Tan(x),
                    Operator.Exp => Transcendental.Exp(x),
                    Operator.Log => Transcendental.Log(x),
                    Operator.Sinh => Transcendental.Sinh(x),
                    Operator.Cosh => Transcendental.Cosh(x),
                    Operator.Tanh => Transcendental.Tanh(x),
                    Operator.Asin => Transcendental.Asin(x),
                    Operator.Acos => Transcendental.Acos(x),
                    _ => Transcendental.Atan(x),
                };
        }
    }

    /// <summary>Of an operation, by one of its operands.</summary>
    private Bracket Slope(Node node, int place, Bracket value)
    {
        var x = values[node.Operands[node.Kind == Operator.Choice ? 0 : place]];
        var other = node.Operands.Length == 2 ? values[node.Operands[1 - place]] : default;
        return node.Kind switch
        {
            Operator.Sum => node.Weights[place],
            Operator.Product => other,
            Operator.Power => node.Number.Value * Transcendental.Power(x, node.NumberLessOne),
            Operator.Max when node.IsAbs => place == 1 ? 0 : x.Low > 0 ? 1 : x.High < 0 ? -1 : Bracket.Within(1),
            Operator.Max => x.Low > other.High ? 1 : x.High < other.Low ? 0 : new Bracket(0, 1),
            Operator.Choice => x.Least > 0 ? (place == (x.High < 0 ? 1 : 2) ? 1 : 0) : Bracket.Undefined,
            Operator.Sin => Transcendental.Cos(x),
            Operator.Cos => -Transcendental.Sin(x),
            Operator.Tan => 1 + value.Square(),
            Operator.Exp => value,
            Operator.Log => 1 / x,
            Operator.Sinh => Transcendental.Cosh(x),
            Operator.Cosh => Transcendental.Sinh(x),
            Operator.Tanh => 1 - value.Square(),
            Operator.Asin => 1 / (1 - x.Square()).Sqrt(),
            Operator.Acos => -1 / (1 - x.Square()).Sqrt(),
            _ => 1 / (1 + x.Square()),
        };
    }

    /// <summary>In one variable, with 2 for anything that is not affine.</summary>
    private int Degree(int axis)
    {
        quota.Spend(work);
        var degrees = new int[nodes.Length];
        for (var k = 0; k < nodes.Length; k++)
        {
            var own = nodes[k].Operands.Pick(degrees);
            degrees[k] = nodes[k].Kind switch
            {
                Operator.Variable => nodes[k].Axis == axis ? 1 : 0,
                Operator.Sum => own.DefaultIfEmpty().Max(),
                Operator.Product => Math.Min(2, own.Sum()),
                _ => own.Sum() > 0 ? 2 : 0,
            };
        }

        return degrees[nodes.Length - 1];
    }

    private sealed record Node(
        Operator Kind, int[] Operands, Bracket[] Weights, Exponent Number, Exponent NumberLessOne, int Axis)
    {
        /// <summary>Then it is a function of its first operand alone, in value and in slope: the second may be a leaf.</summary>
        public bool IsAbs { get; init; }
    }
}
