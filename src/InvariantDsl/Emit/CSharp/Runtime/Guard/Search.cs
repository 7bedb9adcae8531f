using System.Runtime.CompilerServices;

namespace InvariantDsl.Emit.CSharp;

// The guard's rules: keep a reserve of depth, and ease towards it.
internal static partial class Routines
{
    // Where a block's steering numbers stand. The inputs' low ends, high ends and scales follow.
    public const int Reserve = 0, Rate = 1, Pace = 2, InputRanges = 3;

    // A row must hold, or keep the reserve, or ease. The last two may give way.
    public const int Must = 0, Keep = 1, Ease = 2;

    // To give way by a pace costs each rule as much as to move an input by so many scales. Stiffer rules pass on the sensors'
    // noise, and softer ones let a pilot press through the reserve.
    public const int KeepStiffness = 80, EaseStiffness = 32;

    // A rule is met to within a pace over this. A coarser answer shows as jitter in an input that moves its row little.
    public const int Resolution = 4000;

    // Where all the reserve is spent, it is won back at this many times the easing's rate.
    public const int Haste = 4;

    // The cost of a cell whose limits cannot be met.
    public const double Forfeit = 1000000000;

    // A pass over all rows notes the worst of each of so many runs of them, and the next steps look at those alone.
    public const int Shortlist = 16;

    // The nearest point to the goal, over the inputs, the plan if there is one, and how far the two rules give way.
    public ref struct Search
    {
        private readonly ReadOnlySpan<double> scales;
        private readonly Span<double> way;
        private readonly double reserve, hold, aim, haste, pace, leeway;
        private LeastDistance active;
        private double keepGive, easeGive;

        // Puts u at the goal, within the range of all inputs: a goal far beyond it would outweigh the rules.
        public Search(
            Span<double> memory, ReadOnlySpan<double> numbers, int planLength, ReadOnlySpan<double> goal, Span<double> u)
        {
            int inputs = u.Length, size = inputs + planLength + 2;
            way = Zeros(memory.Slice(0, size));
            Step = memory.Slice(size, size);
            Normal = Zeros(memory.Slice(2 * size, size));
            active = new LeastDistance(memory.Slice(3 * size), size, ownRoot: planLength == 0);
            scales = numbers.Slice(InputRanges + 2 * inputs, inputs);
            (reserve, pace, hold) = (numbers[Reserve], numbers[Pace], 1 - numbers[Rate]);
            aim = numbers[Rate] * reserve;
            haste = reserve > 0 ? (Math.Min(1, Haste * numbers[Rate]) - numbers[Rate]) / reserve : 0;
            keepGive = easeGive = leeway = pace / Resolution + 8 * Noise;
            Worst = -1;
            Rule = Must;
            Shortfall = 0;
            Clamp(goal, numbers.Slice(InputRanges), numbers.Slice(InputRanges + inputs), u);
        }

        // The row that falls shortest of those that have been weighed, or -1; of which rule; and by how much.
        public int Worst { get; private set; }

        public int Rule { get; private set; }

        public double Shortfall { get; private set; }

        // In units of cost: the last step, and the next row's normal.
        public Span<double> Step { get; }

        public Span<double> Normal { get; }

        public Span<double> Tags => active.Tags;

        public double Cost => LeastDistance.Dot(way, way);

        // How far the worst row's rule gives way for a unit of cost.
        public double GiveUnit => pace / (Rule == Keep ? KeepStiffness : EaseStiffness);

        public static int MemoryFor(int unknowns) => 3 * (unknowns + 2) + LeastDistance.MemoryFor(unknowns + 2);

        public double Scale(int input) => scales[input];

        public double Give(int rule) => rule == Must ? 0 : rule == Keep ? keepGive : easeGive;

        // The depth that easing asks of a row's successor, and the one that keeping asks.
        public double Eased(double depth) => hold * depth + aim;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Kept(double depth, double eased)
        {
            double spent = reserve - depth;
            return spent > 0 && depth >= 0 ? eased + haste * spent * spent : reserve;
        }

        public void ClearWorst()
        {
            (Worst, Shortfall) = (-1, 0);
            Normal.Clear();
        }

        public double Note(int row, int rule, double shortfall)
        {
            if (shortfall > Shortfall)
            {
                (Worst, Rule, Shortfall) = (row, rule, shortfall);
            }

            return shortfall;
        }

        // Gives the depth by which a row falls short of the rules, or zero. It has a depth now, and at the successor room left
        // of its width. Keeping is about the worst disturbance, and easing about the middle one, with the allowance to spare.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Weigh(int row, double depth, double left, double width, double allowance)
        {
            double eased = Eased(depth), keep = (Kept(depth, eased) - keepGive) * width - left;
            double ease = (eased - easeGive) * width + (eased - 1) * allowance - left;
            return keep > 0 && keep >= ease ? Note(row, Keep, keep / width) : ease > 0 ? Note(row, Ease, ease / width) : 0;
        }

        // Makes a side of the box the worst row, with its normal, if u is beyond one.
        public bool IsBeyond(ReadOnlySpan<double> box, ReadOnlySpan<double> u)
        {
            for (int j = 0; j < u.Length; j++)
            {
                double beyond = u[j] < box[j] ? box[j] - u[j] : u[j] - box[u.Length + j];
                if (beyond > OnSide * scales[j])
                {
                    Normal[j] = u[j] < box[j] ? -1 : 1;
                    Note(j, Must, beyond / scales[j]);
                    return true;
                }
            }

            return false;
        }

        // Moves u to meet the worst row, whose normal has been set. Gives false if it cannot be met.
        public bool TryMeet(double tag, Span<double> u)
        {
            int size = way.Length;
            if (Rule != Must)
            {
                Normal[size - 3 + Rule] = -GiveUnit;
            }

            if (!active.TryAdd(Normal, Rule == Must ? Shortfall : Shortfall + leeway, tag, Step))
            {
                return false;
            }

            LeastDistance.Subtract(way, -1, Step);
            for (int j = 0; j < u.Length; j++)
            {
                u[j] += scales[j] * Step[j];
            }

            keepGive = leeway + pace / KeepStiffness * way[size - 2];
            easeGive = leeway + pace / EaseStiffness * way[size - 1];
            ClearWorst();
            return true;
        }
    }
}
