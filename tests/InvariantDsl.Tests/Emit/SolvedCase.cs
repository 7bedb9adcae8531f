using System.Collections.Concurrent;
using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Emit;

/// <summary>A model of tests/cases, solved and compiled once for all the tests that run it.</summary>
internal sealed record SolvedCase(Table Table, GeneratedClass Code, (double Low, double High)[] Bounds)
{
    private static readonly ConcurrentDictionary<string, Lazy<SolvedCase>> Known = new();

    public static SolvedCase Of(string name) => Known.GetOrAdd(name, _ => new(() =>
    {
        var model = ModelReader.Read(File.ReadAllBytes(Repository.Case(name + ".inv")));
        var solution = Compiler.Solve(model).Solution;
        Assert.NotNull(solution);
        return new(
            solution.Table,
            new(model, solution),
            [.. model.Problem!.StateBounds.Select(range => (range.Low.ToDouble(), range.High.ToDouble()))]);
    })).Value;

    /// <summary>A random state in or near X that is in the set, or that is not.</summary>
    public double[] Sample(Random random, bool contained) => Enumerable.Range(0, 1_000_000)
        .Select(_ => Array.ConvertAll(Bounds, range => range.Low + (range.High - range.Low) * (1.2 * random.NextDouble() - 0.1)))
        .First(x => Code.Contains(x) == contained);
}
