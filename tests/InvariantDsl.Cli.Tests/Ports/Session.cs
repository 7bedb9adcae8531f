using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Language;
using InvariantDsl.Model;
using Guarded = InvariantDsl.Emit.CSharp.Outcome;

namespace InvariantDsl.Cli.Tests.Ports;

/// <summary>A folder in which the installed tool emits for another language, with a cache of its own.</summary>
public abstract class Session(InstalledTool tool) : Workspace
{
    private const int Steps = 150;

    private const string Sensed = """
        state p, v
        input a
        disturbance drag, noise
        sensor y = p + noise
        next p = p + 0.05*v
        next v = v + 0.05*(a + drag)
        require abs(p) <= 1 and abs(v) <= 1.5 and abs(a) <= 2
        assume abs(drag) <= 0.1 and abs(noise) <= 0.001
        start abs(p) <= 0.5 and abs(v) <= 0.05
        precision single
        """;

    /// <summary>Hostile names and comments; no input; sensors, in floats; and a lifted set with two inputs.</summary>
    private static readonly string[] Texts =
    [
        "# \"\"\" ''' \"\"\"\" \\N{x} {sources} class_name \\\n" + Models.Hostile.Replace("step", "lambda"),
        "state x\nnext x = x/2\nrequire abs(x) <= 1",
        Sensed,
        QuickModels.Quadrotor,
    ];

    private static readonly Lazy<(double[] Calls, double[] Answers)[]> Flights = new(() => Array.ConvertAll(Texts, Fly));

    protected string Cache => PathOf("it's $a cache");

    /// <summary>The first block of code in a language after a heading of the manual.</summary>
    protected static string Block(string page, string heading, string language) =>
        Regex.Match(
            File.ReadAllText(Path.Combine(Repository.Root, "docs", page)).Split($"# {heading}\n")[1],
            $"(?s)```{language}\n(.*?)```").Groups[1].Value;

    protected void Emit(string model, string output) =>
        tool.Start(Folder, "emit", Write("2 \"\"\"" + Models.HostileFileName, model), "-o", output).Finish().Exits(0);

    /// <summary>Starts a program, after any number of settings such as <c>CC=gcc</c>.</summary>
    protected Process Start(params string[] command) =>
        Programs.Start(Folder, "env", ["INVARIANT_CACHE=" + Cache, "LC_ALL=C.UTF-8", .. command]);

    protected void CopyScript(string name) =>
        File.Copy(Path.Combine(Repository.Root, "tests", "InvariantDsl.Cli.Tests", "Ports", name), PathOf(name));

    /// <summary>All the models meet in one session, and their C has the same names.</summary>
    protected void AssertSameBits(string ending, params string[] command)
    {
        CopyScript(command[^1]);
        foreach (var (k, text) in Texts.Index())
        {
            Emit(text, $"plant{k}{ending}");
            File.WriteAllBytes(PathOf($"plant{k}.calls"), MemoryMarshal.AsBytes<double>(Flights.Value[k].Calls));
        }

        Assert.Equal("lambda θ __proto__\n", Start(command).Finish().Exits(0).Output);
        foreach (var (k, flight) in Flights.Value.Index())
        {
            var expected = MemoryMarshal.AsBytes<double>(flight.Answers).ToArray();
            Assert.All(["alone", "batch"], way => Assert.Equal(expected, File.ReadAllBytes(PathOf($"plant{k}.{way}"))));
        }
    }

    /// <summary>
    /// A reckless flight, and then states all around the set, some of them no numbers. A call is a state and a desired input,
    /// and a reading is the state's first number. The answers are the C#'s, in the order of the scripts.
    /// </summary>
    private static (double[] Calls, double[] Answers) Fly(string text)
    {
        var (model, controller, random) = (ModelReader.Read(text), QuickModels.Controller(text), new Random(1));
        var (problem, runner, isSensed) = (model.Problem, CompositionRunner.For(controller, model), text == Sensed);
        double[] Draw(Interval[] box, double factor) =>
            Array.ConvertAll(box, range => factor * range.High.ToDouble() * ((2 * random.NextDouble()) - 1));
        double[] x = new double[problem.States.Length], u = new double[problem.Inputs.Length], desired = [.. u];
        var (guard, outcomes) = (new double[runner.GuardLength], new HashSet<Guarded>());
        List<double> calls = [], answers = isSensed ? [.. controller.Observer.Error.Select(controller.Format.Up)] : [];
        for (var step = 0; step < Steps; step++)
        {
            desired = step % 20 == 5 ? Draw(problem.InputBounds(), 2) : desired;
            x = step < 100 ? x : Draw(problem.StateBounds, 2 * random.NextDouble());
            x[0] = step == 120 ? double.NaN : step == 130 ? 1e300 : x[0];
            calls.AddRange([.. x, .. desired]);
            answers.AddRange([runner.Contains(x) ? 1 : 0, runner.Depth(x)]);
            if (u.Length > 0)
            {
                answers.AddRange([runner.IsSafe(x, desired) ? 1 : 0, runner.TryFilter(x, desired, u) ? 1 : 0, .. u]);
                var outcome = runner.Filter(isSensed ? x[..1] : x, desired, u, guard);
                outcomes.Add(outcome);
                answers.AddRange([(int)outcome, .. u, .. guard.AsSpan(runner.EstimateStart, isSensed ? x.Length : 0)]);
            }

            double[] known = [.. x, .. u, 1];
            x = [.. x.Select((_, i) => problem.RoundedDynamics(i).Zip(known, (a, b) => a * b).Sum())];
        }

        Assert.Equal(u.Length > 0 ? 3 : 0, outcomes.Count);
        return ([.. calls], [.. answers]);
    }
}
