using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using InvariantDsl.Language;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.Language;

/// <summary>Damages the cases at random. INVARIANT_FUZZ_MODELS sets how many, for a long run.</summary>
public partial class FuzzTests(ITestOutputHelper output)
{
    private static readonly string[] Words =
    [
        .. "( ) [ ] { } , ; : ' + - * / ^ = == <= >= ! && || ... # % . 0 1 2 -1 0,5 1e50 1e-50 1e308 1e-999 40 41 pi".Split(' '),
        .. "and or not in x u w p v x[1] x[1:2] [:,1] abs min max hull sqrt exp log tan eye zeros ones diag np.array".Split(' '),
        .. "system namespace const state input disturbance next der sample ms require avoid assume region solve limit".Split(' '),
        .. "inner outer maximal contractive nullcontrollable rho delta horizon iterations lambda steps seconds".Split(' '),
        .. "let prev norm Inf c2d dlqr lqr inv expm kron blkdiag sum acos np.zeros for @ ** .* ./ .^ .T ~ （ ， ； １".Split(' '),
        "precision", "single", "double", "\nprecision single\n", "sensor", "\nsensor y = ",
        "\n", " ", "\r", "\0", "\uD800", "𝑥", "≤", "\u00A0", "[]", "{}", "()",
    ];

    private static readonly string[] Wrappers =
    [
        "abs(@)", "-@", "(@)'", "[@; @]", "[@ @]", "max(@, 1)", "min(@)", "@^2", "@^0.5", "@[1]", "diag(@)", "0*@", "1e40*@",
        "@/3e40", "sqrt(@)", "exp(@)", "ones(@)", "hull(@)", "[[@, 1], [2, @]]", "array([@,\n@])", "{@, 1}",
        "prev(@)", "prev(@, 2)", "norm(@)", "norm([@; 1])", "norm(@, 1)", "norm(@, Inf)", "inv(@)", "expm(@)", "kron(@, [1 2])",
        "blkdiag(@, 1)", "sum(@)", "dlqr(@, 1, 1, 1)", "lqr(1, @, @, 1)", "np.ones((@, 1))", "@.T", "@**2", "1./@", "atan(@)",
    ];

    private static readonly string[] Pasted =
    [
        """
        const tau = 0.1; const [A, B] = c2d(np.matrix([[0, 1], [-2**2, 0]]), np.array([[0, 1]]).T, tau)
        const [K, ~] = dlqr(A, B, blkdiag(1, 2), 1)
        state x[2]; input u
        let y = inv(kron(2, eye(2))) @ x ./ [1; 2]
        next x = A @ x + B*(prev(u, 2) - K*x)
        require norm(y, Inf) <= 1 and abs(u) <= deg2rad(30) and sum(y .* [1; 3]) <= 2
        avoid norm(x - 1) <= 0.5
        precision single

        """,
    ];

    [Fact]
    public void Any_text_gives_a_well_formed_problem_or_located_errors()
    {
        var count =
            int.Parse(Environment.GetEnvironmentVariable("INVARIANT_FUZZ_MODELS") ?? "1500", CultureInfo.InvariantCulture);
        var files = Directory.GetFiles(Repository.Field("stating"), "*.inv")
            .Concat(Directory.GetFiles(Repository.Field("true"), "*.inv"))
            .Concat(Directory.GetFiles(Repository.Field("uncertain"), "*.inv"))
            .Order(StringComparer.Ordinal);
        var stating = files.Select(File.ReadAllText);
        var seeds = Reading.CaseNames.Select(Repository.CaseText).Concat(stating).Concat(Pasted).Select(Split).ToArray();
        var outcomes = new SortedDictionary<string, int>(StringComparer.Ordinal);
        for (var seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            var text = Damage(seeds, random);
            var bytes = (seed % 50 == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
            bytes[random.Next(bytes.Length)] ^= (byte)(seed % 10 == 0 ? random.Next(256) : 0);
            var defines = seed % 25 == 0 ? new Dictionary<string, string> { ["tau"] = Pick(Words) + Pick(Words) } : null;
            var failure = Record.Exception(() =>
            {
                var model = seed % 2 == 0 ? ModelReader.Read(bytes, defines) : ModelReader.Read(text, defines);
                Check(model);
                var ids = model.Diagnostics.Select(each => each.Rule.Id);
                foreach (var outcome in ids.Append(model.Problem is null ? "invalid" : "valid"))
                {
                    outcomes[outcome] = outcomes.GetValueOrDefault(outcome) + 1;
                }
            });
            Assert.True(failure is null, $"Seed {seed}:\n{text}\n{failure}");

            string Pick(string[] choices) => choices[random.Next(choices.Length)];
        }

        output.WriteLine(string.Join(" ", outcomes));
        Assert.InRange(outcomes["valid"], count / 20, count);
        Assert.InRange(outcomes.Count, 20, 100);
    }

    private static string Damage(string[][] seeds, Random random)
    {
        var pieces = Pick(seeds).SkipWhile(piece => piece[0] == '#').ToList();
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var place = random.Next(pieces.Count);
            var old = pieces[place];
            pieces[place] = random.Next(7) switch
            {
                0 => "",
                1 => Pick(Words),
                2 => old + Pick(Words),
                3 => Pick([.. pieces]),
                4 => old + (old == "\n" ? Pick(string.Concat(Pick(seeds)).Split('\n')) + "\n" : ""),
                _ => old.Any(char.IsLetterOrDigit)
                    ? Pick(Wrappers).Replace("@", old)
                    : old.Replace("<=", Pick([">=", "==", " in "])),
            };
        }

        return string.Concat(pieces);

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
    }

    private static void Check(SystemModel model)
    {
        var lines = model.Text.Split('\n');
        Assert.Equal(model.Problem is null, model.Diagnostics.Any(each => each.Rule.Severity == Severity.Error));
        foreach (var (_, (line, column, length), message) in model.Diagnostics)
        {
            Assert.InRange(line, 1, lines.Length);
            Assert.InRange(column, 1, lines[line - 1].Length + 1);
            Assert.InRange(length, 0, lines[line - 1].Length + 1 - column);
            Assert.DoesNotContain(message, char.IsControl);
        }

        if (model.Problem is not { } problem)
        {
            return;
        }

        Assert.Equal(Reading.Show(problem), Reading.Show(Solving.Read(model.Listing).Problem));
        Assert.Equal(problem.States, model.Signature.States);
        Assert.All(problem.StateBounds, range => Assert.True(range.Low < range.High));
        Assert.All(problem.A, row => Assert.Equal(problem.States.Length, row.Length));
        CheckUnion(problem.Admissible, problem.States.Length + problem.Inputs.Length);
        CheckUnion(problem.Assumed, problem.Disturbances.Length);
    }

    private static void CheckUnion(ExactPolytope[] pieces, int dimension)
    {
        Assert.NotEmpty(pieces);
        Assert.All(pieces, piece => Assert.True(ExactLp.IsFeasible(dimension, piece.Rows, [])));
        Assert.All(pieces.SelectMany(piece => piece.Rows), row => Assert.Equal(dimension, row.Normal.Length));
    }

    private static string[] Split(string text) => [.. Pieces().Matches(text).Select(match => match.Value)];

    [GeneratedRegex(@"#.*|[\w.]+|[<>=]=|.|\n")]
    private static partial Regex Pieces();
}
