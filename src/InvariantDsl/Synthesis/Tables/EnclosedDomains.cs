using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>Cuts each table's domain back to the states for which its problem stands for the true plant.</summary>
internal static class EnclosedDomains
{
    public static Union Of(Problem problem, Union set)
    {
        if (problem.Enclosed is not { } enclosed)
        {
            return set;
        }

        Block Cut(Block block, int number)
        {
            var factor = set.Parts.SelectMany(part => part.Factors).First(each => each.Block == number);
            var ranges = factor.Variables.States.Pick(enclosed);
            Box Within(Box domain) => new(
                [.. domain.Low.Zip(ranges, (low, range) => Math.Max(low, range.Low.ToDouble()))],
                [.. domain.High.Zip(ranges, (high, range) => Math.Min(high, range.High.ToDouble()))]);
            return block switch
            {
                Solution { Table: var table } solution => solution with { Table = table with { Domain = Within(table.Domain) } },
                LiftedSolution { Table: var table } lifted =>
                    lifted with { Table = table with { Domain = Within(table.Domain) } },
                _ => block,
            };
        }

        return set with { Blocks = [.. set.Blocks.Select(Cut)] };
    }
}
