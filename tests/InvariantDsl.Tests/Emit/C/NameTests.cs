using System.Text.RegularExpressions;
using InvariantDsl.Build.Tests;
using InvariantDsl.Emit.C;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Emit.C;

public sealed class NameTests : IDisposable
{
    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("p pole_angle poleRate x[1] int", "P POLE_ANGLE POLE_RATE X1 INT")]
    [InlineData("p P", "p P")]
    [InlineData("count COUNT Names", "count COUNT_2 Names")]
    [InlineData("x[1] x1 X1", "X1_2 x1 X1")]
    [InlineData("θ theta Δ δ ω₁ 速度 é", "theta THETA DELTA delta OMEGA_1 U901F_U5EA6 U00E9")]
    [InlineData("_ __ a__b a_b _a_b_", "UNNAMED unnamed a_b A_B A_B_2")]
    [InlineData("prev(a) prev(u[1],~2) prev_a", "prev_a PREV2_U1 PREV_A")]
    public void Any_names_give_distinct_indices(string names, string indices) => Assert.Equal(
        indices.Split(' ').Select(index => "CART_STATE_" + index),
        CNames.For(new(null, null, [.. names.Split(' ').Select(name => name.Replace('~', ' '))], []), "cart.inv").States);

    [Theory]
    [InlineData(null, "cart_pole.inv", "cart_pole")]
    [InlineData("UAVWing2", "x.inv", "uav_wing2")]
    [InlineData(null, "2-axis gimbal.inv", "model_2_axis_gimbal")]
    [InlineData(null, "+.inv", "model")]
    [InlineData(null, "controller.inv", "controller_model")]
    [InlineData("Flt", "x.inv", "flt_model")]
    [InlineData("Ωmega", "x.inv", "omega_mega")]
    public void The_prefix_is_the_class_in_snake_case(string? system, string file, string prefix) =>
        Assert.Equal(prefix, CNames.For(new(system, "Plant", ["x"], []), file).Prefix);

    /// <summary>The prefixes are those under which a public name would be one of the source's own, or of the library's.</summary>
    [NeedsFact("gcc", "g++")]
    public void Controllers_of_awkward_names_link_into_one_Cpp_program()
    {
        string[] prefixes = ["lifted", "block", "piece", "whole", "try_find", "dbl", "class"];
        var (model, controller, _) = Specimen.Of("everything");
        var program = "";
        foreach (var name in prefixes)
        {
            var prefix = Regex.Match(bench.Emit(model, controller, name).Header, @"(\w+)_contains\(").Groups[1].Value;
            program += $$"""
                #include "{{name}}.h"
                static bool {{name}}_works()
                {
                    {{prefix}}_real x[{{prefix.ToUpperInvariant()}}_STATE_COUNT] = {}, u[] = { 9, 0.25, 0 };
                    {{prefix}}_plan plan = {};
                    return {{prefix}}_contains(x) && {{prefix}}_try_filter_with_plan(x, u, u, &plan) && u[0] == 1 && u[1] == 0.25;
                }

                """;
        }

        var all = string.Join(" && ", prefixes.Select(name => name + "_works()"));
        File.WriteAllText(bench["main.cpp"], program + $"int main() {{ return !({all}); }}\n");
        bench.Succeeds($"gcc -std=c99 {Workbench.Warnings} -c {string.Join(' ', prefixes.Select(name => name + ".c"))}");
        bench.Succeeds($"g++ -std=c++11 {Workbench.Warnings} main.cpp {string.Join(' ', prefixes.Select(name => name + ".o"))}");

        Assert.Empty(bench.Succeeds("./a.out"));
    }

    [NeedsFact("gcc")]
    public void Users_text_stays_text_and_the_constants_are_those_of_the_class()
    {
        const string Hostile = "*/ #error /* // ??/ \" \\";
        var (model, controller, _) = Specimen.Of("intervals");
        model = model with
        {
            Listing = $"{Hostile}\n/\r#error\u202E\0 *\\\n/ ??/",
            Signature = new Signature("Plant", null, ["θ", Hostile], ["a"]),
        };
        var files = bench.Emit(model, controller, fileName: "*\n#error ??.inv");
        File.WriteAllText(bench["main.c"], """
            #include <stdio.h>
            #include "plant.h"
            int main(void)
            {
                const char *names[] = PLANT_STATE_NAMES;
                printf("%s|%s|%s|%d|", names[PLANT_STATE_THETA], names[1], PLANT_METHOD, PLANT_ITERATIONS);
                printf("%d|%d|%d", PLANT_MAX_INTERVAL_COUNT, PLANT_WORST_CASE_WORK, PLANT_TABLE_BYTES);
            }

            """);
        var generated = new GeneratedClass(controller, model);
        string[] constants = ["Method", "Iterations", "MaxIntervalCount", "WorstCaseWork", "TableBytes"];

        bench.Succeeds($"gcc -std=c99 {Workbench.Warnings} plant.c main.c");

        Assert.Equal($"θ|{Hostile}|{string.Join('|', constants.Select(generated.Constant))}", bench.Succeeds("./a.out"));
        Assert.DoesNotMatch("[^\n -~]", files.Header + files.Source);
    }

    [Fact]
    public void Every_member_of_the_class_has_a_counterpart()
    {
        var (model, controller, _) = Specimen.Of("intervals");
        var type = new GeneratedClass(controller, model).Type;
        var header = bench.Emit(model, controller).Header.Replace("_", "");
        var members = type.GetFields().Select(field => field.Name).Concat(type.GetProperties().Select(property => property.Name))
            .Concat(type.GetNestedTypes().SelectMany(nested => nested.GetMethods()).Where(m => m.IsStatic).Select(m => m.Name));

        Assert.All(members, member => Assert.Matches($@"(?i)\bplant(guard)?{member}\b", header));
    }
}
