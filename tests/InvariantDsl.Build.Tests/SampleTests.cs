using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace InvariantDsl.Build.Tests;

/// <summary>The samples, which are built along with this project.</summary>
public class SampleTests
{
    [Fact]
    public void The_rotorcraft_hits_obstacles_only_without_the_guard()
    {
        using var scratch = new Scratch();

        var output = Run("Rotorcraft", scratch["flights.svg"]);

        Assert.Matches(@"Without the guard: [1-9]\d* steps inside an obstacle", output);
        Assert.Matches("With the guard: +0 steps inside an obstacle, 0 out of the field or too fast, [1-9]", output);
        Assert.Equal(
            2, XElement.Load(scratch["flights.svg"]).Descendants().Count(element => element.Name.LocalName == "polyline"));
    }

    [Fact]
    public void The_guard_rescues_the_cart_pole() =>
        Assert.Matches("Without the guard: the cart leaves the track.*\nWith the guard: +the pole stays up", Run("CartPole"));

    [Fact]
    public void The_guard_saves_the_quadrotor_and_lets_it_near_the_walls()
    {
        var output = Run("Quadrotor");

        Assert.Matches("Without the guard: it hits .*\nWith the guard: +it keeps every limit", output);
        Assert.True(Numbers(output, @"within ([\d.]+) mm of a wall; (\d+) of (\d+)") is [[< 300, > 0, 1200]], output);
    }

    [Fact]
    public void The_guard_keeps_the_room_comfortable()
    {
        var ranges = Numbers(Run("Thermostat"), @"guard: +([\d.]+) to ([\d.]+) degrees");

        Assert.True(ranges is [[< 19, > 23], [>= 19, <= 23]]);
    }

    [Fact]
    public void The_papers_sets_close_in_on_the_maximal_one()
    {
        var output = Run("PaperExamples");
        var floors = Numbers(output, @"(?m)^(?:inner|maximal|outer) .* ([\d.]+)$").Select(row => row[0]).ToArray();
        var shares = Numbers(output, @"([\d.]+)%").Select(row => row[0]).ToArray();

        Assert.True(floors[..3] is [> 27 and <= 86.001 / 3, > 26.6 and <= 481.001 / 18, >= 26.5 and < 26.501], output);
        Assert.True(floors[3..] is [> 26.49 and <= 26.5, > 26.46 and < 26.49], output);
        Assert.Equal(9, shares.Length);
        Assert.Equal(shares.OrderDescending(), shares);
    }

    private static double[][] Numbers(string text, string pattern) =>
    [
        .. Regex.Matches(text, pattern).Select(match =>
            match.Groups.Values.Skip(1).Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture)).ToArray()),
    ];

    private static string Run(string sample, params string[] arguments)
    {
        var configuration = typeof(SampleTests).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        var program = Path.Combine(Repository.Root, "samples", sample, "bin", configuration, "net10.0", sample + ".dll");
        return new Command("dotnet", Repository.Root, [program, .. arguments]).Succeeds();
    }
}
