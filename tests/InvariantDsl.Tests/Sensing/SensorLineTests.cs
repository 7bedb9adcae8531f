using InvariantDsl.Language;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Sensing;

public class SensorLineTests
{
    [Fact]
    public void A_reading_has_the_sensors_in_order_and_then_the_measured_values()
    {
        var model = Solving.Read(Cart.Plant.Replace("a + drag", "a + drag + slope") + """
            measured slope
            assume abs(slope) <= 0.1
            sensor y = [2*p + noise; v - prev(a)/4 + 3]
            sensor p = p
            """);
        var sensors = model.Problem.Sensors;

        Assert.Empty(model.Diagnostics);
        Assert.Equal(["y[1]", "y[2]", "p", "slope"], model.Signature.Readings);
        Assert.Equal<Rational[]>([[2, 0, 0, 0], [0, 1, new(-1, 4), 0], [1, 0, 0, 0]], sensors.C);
        Assert.Equal<Rational[]>([[0, 1, 0], [0, 0, 0], [0, 0, 0]], sensors.F);
        Assert.Equal<Rational>([0, 3, 0], sensors.Offset);
        Assert.Contains("sensor p = p\n", model.Listing);
    }

    [Theory]
    [InlineData("sensor y p", "INV001", "sensor y = position + noise")]
    [InlineData("sensor y = p + a + noise", "INV010", "prev(a)")]
    [InlineData("sensor y = noise", "INV010", "'measured'")]
    [InlineData("sensor y = abs(p) + noise", "INV009", "affine")]
    [InlineData("sensor y = sin(p) + noise", "INV009", "'der'")]
    [InlineData("sensor y = p*(1 + noise)", "INV009", "affine")]
    [InlineData("sensor y = [p, v; v, p] + noise", "INV008", "2x2")]
    [InlineData("sensor y = ones(41, 1)*p + noise", "INV018", "41 sensors")]
    [InlineData("sensor y = p + noise; sensor y = v", "INV006", "line 9")]
    [InlineData("sensor y = p + noise; require y <= 1", "INV005", "Only the controller sees a sensor")]
    [InlineData("sensor y = p + noise; solve maximal", "INV016", "line 9 has a sensor")]
    [InlineData("sensor y = p + noise; solve outer epsilon = 0.1", "INV016", "line 9 has a sensor")]
    public void A_fault_is_located_and_leaves_the_reading_its_name(string line, string id, string words)
    {
        var fault = Only(Cart.Plant + line);

        Assert.Equal((id, 9), (fault.Rule.Id, fault.Location.Line));
        Assert.Contains(words, fault.Message);
        Assert.Equal(["y"], ModelReader.Read(Cart.Plant + line).Signature.Readings);
    }

    [Fact]
    public void Only_a_guard_reads_sensors() =>
        Assert.Contains("without inputs", Only("state x\nnext x = x/2\nrequire abs(x) <= 1\nsensor y = x").Message);

    [Fact]
    public void The_word_is_still_a_name()
    {
        var model = Solving.Read("const sensor = 2\nstate x\nsample 2*\n  sensor ms\nder x = -x*\n  sensor\nrequire abs(x) <= 1");

        Assert.Null(model.Problem.Sensors);
        Assert.Empty(model.Signature.Readings);
    }

    [Theory]
    [InlineData("sensor y = v + noise\n" + Cart.Start, "INV130", 9, "No sensor reveals 'p'")]
    [InlineData(Cart.Encoder, "INV130", 9, "does not give 'v'")]
    [InlineData("sensor y = [p + noise; v]\nstate top\nder top = 0\nrequire p <= top <= 1", "INV130", 9, "sensor told = top")]
    [InlineData("sensor y = p + 2000*noise\nsensor z = v + noise", "INV131", 9, "The noise of 'y', up to 2,")]
    [InlineData(Cart.Encoder + "start p == 0 and abs(v) <= 0.9", "INV131", 9, "does not give 'v'. Narrow")]
    [InlineData(Cart.Encoder + Cart.Start + "require abs(a - prev(a)) <= 1", "INV131", 9, "'start prev(a) == 0'")]
    [InlineData(Cart.Encoder + Cart.Start + "require a == -p - v", "INV131", 9, "An equality ties an input")]
    [InlineData(Cart.Encoder + "start abs(p) <= 0.9995 and v == 0", "INV108", 10, "with these sensors")]
    public void Sensors_that_cannot_serve_are_explained(string lines, string id, int line, string words)
    {
        var verdict = Solving.Solve(Cart.Plant + lines);
        var fault = Assert.Single(verdict.Diagnostics);

        Assert.Equal(id == "INV130" ? Status.Invalid : Status.Undecided, verdict.Status);
        Assert.Equal((id, line), (fault.Rule.Id, fault.Location.Line));
        Assert.Contains(words, fault.Message);
    }

    [Fact]
    public void The_true_pole_on_two_encoders_has_a_quick_set_for_every_instant()
    {
        var verdict = Solving.Solve(File.ReadAllText(Repository.Field("true/pole.inv")) + """

            disturbance noise[2]
            sensor y = [position; angle] + noise
            assume abs(noise) <= [0.0001; 0.0004]
            start abs([position; speed; angle; spin]) <= [0.2; 0.01; 0.02; 0.01]
            guarantee always
            solve quick
            """);

        Assert.Equal(Status.Solved, verdict.Status);
        Assert.True(Judge.Membership(verdict.Controller)([0.9, 0, 0, 0]));
    }

    [Fact]
    public void The_sensors_are_not_blamed_where_the_plant_has_no_controller() =>
        Assert.Equal(Status.Empty, Solving.Solve(Cart.Plant.Replace("<= 0.1", "<= 3") + Cart.Encoder + Cart.Start).Status);
}
