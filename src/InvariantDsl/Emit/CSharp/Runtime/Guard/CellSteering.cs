using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class TableRunner
{
    private const int CellScans = 8, StepsPerUnknown = 8;

    // A list serves for inputs within a scale over this of the one that it was made at.
    private const int Stale = 32;

    // A list has three numbers for each rule of each run of planes: the plane's place, or -1; by how much it falls short at an
    // input of zero; and by how much more for a unit of its sum.
    public const int Entry = 3, Run = 3 * Entry;

    // Moves u from the last input to the one that best meets the rules in one cell, and gives its cost. It stops as soon as that
    // reaches the limit. The tags get the numbers of the planes that bind, plus one; or -1 if the cost has another cause.
    private double Steer(
        int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, double limit, Span<double> u, Span<double> tags)
    {
        ReadOnlySpan<double> box = InputBox(cell);
        Span<double> listed = stackalloc double[Shortlist * Run];
        Span<double> scanned = stackalloc double[InputCount];
        Span<double> memory = stackalloc double[Search.MemoryFor(InputCount)];
        Clamp(u, box, box.Slice(InputCount), scanned);
        var search = new Search(memory, Steering, 0, goal, u);

        // No input can help the planes that have none, so they only count against the cell.
        int start = GroupStart(cell, 1), end = GroupStart(cell + 1, 0);
        WeighListed(ref search, ListPlanes(ref search, GroupStart(cell, 0), start, x, u, listed), u);
        double missed = search.Shortfall / search.GiveUnit, sunk = search.Worst < 0 ? 0 : missed * missed;
        sunk += search.Worst < 0 || PlanesHold(GroupStart(cell, 0), start, x, u) ? 0 : Forfeit;
        search.ClearWorst();

        // The planes that bind change little from step to step, so the first list is made at the last input.
        Span<double> list = sunk < limit ? ListPlanes(ref search, start, end, x, scanned, listed) : default;
        double cost = sunk;
        bool met = true;
        for (int step = 0, scans = 1; step < StepsPerUnknown * (InputCount + 2) && cost < limit && met; step++)
        {
            int tag = 0;
            if (!search.IsBeyond(box, u))
            {
                WeighListed(ref search, list, u);
                if (search.Worst < 0 && end - start > Shortlist && HasStrayed(ref search, u, scanned) && scans++ < CellScans)
                {
                    u.CopyTo(scanned);
                    WeighListed(ref search, ListPlanes(ref search, start, end, x, scanned, listed), u);
                }

                if (search.Worst < 0)
                {
                    break;
                }

                int at = (int)list[search.Worst];
                tag = GroupPlanes[at] + 1;
                for (int j = 0; j < InputCount; j++)
                {
                    search.Normal[j] = CellPlane(at)[KnownCount + j] * search.Scale(j) * list[search.Worst + 2];
                }
            }

            met = search.TryMeet(tag, u);
            cost = met ? sunk + search.Cost : cost + Forfeit;
        }

        search.Tags.CopyTo(tags);
        tags[0] = met && sunk == 0 ? tags[0] : -1;
        Clamp(u, box, box.Slice(InputCount), u);
        return cost;
    }

    private static bool HasStrayed(ref Search search, ReadOnlySpan<double> u, ReadOnlySpan<double> from)
    {
        bool far = false;
        for (int j = 0; j < u.Length; j++)
        {
            far |= Math.Abs(u[j] - from[j]) * Stale > search.Scale(j);
        }

        return far;
    }

    // Lists, for each run of planes and each rule, the plane that falls shortest at an input or comes nearest to that.
    private Span<double> ListPlanes(
        ref Search search, int start, int end, ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> list)
    {
        int run = (end - start - 1) / Shortlist + 1, length = 0;
        for (int first = start; first < end; first += run, length += Run)
        {
            double mostMust = double.NegativeInfinity, mostKeep = mostMust, mostEase = mostMust;
            list[length + Must * Entry] = list[length + Keep * Entry] = list[length + Ease * Entry] = -1;
            for (int at = first, stop = Math.Min(end, first + run); at < stop; at++)
            {
                ReadOnlySpan<double> plane = CellPlane(at);
                int number = GroupPlanes[at];
                double left = Room(plane, x, 0), push = InputSum(plane, u), width = NextWidths[2 * number];
                if (width > 0)
                {
                    double depth = FacetDepth(PlaneFacets[number], x), eased = search.Eased(depth), unit = 1 / width;
                    double ease = eased + ((eased - 1) * NextWidths[2 * number + 1] - left) * unit;
                    Enter(list, length + Keep * Entry, ref mostKeep, at, search.Kept(depth, eased) - left * unit, unit, push);
                    Enter(list, length + Ease * Entry, ref mostEase, at, ease, unit, push);
                }
                else
                {
                    Enter(list, length + Must * Entry, ref mostMust, at, -left, 1, push);
                }
            }
        }

        return list.Slice(0, length);
    }

    private static void Enter(Span<double> list, int entry, ref double most, int at, double shortfall, double unit, double push)
    {
        double now = shortfall + push * unit;
        if (now > most)
        {
            (most, list[entry], list[entry + 1], list[entry + 2]) = (now, at, shortfall, unit);
        }
    }

    private void WeighListed(ref Search search, ReadOnlySpan<double> list, ReadOnlySpan<double> u)
    {
        for (int rule = Must; rule <= Ease; rule++)
        {
            double give = search.Give(rule);
            for (int entry = rule * Entry; entry < list.Length; entry += Run)
            {
                int at = (int)list[entry];
                double shortfall = at < 0 ? 0 : list[entry + 1] + InputSum(CellPlane(at), u) * list[entry + 2];
                if (shortfall > give)
                {
                    search.Note(entry, rule, rule == Must ? shortfall + 2 * Slack : shortfall - give);
                }
            }
        }
    }

    private double InputSum(ReadOnlySpan<double> plane, ReadOnlySpan<double> u)
    {
        double sum = 0;
        for (int j = 0; j < InputCount; j++)
        {
            sum += plane[KnownCount + j] * u[j];
        }

        return sum;
    }
}
