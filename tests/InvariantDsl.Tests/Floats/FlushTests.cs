using InvariantDsl.Build.Tests;
using InvariantDsl.Model;
using InvariantDsl.Tests.Emit.C;
using InvariantDsl.Tests.Proof;

namespace InvariantDsl.Tests.Floats;

/// <summary>The promise holds on a processor that flushes subnormal numbers to zero.</summary>
public class FlushTests
{
    /// <summary>The pole of x is subnormal in floats, z decays through such numbers, and d may be handed one.</summary>
    private const string Stiff = """
        state x, z, d
        input u
        next x = 1e-42*x + 2*u - 1
        next z = z/2
        next d = u
        require abs([x; z]) <= 0.75 and [u; d] in [0, 1] and x + z <= 1

        """;

    private const string Flight = """
        #include "plant.h"

        int main(void)
        {
            volatile plant_real tiny = TINY;
            plant_real x[3] = {0.25, 0.5, 0}, u[1];
            for (int step = 0; step < 1200; step++)
            {
                const plant_real wishes[4] = {tiny, -tiny, 2, 0.5};
                if (tiny * 2 != 0) return 1;
                if (!plant_contains(x) || !plant_try_filter(x, &wishes[step % 4], u)) return 2;
                x[0] = (plant_real)(2.0 * u[0] - 1), x[1] /= 2, x[2] = step % 5 ? u[0] : step % 2 ? tiny : -tiny;
            }

            return 0;
        }
        """;

    /// <summary>Linking with -ffast-math turns flushing on, and the flight checks that it has.</summary>
    [NeedsTheory("gcc")]
    [InlineData("single", "1e-40f")]
    [InlineData("double", "1e-310")]
    public void The_C_keeps_its_promise(string precision, string tiny)
    {
        using var bench = new Workbench();
        var model = Solving.Read(Stiff + "precision " + precision);
        bench.Emit(model, Compiler.Solve(model).Controller);
        File.WriteAllText(bench["flight.c"], Flight.Replace("TINY", tiny));
        bench.Succeeds("gcc -std=c99 -c plant.c flight.c");
        bench.Succeeds("gcc -ffast-math plant.o flight.o -lm -o flight");
        Assert.Empty(bench.Succeeds("./flight"));
    }

    [Theory]
    [InlineData("single", 1e-40f)]
    [InlineData("double", 1e-310)]
    public void A_subnormal_number_in_a_table_is_caught(string precision, double tiny)
    {
        var text = "state x\ninput u\nnext x = x/2 + u\nrequire abs(x) <= 1 and u in [0, 1]\nprecision " + precision;
        var (problem, solution) = (Solving.Read(text).Problem, Solving.Solved(text));
        var table = solution.Table;
        Table[] With(double small) =>
        [
            table with { InputBoxes = [new Box([small], [1])] },
            table with { Lookup = new LookupSplit(0, small, table.Lookup, table.Lookup) },
            table with { StatePlanes = [.. table.StatePlanes, new Plane([small], 1)] },
            table with { StatePlanes = [.. table.StatePlanes, new Plane([1], small)] },
        ];

        Assert.All(With(table.Format.LeastNormal), each => Assert.Null(Compiler.Check(problem, solution with { Table = each })));
        Assert.All(With(tiny), each =>
            Assert.StartsWith("the table fits", Compiler.Check(problem, solution with { Table = each })?.Claim));
    }

    [Fact]
    public void A_subnormal_number_in_a_lifted_table_is_caught()
    {
        var (problem, block) = FloatModels.Chain;
        var lifted = (LiftedSolution)block;
        var backup = lifted.Table.Backup.With(0, row => row.With(row.Length - 1, _ => 1e-40f));
        var forged = lifted with { Table = lifted.Table with { Backup = backup } };
        Assert.StartsWith("the table fits", Compiler.Check(problem, Composition.Of(problem, forged))?.Claim);
    }

    [Fact]
    public void The_bound_on_a_sum_covers_an_operand_that_is_flushed()
    {
        var extent = new InvariantDsl.Proof.Extent(new Box([0, -1e-38], [0, 1e-38]), 2, FloatFormat.Floats);
        Assert.True(extent.FloatSum([0, 1e30]) > 1e30 * 1e-38);
        Assert.True(extent.Error([0, 1]) > FloatFormat.Floats.LeastNormal);
    }

    [Fact]
    public void A_limit_among_the_subnormal_numbers_is_kept_on_its_safe_side()
    {
        const string Text = "state x\ninput u\nnext x = u\nrequire abs(x) <= 1 and u in [1e-40, 1]\nprecision single";
        Assert.Equal(FloatFormat.Floats.LeastNormal, Solving.Solved(Text).Table.InputBoxes[0].Low[0]);
    }

    [Fact]
    public void A_copy_that_is_flushed_may_rise_to_zero()
    {
        var copy = new Copy(Source.Disturbance, 0, 1) { Format = FloatFormat.Floats };
        Assert.Equal(0, copy.Most(1, new Box([-1], [-1e-40]).Exact()[0]));
    }
}
