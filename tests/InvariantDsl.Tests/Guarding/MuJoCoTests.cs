using InvariantDsl.Build.Tests;
using InvariantDsl.Tests.Emit.C;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.Guarding;

/// <summary>The emitted C on a plant whose equations are not ours.</summary>
public class MuJoCoTests(ITestOutputHelper output)
{
    [NeedsMuJoCoFact]
    public void The_guard_loses_none_of_thirty_flights_of_a_rigid_quadrotor_that_is_lost_without_it()
    {
        using var bench = new Workbench();
        var model = Solving.Read(File.ReadAllText(Path.Combine(Repository.Root, "samples", "Quadrotor", "Quadrotor.inv")));
        bench.Emit(model, Compiler.Solve(model).Controller);
        foreach (var file in new[] { "quadrotor.xml", "mujoco_flights.c" })
        {
            File.Copy(Path.Combine(Repository.Root, "tests", "InvariantDsl.Tests", "Guarding", file), bench[file]);
        }

        bench.Succeeds("gcc -O1 mujoco_flights.c plant.c -lmujoco -lm -o flights");
        var printed = bench.Succeeds("./flights");
        output.WriteLine("Flights lost, and kept ones that near a wall: alone, with TryFilter and with the guard.\n" + printed);

        var counts = Array.ConvertAll(printed.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries), int.Parse);
        Assert.True(counts is [30, 0, _, _, 0, >= 15], printed);
    }

    private sealed class NeedsMuJoCoFactAttribute : FactAttribute
    {
        public NeedsMuJoCoFactAttribute() => Skip = File.Exists("/usr/include/mujoco/mujoco.h")
            ? NeedsFactAttribute.Lacking(["gcc"])
            : "This test needs MuJoCo: apt-get install libmujoco-dev.";
    }
}
