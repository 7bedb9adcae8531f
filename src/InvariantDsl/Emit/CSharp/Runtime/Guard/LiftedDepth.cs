using System.Numerics;
using System.Runtime.InteropServices;
using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class LiftedRunner
{
    // How far a plan may move for the cost of a unit of depth.
    private const int DepthFreedom = 100;

    // Of the deepest plan.
    public double RoughDepth(ReadOnlySpan<double> x)
    {
        Span<double> z = Zeros(stackalloc double[Length]);
        x.CopyTo(z);
        return Deepen(z, 1, StepsPerVariable * (PlanLength + 1));
    }

    // Moves the plan in z towards a depth, by at most so many steps, and gives the depth that it has then.
    private double Deepen(Span<double> z, double aim, int steps)
    {
        Span<double> sums = stackalloc double[TileRows];
        Span<double> normal = stackalloc double[PlanLength + 1];
        Span<double> move = stackalloc double[PlanLength + 1];
        Span<double> memory = stackalloc double[LeastDistance.MemoryFor(PlanLength + 1)];
        var active = new LeastDistance(memory, PlanLength + 1);
        for (int step = 0; ; step++)
        {
            int worst = -1;
            double excess = -1;
            for (int first = 0; first < RowCount; first += TileRows)
            {
                SumTile(first, z, sums);
                for (int k = 0; k < 2 * TileRows; k++)
                {
                    int end = first + k / 2 + k % 2 * RowCount;
                    Compare(end, Widths[end] > 0 ? -Room(Now, end, sums[k / 2]) / Widths[end] : -1, ref worst, ref excess);
                }
            }

            if (step == steps || !((aim + excess) * Resolution > 1))
            {
                return -excess;
            }

            SetPlanNormal(worst, DepthFreedom / Widths[worst], normal);
            normal[PlanLength] = -1;
            if (!active.TryAdd(normal, aim + excess, 0, move))
            {
                return -excess;
            }

            LeastDistance.Subtract(z.Slice(StateCount), -DepthFreedom, move);
            aim -= move[PlanLength];
        }
    }

    // An end is a row for its low end, and a row plus the number of rows for its high one. Gives the room that a sum leaves.
    private double Room(int ranges, int end, double sum) => end < RowCount ? sum - Ranges[ranges + end] : Ranges[ranges + end] - sum;

    // Sets the part of an end's outward normal that is over the plan, times a factor.
    private void SetPlanNormal(int end, double factor, Span<double> normal)
    {
        for (int j = 0, at = RowStart(end % RowCount) + StateCount * TileRows; j < PlanLength; j++, at += TileRows)
        {
            normal[j] = Normals[at] * (end < RowCount ? -factor : factor);
        }
    }

    // Every lane takes its sum as RowSum does, so the answer does not depend on the processor.
    private void SumTile(int first, ReadOnlySpan<double> z, Span<double> sums)
    {
        int lanes = Vector<double>.Count, perTile = TileRows / lanes;
        ReadOnlySpan<Vector<double>> normals = AsVectors(Normals);
        Span<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(sums);
        for (int k = 0; k < perTile; k++)
        {
            Vector<double> sum = Vector<double>.Zero;
            int at = first / lanes * z.Length + k;
            foreach (double value in z)
            {
                sum += normals[at] * new Vector<double>(value);
                at += perTile;
            }

            whole[k] = sum;
        }
    }
}
