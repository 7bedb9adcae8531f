using System.CommandLine;
using InvariantDsl.Audit;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Cli.Simulation;

namespace InvariantDsl.Cli.Commands;

internal sealed class SimulateCommand()
    : ModelCommand(
        "simulate",
        "Runs the closed loop through the filter or the guard, and writes a row of CSV per step.",
        [
            "simulate cart.inv --steps 1000 --seed 7 -o run.csv",
            "simulate cart.inv --from p=3,v=1.5 --desired a=1 --disturbance worst",
            "simulate cart.inv --guard --noise 0.5% --plant dt=0.52",
        ],
        Steps,
        Seed,
        Disturbance,
        From,
        Desired,
        Guard,
        RealityOptions.Noise,
        RealityOptions.Plant,
        Output
    )
{
    private const int Lost = 1;

    private static readonly Option<int> Steps = new("--steps")
    {
        Description = "How many steps to take.",
        DefaultValueFactory = _ => 100,
    };
    private static readonly Option<int> Seed = new("--seed")
    {
        Description = "The same seed gives the same run.",
        DefaultValueFactory = _ => 0,
    };

    private static readonly Option<string> Disturbance = new Option<string>("--disturbance")
    {
        Description = "A random point of W, or the corner that leads nearest the set's edge.",
        DefaultValueFactory = _ => "random",
    }.AcceptOnlyFromAmong("random", "worst");

    private static readonly NamedValues From = new("--from", "The first state. Without it, the origin or another safe state.");
    private static readonly NamedValues Desired = new(
        "--desired",
        "The input to ask for at every step. Without it, random ones."
    );
    private static readonly Option<bool> Guard = new("--guard") { Description = "Flies the guard in place of the plain filter." };
    private static readonly Destination Output = new("The CSV file. Without it, standard output.", required: false);

    protected override int Run(Job job, ParseResult parsed)
    {
        var problem = job.Problem;
        var count = parsed.GetValue(Steps) is > 0 and var steps
            ? steps
            : throw ToolException.BadCall("--steps must be at least 1.");
        var (from, desired) = (From.All(parsed, problem.States, "state"), Desired.All(parsed, problem.Inputs, "input"));
        var (reality, isGuarded) = (RealityOptions.Read(parsed, job), parsed.GetValue(Guard) || problem.Sensors is not null);
        if (isGuarded && problem.Inputs.Length == 0)
        {
            throw ToolException.BadCall("The model has no input, and so no guard.");
        }

        var write = Output.Text(parsed, job);

        var controller = job.Controller();
        var set = new SafeSet(problem, controller);
        var start = from ?? ClosedLoop.UsualStart(problem, set);
        if (!isGuarded && !set.Runner.Contains(start))
        {
            throw ToolException.BadCall(
                $"The run cannot start at {Notation.Named(problem.States, start)}, which is not in the safe set."
            );
        }

        var loop = new ClosedLoop(problem, controller, parsed.GetValue(Seed))
        {
            Guarded = isGuarded ? job.File.Model : null,
            Reality = reality,
        };
        var run = loop.Run(start, desired, worstCase: parsed.GetValue(Disturbance) == "worst");
        var csv = new StepTable(problem, reality, isGuarded);
        var safe = true;
        write(writer =>
        {
            writer.Write(csv.Header);
            foreach (var step in run.Take(count))
            {
                job.Host.Cancellation.ThrowIfCancellationRequested();
                writer.Write(csv.Row(step));
                safe &= isGuarded ? step.Allowed : step.Safe;
            }
        });
        return safe ? 0 : Lost;
    }
}
