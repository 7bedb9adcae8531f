using System.Xml.Linq;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Emit;

public class EmitterTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(4, 3)]
    public void Compiled_code_answers_as_the_runner_does(int states, int inputs)
    {
        var random = new Random(states + inputs);
        var table = Tables.Random(random, states, inputs);
        var (runner, generated) = (new TableRunner(table), new GeneratedClass(Model(states, inputs), Tables.Unproved(table)));
        var (contains, filter) = (generated.Contains, inputs == 0 ? null : generated.TryFilter);
        double[] expected = new double[inputs], actual = new double[inputs];
        for (var trial = 0; trial < 2000; trial++)
        {
            double[] x = Tables.Tenths(random, states, 11), desired = Tables.Tenths(random, inputs, 20);

            Assert.Equal(runner.Contains(x), contains(x));
            Assert.Equal(inputs == 0 ? null : runner.TryFilter(x, desired, expected), filter?.Invoke(x, desired, actual));
            Assert.Equal(expected, actual);
        }

        Assert.Equal(inputs == 0, generated.Type.GetNestedType("Controller") is null);
        Assert.Equal(inputs == 1, generated.Source.Contains("GetSafeIntervals", StringComparison.Ordinal));
        Assert.Equal(inputs > 1, generated.Source.Contains("ActiveSet", StringComparison.Ordinal));
    }

    [Fact]
    public void The_stated_size_is_that_of_the_arrays()
    {
        Plane[] many = [.. Enumerable.Range(1, 300).Select(i => new Plane([1, 0, 1], i))];
        var generated = new GeneratedClass(Model(1, 2), Tables.Unproved(Tables.OfCells(new([0, 0], [1, 1]), 1e-9, many)));
        const System.Reflection.BindingFlags Hidden =
            System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Static;
        var fields = generated.Type.GetNestedType("Lookup", Hidden)!.GetFields(Hidden);

        Assert.Equal(
            fields.Select(field => field.GetValue(null)).OfType<Array>().Sum(Buffer.ByteLength),
            generated.Constant("TableBytes"));
        Assert.All(fields, field => Assert.True(field.IsInitOnly || field.IsLiteral));

        // The guard's 17 passes over the planes and 40 over a list, and then the filter's five passes.
        Assert.Equal((17 * 300) + (40 * 48) + (5 * 300), generated.Constant("WorstCaseWork"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Without_a_solution_the_whole_API_is_there_and_every_query_throws(int inputs)
    {
        static IEnumerable<string> Api(Type type) =>
            type.GetNestedTypes().Append(type).SelectMany(part => part.GetMembers().Select(member => $"{part.Name}: {member}"))
                .Order();
        var model = Model(1, inputs);
        var (unsolved, solved) =
            (new GeneratedClass(model, null), new GeneratedClass(model, Tables.Unproved(Tables.Random(new(1), 1, inputs))));
        var u = new double[inputs];

        Assert.Equal(Api(solved.Type), Api(unsolved.Type));
        Assert.All<Action>(
            [() => unsolved.Contains([0]), () => unsolved.IsSafe([0], u), () => unsolved.TryFilter([0], u, u), ReadMargin],
            query => Assert.StartsWith("plant.inv was not solved", Assert.Throws<InvalidOperationException>(query).Message));

        void ReadMargin() => unsolved.Type.GetProperty("Margin")!.GetMethod!
            .Invoke(null, System.Reflection.BindingFlags.DoNotWrapExceptions, null, null, null);
    }

    [Fact]
    public void The_class_of_a_broken_model_says_so_when_it_is_run()
    {
        var broken = new GeneratedClass(ModelReader.Read("state x\nnext x = y"), null, "a \"b\".inv");

        var refusal = Assert.Throws<InvalidOperationException>(() => broken.Contains([0]));

        Assert.StartsWith("a \"b\".inv has errors", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("state")]
    [InlineData("state p, p\ninput p\nsystem 3\nnamespace .")]
    [InlineData("input u\n\0\u0001")]
    public void What_is_left_of_a_broken_model_compiles(string text) =>
        Assert.NotNull(new GeneratedClass(ModelReader.Read(text), null).Type.GetNestedType("Controller"));

    [Theory]
    [InlineData("p v pole_angle x[1] x[2]", "P V PoleAngle X1 X2")]
    [InlineData("class double this values value", "Class Double This Values Value")]
    [InlineData("p P", "p P")]
    [InlineData("Int int", "Int int")]
    [InlineData("x[1] x1 X1", "x1 x1_ X1")]
    [InlineData("θ Δ δ 速度 x₁ _ _1 𝑥 x̂", "Θ Δ δ 速度 X1 _ _1 U1D465 X̂")]
    [InlineData("state State toString CopyTo Lookup", "state State_ toString CopyTo_ Lookup_")]
    [InlineData("p getP GetP get_P nameof Nameof Span System", "P getP GetP _get_P nameof Nameof Span System")]
    [InlineData("p prev_b prev(a) prev(a,~2) prev(b) prev(u[1],~12)", "P PrevB PrevA Prev2A prev_b Prev12U1")]
    public void Any_names_give_distinct_members(string names, string properties)
    {
        var states = Array.ConvertAll(names.Split(' '), name => name.Replace('~', ' '));
        var model = Model(states.Length, 1) with { Signature = new(null, null, states, ["input"]) };
        var generated = new GeneratedClass(model, Tables.Unproved(Tables.Random(new(1), states.Length, 1)));
        object[] values = [.. states.Select((_, i) => (object)(i + 0.5))];
        var state = Activator.CreateInstance(generated.Type.GetNestedType("State")!, values)!;

        Assert.Equal(properties.Split(' '), generated.Properties("State"));
        Assert.Equal(values, state.GetType().GetProperties().Select(property => property.GetValue(state)));
        Assert.StartsWith($"({states[0]} = 0.5, {states[1]} = 1.5", state.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, null, "cart_pole.inv", "App", "App.CartPole")]
    [InlineData(null, null, "2-axis gimbal.inv", "my-app.3d", "my_app._3d._2AxisGimbal")]
    [InlineData(null, null, "a.b <&>.inv", null, "AB")]
    [InlineData(null, null, "+.inv", "", "_")]
    [InlineData(null, null, "controller.inv", "App", "App.ControllerModel")]
    [InlineData(null, null, "system.inv", null, "SystemModel")]
    [InlineData("class", "event.lock", "x.inv", "App", "event.lock.Class")]
    [InlineData("Math", "Plant.System", "x.inv", "App", "Plant.System.Math")]
    public void The_class_is_named_for_the_model_or_its_file(
        string? name, string? space, string file, string? root, string expected)
    {
        var model = Model(1, 2);
        model = model with { Signature = model.Signature with { Name = name, Namespace = space } };

        Assert.Equal(expected, new GeneratedClass(model, Tables.Unproved(Tables.Random(new(1), 1, 2)), file, root).Type.FullName);
    }

    [Fact]
    public void No_member_can_take_the_name_of_its_class()
    {
        var model = Model(1, 1);
        var members =
            new GeneratedClass(model, null).Type.GetMembers().Select(member => member.Name).Where(name => char.IsUpper(name[0]));

        Assert.All(
            members.Append("Lookup"), name => Assert.StartsWith(name, new GeneratedClass(model, null, name + ".inv").Type.Name));
    }

    [Fact]
    public void Types_beside_the_class_do_not_disturb_it()
    {
        const string Beside =
            "namespace Tests { class Math { } class System { } class ArgumentException { } class MethodImplOptions { } }";

        Assert.False(new GeneratedClass(Model(1, 2), Tables.Unproved(Tables.Random(new(1), 1, 2)), beside: Beside).Contains([5]));
    }

    [Fact]
    public void The_models_text_stays_text()
    {
        const string Hostile = "# </code> & ]]> */ \" \\ 😀 ≤";
        var model = Model(1, 1) with { Listing = Hostile + "\n#\u2028class A {\u2029\u0085\r#error\u202E\0\uD800\uFFFF" };

        var source = new GeneratedClass(model, null, "a\n#error\u2028}.inv").Source;

        var comment = source.Split('\n').Select(line => line.Trim()).SkipWhile(line => line != "/// <code>").Take(4)
            .Select(line => line[4..]);
        Assert.Equal(
            $"\n{Hostile}\n" + @"#\u2028class A {\u2029\u0085\u000D#error\u202E\u0000\uD800\uFFFF" + "\n",
            XElement.Parse(string.Join("\n", comment)).Value);
    }

    [Fact]
    public void The_whole_file_reads_as_reviewed()
    {
        var approved = Path.Combine(Repository.Root, "tests", "InvariantDsl.Tests", "Emit", "Plant.approved.txt");
        var table = Tables.OfCells(new([-1], [1]), 1e-12, [new Plane([1, 1], 1), new Plane([-1, -1], 1)]);

        var controller = Composition.Of(Model(1, 1).Problem!, Tables.Unproved(table) with { Figures = new(3, Rho: [0.001]) });
        var source = CSharpEmitter.Emit(Model(1, 1), controller, "plant.inv", "Tests");

        if (!File.Exists(approved) || source != File.ReadAllText(approved).Replace("\r", ""))
        {
            File.WriteAllText(approved.Replace("approved", "received"), source);
            Assert.Fail("The generated file has changed. If Plant.received.txt is right, rename it Plant.approved.txt.");
        }
    }

    private static SystemModel Model(int states, int inputs)
    {
        var model = ModelReader.Read($"state x[{states}]\nrequire abs(x) <= 1\n" + (inputs == 0
            ? "next x = x/2"
            : $"input u[{inputs}]\nrequire abs(u) <= 1\nnext x = x + ones({states}, {inputs})*u"));
        Assert.NotNull(model.Problem);
        return model;
    }
}
