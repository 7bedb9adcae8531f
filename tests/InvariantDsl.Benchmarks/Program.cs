using InvariantDsl.Benchmarks;

// With no arguments, all the tables; else those named.
(string Name, Action Print)[] parts =
[
    ("solving", Solving.Print),
    ("growth", Growth.Print),
    ("filter", Filtering.Print),
    ("quick", QuickSolving.PrintCases),
    ("lifted", QuickSolving.PrintLifted),
    ("quick-growth", QuickSolving.PrintGrowth),
    ("lifted-filter", LiftedFiltering.Print),
    ("guard", GuardTiming.Print),
    ("guard-margins", GuardMargins.Print),
    ("uncertain", UncertainSolving.Print),
    ("true", TrueSolving.Print),
    ("grid", TrueSolving.PrintGrid),
    ("python", PythonTiming.Print),
    ("cortex-m", Microcontroller.Print),
];
if (args.Except(parts.Select(part => part.Name)).Any())
{
    Console.Error.WriteLine("Name any of: " + string.Join(", ", parts.Select(part => part.Name)));
    return 2;
}

try
{
    foreach (var (_, print) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
    {
        print();
        Console.WriteLine();
    }

    return 0;
}
catch (PeerException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
