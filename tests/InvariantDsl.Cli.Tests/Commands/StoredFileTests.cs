using System.Text.Json.Nodes;
using InvariantDsl.Cli.Files;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Tests.Commands;

/// <summary>Files that released versions wrote with <c>solve --json</c> and <c>export</c>. They are never written anew.</summary>
public sealed class StoredFileTests : Workspace
{
    private static readonly string Shelf = Path.Combine(Repository.Root, "tests", "stored", "format1");

    public static TheoryData<string> Models { get; } = new(NamesEndingIn(".inv"));

    /// <summary>Only a solved model has an export.</summary>
    public static TheoryData<string> Sets { get; } = new(NamesEndingIn(".export.json"));

    [Theory]
    [MemberData(nameof(Sets))]
    public void Every_number_is_read_and_the_audit_finds_no_fault(string name)
    {
        foreach (var path in new[] { Stored(name + ".solve.json"), Stored(name + ".export.json") })
        {
            var file = JsonNode.Parse(File.ReadAllText(path));
            var claim = new SetFile(path, Strings(file["states"]), Strings(file["inputs"])).Read();

            Assert.Equal(1, (int)file["format"]);
            Assert.Equal((double?)file["delta"], claim.Delta);
            Assert.Equal(Rows(file["set"]), claim.Set.Select(piece => Rows(piece)));
            Assert.Equal(Rows(file["lifted"]), claim.Lifted.Select(piece => Rows(piece.Rows)));
            Assert.Equal(
                Items(file["product"]).Select(factor => Rows(factor["set"])),
                claim.Product.Select(factor => factor.Pieces.Select(piece => Rows(piece.Rows))));

            // A file does not say which input goes with a plan, so lifted pieces never pass.
            var audit = Invc("verify", Stored(name + ".inv"), "--set", path).Exits(claim.Lifted.Length > 0 ? 3 : 0);
            Assert.Contains(claim.Lifted.Length > 0 ? "found no fault" : "found nothing", audit.Output + audit.Error);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_keeps_its_verdict_and_its_keys_and_gains_no_warning(string name)
    {
        var then = JsonNode.Parse(File.ReadAllText(Stored(name + ".solve.json")));
        var now = JsonNode.Parse(Invc("solve", Stored(name + ".inv"), "--json").Output);
        static IEnumerable<string> Complaints(JsonNode file) =>
            Items(file["diagnostics"]).Where(told => (string)told["severity"] != "info").Select(told => (string)told["id"]);

        Assert.Empty(then.AsObject().Select(member => member.Key).Except(now.AsObject().Select(member => member.Key)));
        Assert.All(
            ["format", "status", "method", "certified", "states", "inputs", "measured", "steps"],
            key => Assert.Equal(then[key]?.ToJsonString(), now[key]?.ToJsonString()));
        Assert.Empty(Complaints(now).Except(Complaints(then)));
    }

    [Theory]
    [InlineData("convex")]
    [InlineData("union")]
    [InlineData("outer")]
    [InlineData("subsystems")]
    [InlineData("uncertain")]
    [InlineData("scheduled")]
    [InlineData("floats")]
    [InlineData("unbounded")]
    public void A_fault_in_the_last_piece_is_found(string name)
    {
        var file = JsonNode.Parse(File.ReadAllText(Stored(name + ".export.json")));
        var last = file["set"].AsArray()[^1];
        last["h"] = new JsonArray([.. last["h"].AsArray().GetValues<double>().Select(offset => (JsonNode)(offset + 0.5))]);

        Invc("verify", Stored(name + ".inv"), "--set", Write("set.json", file.ToJsonString())).Exits(1);
    }

    private static string Stored(string name) => Path.Combine(Shelf, name);

    private static IEnumerable<string> NamesEndingIn(string end) =>
        Directory.GetFiles(Shelf, "*" + end).Select(path => Path.GetFileName(path)[..^end.Length]);

    /// <summary>The first release had fewer keys.</summary>
    private static JsonArray Items(JsonNode list) => list?.AsArray() ?? [];

    private static string[] Strings(JsonNode list) => [.. Items(list).GetValues<string>()];

    /// <summary>Per piece, each row of H and G with its offset.</summary>
    private static IEnumerable<double[][]> Rows(JsonNode pieces) =>
        Items(pieces).Select(piece => Items(piece["h"])
            .Select((offset, i) => Items(piece["H"][i]).Concat(Items(piece["G"]?[i])).Append(offset))
            .Select(row => row.Select(number => (double)number).ToArray())
            .ToArray());

    private static double[][] Rows(Plane[] piece) => Array.ConvertAll(piece, row => (double[])[.. row.Normal, row.Offset]);
}
