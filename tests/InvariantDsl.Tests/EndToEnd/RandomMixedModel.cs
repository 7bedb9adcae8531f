using System.Globalization;

namespace InvariantDsl.Tests.EndToEnd;

/// <summary>
/// A seeded model that mixes the language's features. It is built around a controller that keeps every state within 1 of zero,
/// at times with little to spare. Unless <see cref="HasKnownController"/>, it is then strained, and may have none.
/// </summary>
internal sealed class RandomMixedModel
{
    private readonly Random random;
    private readonly List<string> lines = [];
    private readonly List<string> states = [];
    private readonly List<(string Name, double Need)> inputs = [];
    private readonly HashSet<string> declared = [];
    private readonly double topGain;
    private bool hasGaps;

    /// <summary>How many more measured values and earlier inputs may be used. Each is a state, and may join groups.</summary>
    private int spareStates;

    public RandomMixedModel(int seed)
    {
        random = new Random(seed);
        HasKnownController = random.Next(3) > 0;
        topGain = Pick(1.1, 2, 9);
        var (method, groups) = (seed % 10) switch
        {
            0 or 5 => ("solve quick", Pick<int[]>([1], [2], [3], [1, 1], [2, 1], [2, 2], [1, 2, 2])),
            1 or 6 => ("solve inner rho = 0.01", Pick<int[]>([1], [1], [2], [2], [1, 1])),
            2 => ("", Pick<int[]>([1], [2], [1, 1], [1, 2, 2])),
            3 => ("solve quick", Pick<int[]>([6], [6, 1])),
            4 => ("solve minimal epsilon = 0.05", Pick<int[]>([2], [1, 2], [2, 2, 1], [1, 1, 1, 1, 1])),
            7 => ("solve inner rho = 0.02", Pick<int[]>([1, 2, 2], [1, 1, 1, 1, 1])),
            8 => (Pick("solve maximal", "solve reach steps = 3"), Pick<int[]>([1], [2])),
            _ => ("solve quick", Pick<int[]>([1], [2], [1, 1])),
        };
        spareStates = groups.Sum() == 1 ? 3 : groups.Sum() == 2 ? 2 : 1;
        var isMinimal = method.Contains("minimal");
        Array.ForEach(groups, size => AddGroup(size, isSteered: !isMinimal && !Chance(0.1)));
        states.ForEach(AddStateLimit);
        AddTies(mayJoinGroups: groups.Length < 3 || method == "solve quick");
        if (method.Contains("reach"))
        {
            lines.AddRange(states.Select(x => $"target abs({x}) <= 1.05"));
        }

        lines.AddRange([method, Pick("", "", "precision single"), Pick("", "", "guard reserve = 0.3", "guard reserve = 0")]);
        if (!HasKnownController && !isMinimal && Chance(0.4))
        {
            lines = [.. lines.Select(line => line.Split(' ') is ["next", var x, ..] ? $"der{line[4..]} - {x}" : line)];
            lines.Add("sample 0.25");
        }
    }

    /// <summary>Its laws stand in comments that start with <c># known</c>.</summary>
    public bool HasKnownController { get; }

    public string Text => string.Concat(lines.Where(line => line != "").Select(line => line + "\n"));

    private static double Up(double value, double step) => Math.Round(Math.Ceiling(value / step) * step, 6);

    private static string Show(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    /// <summary>A chain of stable states, the last of which may be unstable and steered.</summary>
    private void AddGroup(int size, bool isSteered)
    {
        string[] group = [.. Enumerable.Range(states.Count + 1, size).Select(k => $"x{k}")];
        states.AddRange(group);
        lines.Add("state " + string.Join(", ", group));
        for (var i = 0; i < (isSteered ? size - 1 : size); i++)
        {
            var own = Number(0.3, 0.7);
            var pull = size == 1 ? 0 : Pick(-1, 1) * Number(0.1, 0.85 - own);
            var coupling = size == 1 ? "" : Show($" + {pull}*{group[(i + 1) % size]}");
            Line($"next {group[i]} = {own}*{group[i]}{coupling} + {Gust(1 - own - Math.Abs(pull))}");
        }

        if (isSteered)
        {
            AddSteered(group[^1], group[0]);
        }
    }

    /// <summary>The known controller cancels all that it can see, and the disturbance takes up the room that is left.</summary>
    private void AddSteered(string x, string first)
    {
        var (u, own, back) = ($"u{inputs.Count + 1}", Number(0.8, 1.5), Number(-0.3, 0.3));
        var (seen, demand, unseen, room) = (Show($"{own}*{x} + {back}*{first}"), own + Math.Abs(back), "", 1.0);
        if (AddsState(0.15))
        {
            (seen, demand) = ($"{seen} + {Declare("measured", "rate", -0.2, 0.1)}*{x}", demand + 0.2);
        }

        if (AddsState(0.15))
        {
            (seen, demand) = ($"{seen} + {Declare("measured", "load", -0.3, 0.2)}", demand + 0.3);
        }

        if (Chance(0.15))
        {
            (unseen, room) = ($" + {Declare("disturbance", "drift", -0.1, 0.1)}*{x}", room - 0.1);
        }

        // The input's factor is measured, unknown or constant.
        var (kind, constant) = (AddsState(0.4) ? 0 : random.Next(1, 5), Number(0.8, 2));
        var (gain, least, most) = kind switch
        {
            0 => (Declare("measured", "gain", 1, topGain), 1, topGain),
            1 => ("1", 1, 1),
            _ => (Show($"{constant}"), constant, constant),
        };
        var push = kind == 1 ? $"{u}/{Declare("disturbance", "mass", 1, 1.2)}" : $"{gain}*{u}";
        var (echo, step) = (AddsState(0.15) ? 0.25 : 0, !hasGaps && most <= 2 && Chance(0.35) ? Pick(0.25, 0.5) : 0);
        var need = ((demand / least) + (step / 2)) / (1 - (echo / least));
        seen += echo > 0 ? Show($" + {echo}*prev({u})") : "";
        room -= (most * step / 2) + (kind == 1 ? need / 6 : 0);

        inputs.Add((u, need));
        Line($"input {u}\nnext {x} = {seen}{unseen} + {push} + {Gust(room)}");
        Line($"# known {u} = {(step > 0 ? Show($"{step}*round(-({seen})/{gain}/{step})") : $"-({seen})/{gain}")}");
        AddInputLimits(u, x, need, step);
        if (kind == 0 && Chance(0.5))
        {
            var from = Up(1 + ((topGain - 1) * Number(0.2, 0.6)), 1 / 16.0);
            Line($"require gain <= {from} or abs({u}) <= {Allowance(((demand + (echo * need)) / from) + (step / 2))}");
        }
    }

    /// <summary>Bounds and levels are floats, as an earlier or fixed input stands for its nearest one.</summary>
    private void AddInputLimits(string u, string x, double need, double step)
    {
        var bound = Up(Allowance(need), Math.Max(step, 1 / 16.0));
        var levels = Enumerable.Range(0, (int)(4 * bound) + 1).Select(k => Show($"{(k / 2.0) - bound}"));
        hasGaps |= step > 0;
        lines.Add(step switch
        {
            0.5 => $"require {u} in {{{string.Join(", ", levels)}}}",
            0.25 => Show($"require {u} == 0 or abs({u}) in [0.25, {bound}]"),
            _ => Chance(0.1) ? "" : Show($"require abs({u}) <= {bound}"),
        });
        lines.Add(random.Next(8) switch
        {
            0 when AddsState(1) => Show($"require abs({u} - prev({u})) <= {Allowance(2 * need)}"),
            1 => Show($"require abs({u} + 0.2*{x}) <= {Allowance(need + 0.2)}"),
            2 => Show($"require {x} <= {Beyond()} or abs({u}) <= {bound / 2}"),
            _ => "",
        });
    }

    private void AddStateLimit(string x) =>
        lines.Add(random.Next(12) switch
        {
            0 => "",
            1 => Show($"require {x} <= {Number(1.01, 4)}"),
            < 5 => Show($"require abs({x}) <= {Number(1, 1.1)}"),
            _ => Show($"require {x} in [{-Number(1.01, 4)}, {Number(1.01, 4)}]"),
        });

    /// <summary>Obstacles, and whatever else may keep the compiler from splitting the model.</summary>
    private void AddTies(bool mayJoinGroups)
    {
        var (x, y) = (Pick([.. states]), Pick([.. states]));
        y = mayJoinGroups ? y : x;
        lines.Add(random.Next(8) switch
        {
            0 => Show($"avoid {x} >= {Beyond()} and {y} >= {Number(-1, 1)}"),
            1 when Beyond() is var near => Show($"avoid {x} in [{near}, {near} + 0.2] and abs({y} - 0.3*{x}) <= 1"),
            2 or 3 when declared.Contains("gain") => Show($"require {x} <= gain + {Beyond()} - 1"),
            4 when declared.Contains("load") => Show($"require load <= 0.125 or {x} <= {Beyond()}"),
            _ => "",
        });
        if (mayJoinGroups && inputs is [var one, var other, ..] && Chance(0.25))
        {
            Line($"require abs({one.Name}) + abs({other.Name}) <= {Allowance(one.Need + other.Need)}");
        }

        if (declared.IsSupersetOf(["w1", "w2"]) && Chance(0.3))
        {
            lines.Add("assume w1 == w2");
        }
        else if (declared.Contains("w1") && inputs.Count > 0 && Chance(0.2))
        {
            lines.Add("assume abs(w1) >= 0.5");
        }
    }

    /// <summary>Groups often share a disturbance.</summary>
    private string Gust(double room)
    {
        var share = HasKnownController ? Pick(0.3, 0.6, 0.9, 0.97) : Number(0.2, 1.3);
        var name = random.Next(4) switch
        {
            0 => Declare("disturbance", "w3", 0, 1),
            var k => Declare("disturbance", k == 1 ? "w2" : "w1", -1, 1),
        };
        return Show($"{Math.Floor(1000 * share * room) / 1000}*{name}");
    }

    private string Declare(string keyword, string name, double low, double high)
    {
        if (declared.Add(name))
        {
            Line($"{keyword} {name}\nassume {name} in [{low}, {high}]");
        }

        return name;
    }

    private double Allowance(double need) => Up(need * (HasKnownController ? Pick(1.01, 1.1, 2) : Number(0.5, 1.5)), 0.001);

    /// <summary>A place that the known controller never comes to.</summary>
    private double Beyond() => Number(HasKnownController ? 1.01 : 0.5, 1.6);

    private void Line(FormattableString text) => lines.AddRange(Show(text).Split('\n'));

    private bool AddsState(double share) => Chance(share) && spareStates-- > 0;

    private bool Chance(double share) => random.NextDouble() < share;

    private double Number(double low, double high) => Math.Round(low + ((high - low) * random.NextDouble()), 2) + 0.0;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
