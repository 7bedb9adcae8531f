using InvariantDsl.Model;
using InvariantDsl.Synthesis;

namespace InvariantDsl.Tests.Synthesis;

/// <summary>The order of the tries, under a judge that rejects the first few sets.</summary>
public class TriesTests
{
    private const string Line = "state x\ninput u\nnext x = 2*x + u\nrequire abs(x) <= 3 and abs(u) <= 1\n";

    [Theory]
    [InlineData("", 0, "inner", 1)]
    [InlineData("", 2, "inner", 3)]
    [InlineData("", 3, "quick", 4)]
    [InlineData("", 6, "INV103", 6)]
    [InlineData("solve inner", 3, "INV103", 3)]
    [InlineData("solve quick", 2, "quick", 3)]
    [InlineData("solve inner\nprecision single", 3, "INV120", 4)]
    [InlineData("solve inner\nprecision single", 6, "INV103", 6)]
    public void More_room_comes_first_then_the_quick_method_and_last_doubles(string more, int rejected, string end, int judged)
    {
        var (problem, judge) = (Solving.Read(Line + more).Problem, new Doubter(rejected));
        var (found, why) = new Tries(problem.Limit, new SolveOptions().Budget, judge).Solve(new Job(problem, 10_000, null));
        Assert.Equal((end, judged), (why?.Rule.Id ?? found.Figures.MethodName(problem), judge.Count));
    }

    private sealed class Doubter(int rejected) : IJudge
    {
        public int Count { get; private set; }

        public Flaw Check(Problem problem, Union set) => ++Count <= rejected ? new Flaw("it is so", null) : null;

        public double[] MissedStart(Subsystem subsystem) => null;

        public Func<double[], bool> Membership(Problem problem, Union set) => _ => true;
    }
}
