namespace InvariantDsl.Benchmarks;

/// <summary>Ten times the obstacles at equal density.</summary>
internal static class Growth
{
    public static void Print()
    {
        static double[] Figures(Workload workload)
        {
            var timing = Timing.Of(workload.Path);
            return
            [
                1e3 * timing.Warm,
                1e3 * timing.Cold,
                timing.Megabytes,
                timing.Table.Pieces.Length,
                Timing.Median(workload.Nanoseconds()),
            ];
        }

        static void Row(string title, IEnumerable<double> figures, string format) =>
            Console.WriteLine($"| {title} | {string.Join(" | ", figures.Select(figure => figure.ToString(format, null)))} |");

        double[] few = Figures(Workload.Named["obstacles_10"].Value),
            many = Figures(Workload.Named["obstacles_100"].Value);
        Console.WriteLine("| Obstacles | Warm, ms | Cold, ms | Peak, MB | Pieces | TryFilter, ns |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        Row("10", few, "N0");
        Row("100", many, "N0");
        Row("Ratio", many.Zip(few, (a, b) => a / b), "N1");
    }
}
