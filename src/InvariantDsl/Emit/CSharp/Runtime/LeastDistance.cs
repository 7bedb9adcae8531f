using System.Numerics;
using System.Runtime.InteropServices;

namespace InvariantDsl.Emit.CSharp;

internal static partial class Routines
{
    // The constraints on which the point nearest the start lies, by the dual method of Goldfarb and Idnani. Their normals are
    // kept as Q R, with Q orthonormal and R triangular, so a step costs in proportion to how many there are.
    public ref struct LeastDistance
    {
        private readonly int size;
        private readonly bool ownRoot;

        // A row per constraint: of Q transposed, and of R transposed without its zeros.
        private readonly Span<double> basis, triangle;
        private readonly Span<double> multipliers;

        // Of the newcomer: its coordinates in the basis, what is left of it, and how fast each multiplier falls as its own grows.
        private readonly Span<double> coordinates, rest, rates;
        private int count;

        public LeastDistance(Span<double> memory, int size, bool ownRoot = false)
        {
            (this.size, this.ownRoot) = (size, ownRoot);
            Tags = Zeros(memory.Slice(0, size));
            multipliers = memory.Slice(size, size);
            coordinates = memory.Slice(2 * size, size);
            rest = memory.Slice(3 * size, size);
            rates = memory.Slice(4 * size, size);
            basis = memory.Slice(5 * size, size * size);
            triangle = memory.Slice((5 + size) * size);
            count = 0;
        }

        // What the caller calls each constraint, and then zeros.
        public Span<double> Tags { get; }

        public static int MemoryFor(int size) => (5 + size) * size + size * (size + 1) / 2;

        public double SumOfMultipliers()
        {
            double sum = 0;
            for (int i = 0; i < count; i++)
            {
                sum += multipliers[i];
            }

            return sum;
        }

        // Finds the move that takes the excess off a new constraint, dropping each one whose multiplier falls to zero on the way.
        // Gives false if it cannot be met.
        public bool TryAdd(ReadOnlySpan<double> normal, double excess, double tag, Span<double> move)
        {
            move.Clear();
            double own = 0, length = Dot(normal, normal);
            normal.CopyTo(rest);
            coordinates.Clear();

            // Where much cancels, a second pass makes the rest orthogonal to the last digits.
            double gain = Orthogonalize();
            gain = gain < length / Cancellation ? Orthogonalize() : gain;
            for (int drops = 0; drops <= size; drops++)
            {
                bool free = count < size && gain > Dependent * length;
                double step = free ? excess / gain : double.PositiveInfinity;
                int blocking = FindRates(ref step);
                if (!(step < double.PositiveInfinity))
                {
                    return false;
                }

                own += step;
                excess = free ? Math.Max(0, excess - step * gain) : excess;
                Subtract(move, free ? step : 0, rest);
                Subtract(multipliers.Slice(0, count), step, rates);
                if (blocking < 0)
                {
                    Append(Length(gain), own, tag);
                    return true;
                }

                Drop(blocking);
                gain = Dot(rest, rest);
            }

            return false;
        }

        // Gives the squared length of what is left.
        private double Orthogonalize()
        {
            for (int i = 0; i < count; i++)
            {
                rates[i] = Dot(Direction(i), rest);
            }

            for (int i = 0; i < count; i++)
            {
                coordinates[i] += rates[i];
                Subtract(rest, rates[i], Direction(i));
            }

            return Dot(rest, rest);
        }

        // Shortens the step to where the first multiplier reaches zero, and gives that constraint, or -1.
        private int FindRates(ref double step)
        {
            int blocking = -1;
            coordinates.CopyTo(rates);
            for (int i = count - 1; i >= 0; i--)
            {
                Span<double> column = Column(i);
                rates[i] /= column[i];
                Subtract(rates.Slice(0, i), rates[i], column);
                if (rates[i] > 0 && multipliers[i] < step * rates[i])
                {
                    (blocking, step) = (i, Math.Max(0, multipliers[i]) / rates[i]);
                }
            }

            return blocking;
        }

        private void Append(double length, double multiplier, double tag)
        {
            Span<double> direction = Direction(count);
            direction.Clear();
            Subtract(direction, -1 / length, rest);
            coordinates[count] = length;
            coordinates.Slice(0, count + 1).CopyTo(Column(count));
            (multipliers[count], Tags[count]) = (multiplier, tag);
            count++;
        }

        // Each later column moves up a place, and a rotation takes away the element that it then has below the diagonal.
        private void Drop(int dropped)
        {
            for (int i = dropped; i < count - 1; i++)
            {
                Span<double> moved = Column(i + 1), upper = Direction(i), lower = Direction(i + 1);
                double length = Length(moved[i] * moved[i] + moved[i + 1] * moved[i + 1]);
                double cosine = moved[i] / length, sine = moved[i + 1] / length;
                for (int k = i + 1; k < count; k++)
                {
                    Span<double> column = Column(k);
                    Rotate(ref column[i], ref column[i + 1], cosine, sine);
                }

                for (int j = 0; j < upper.Length; j++)
                {
                    Rotate(ref upper[j], ref lower[j], cosine, sine);
                }

                Rotate(ref coordinates[i], ref coordinates[i + 1], cosine, sine);
                moved.Slice(0, i + 1).CopyTo(Column(i));
                (multipliers[i], Tags[i]) = (multipliers[i + 1], Tags[i + 1]);
            }

            count--;
            Tags[count] = 0;
            Subtract(rest, -coordinates[count], Direction(count));
        }

        // Only a lifted set's C may link the library's root. Near 1, Newton's method settles in four steps.
        private double Length(double square)
        {
            if (!ownRoot)
            {
                return Root(square);
            }

            double scale = 1;
            for (int k = 0; k < 270 && (square > 4 || square * 4 < 1); k++)
            {
                (square, scale) = square > 4 ? (square / 16, scale * 4) : (square * 16, scale / 4);
            }

            double root = (1 + square) / 2;
            for (int k = 0; k < 4; k++)
            {
                root = (root + square / root) / 2;
            }

            return scale * root;
        }

        private Span<double> Direction(int i) => basis.Slice(i * size, size);

        private Span<double> Column(int i) => triangle.Slice(i * (i + 1) / 2, i + 1);

        private static void Rotate(ref double a, ref double b, double cosine, double sine) =>
            (a, b) = (cosine * a + sine * b, cosine * b - sine * a);

        // Two sums side by side, since each addition must wait for the one before it.
        public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        {
            double even = 0, odd = 0;
            int j = 0;
            for (; j + 1 < a.Length; j += 2)
            {
                even += a[j] * b[j];
                odd += a[j + 1] * b[j + 1];
            }

            return (j < a.Length ? even + a[j] * b[j] : even) + odd;
        }

        public static void Subtract(Span<double> from, double factor, ReadOnlySpan<double> vector)
        {
            Span<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(from);
            ReadOnlySpan<Vector<double>> parts = MemoryMarshal.Cast<double, Vector<double>>(vector);
            for (int k = 0; k < whole.Length; k++)
            {
                whole[k] -= new Vector<double>(factor) * parts[k];
            }

            for (int j = whole.Length * Vector<double>.Count; j < from.Length; j++)
            {
                from[j] -= factor * vector[j];
            }
        }
    }
}
