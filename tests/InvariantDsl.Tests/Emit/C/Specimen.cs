using System.Collections.Concurrent;
using InvariantDsl.Model;
using InvariantDsl.Tests.Quick;

namespace InvariantDsl.Tests.Emit.C;

/// <summary>A small model for each kind of set, solved once.</summary>
internal sealed record Specimen(SystemModel Model, Composition Controller, bool IsSingle)
{
    private const string Chain = """
        state q[3], v[3]
        input a
        next q = q + 0.4*v
        next v = 0.6*v + 0.2*[-2 1 0; 1 -2 1; 0 1 -2]*q + [0.4*a; 0; 0]
        require abs([q; v]) <= 4 and (a == 0 or 0.1 <= abs(a) <= 1)
        solve quick

        """;

    private const string Steered = """
        state x[2]
        input u
        measured speed
        next x = x + 0.2*[speed*x[2]; u - x[2]/speed]
        require abs([x; u]) <= 1
        assume speed in [1, 2]

        """;

    private static readonly ConcurrentDictionary<string, Lazy<Specimen>> Known = new();

    /// <summary>A name that ends in "single" has that precision.</summary>
    public static Specimen Of(string name) => Known.GetOrAdd(name, _ => new(() =>
    {
        var isSingle = name.EndsWith(" single", StringComparison.Ordinal);
        var model = Solving.Read(Text(name.Replace(" single", "")) + (isSingle ? "\nprecision single" : ""));
        var verdict = Compiler.Solve(model);
        Assert.True(verdict.Controller is not null, verdict.Diagnostics.LastOrDefault()?.Message);
        return new(model, verdict.Controller, isSingle);
    })).Value;

    public byte[] Calls(int count) => Replay.Calls(Model.Problem!, Controller, count, IsSingle);

    private static string Text(string name) => name switch
    {
        "intervals" => Repository.CaseText("dead_zone"),
        "obstacles" => Repository.CaseText("rotor_inner_p10"),
        "coupled inputs" => FieldCase.Text("stating/round_limits"),
        "no input" => FieldCase.Text("faults/terminal_set"),
        "reach" => FieldCase.Text("stating/open_gap_gentle"),
        "products" => Steered,
        "products in parts" => Steered + "state y\ninput f\nnext y = y + f\nrequire abs([y; f]) <= 1",
        "parts" => """
            state p[2], v[2]
            input a[2]
            next p = p + 0.5*v
            next v = v + 0.5*a
            require abs(p) <= [5; 3] and abs(v) <= 2 and abs(a) <= 2
            avoid abs(p) <= 1
            solve quick
            """,
        "lifted beside a table" => "state heat\nnext heat = heat/2\nrequire abs(heat) <= 1\n" + Chain,
        "lifted without input" => Chain.Replace("input a", "const a = 0").Replace(" and (a == 0 or 0.1 <= abs(a) <= 1)", ""),
        "weak input" => RandomLiftedModel.Text(30, isSingle: false),
        "everything" => Chain + """
            state y[2]
            input f[2]
            next y = y + [1 1; 1 -1]*f
            require abs(y) <= 1 and abs(f) <= 0.5
            """,
        _ => File.ReadAllText(name),
    };
}
