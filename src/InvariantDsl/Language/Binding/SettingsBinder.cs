using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads a <c>solve</c>, <c>limit</c>, <c>guard</c> or <c>precision</c> line. Each option fails alone.</summary>
internal sealed class SettingsBinder(Settings line, Evaluator evaluator, DiagnosticBag diagnostics, Quota quota)
{
    public static readonly string[] Methods =
        ["inner", "outer", "maximal", "contractive", "nullcontrollable", "quick", "minimal", "reach"];

    private bool hasErrors;

    /// <summary>The options of a method, of <c>limit</c> or of <c>guard</c>.</summary>
    public static string[] OptionsOf(string word) => word switch
    {
        "limit" => ["seconds", "iterations"],
        "guard" => ["reserve", "easing"],
        "inner" => ["rho"],
        "outer" => ["epsilon", "delta", "iterations", "horizon"],
        "contractive" => ["lambda", "accept"],
        "nullcontrollable" => ["steps"],
        "minimal" => ["epsilon"],
        "reach" => ["steps", "rho"],
        _ => [],
    };

    public WorkLimit Limit()
    {
        CheckKeys("limit");
        var limit = new WorkLimit();
        var seconds = Number(
            "seconds",
            value => value.Sign > 0 && value <= Limits.Seconds,
            $"above 0 and at most {DiagnosticText.Number(Limits.Seconds)}");
        return new(seconds?.RoundUp() ?? limit.Seconds, Count("iterations") ?? limit.Iterations);
    }

    /// <param name="isContinuous">Whether the model has <c>der</c> lines.</param>
    /// <param name="sampleTime">Null in a discrete model, and where the dynamics have errors.</param>
    public GuardSettings Guard(bool isContinuous, Rational? sampleTime)
    {
        CheckKeys("guard");
        var reserve = Number("reserve", value => value.Sign >= 0 && value < 1 && value.ToDouble() < 1, "at least 0 and below 1");
        var easing = Number("easing", value => value.Sign >= 0, "at least 0");
        if (UnitOf("reserve") is { } stray)
        {
            Report(Rules.BadOption, stray.Location, "'reserve' is a share of the way to the set's middle, and takes no unit.");
        }

        var unit = UnitOf("easing");
        if (unit is not null && !isContinuous)
        {
            Report(Rules.BadOption, unit.Location, "In a 'next' model, 'easing' is a number of steps, and takes no unit.");
        }

        var steps = isContinuous ? easing / TimeUnits.PerSecond(unit) / sampleTime : easing;
        return new(reserve?.ToDouble() ?? new GuardSettings().Reserve, steps?.ToDouble());

        Token? UnitOf(string key) => Array.Find(line.Options, option => option.Key.IsWord(key))?.Unit;
    }

    public FloatFormat Format() =>
        line.Method!.IsWord("single") ? FloatFormat.Floats
        : line.Method.IsWord("double") ? default
        : throw new ModelError(
            Rules.BadOption,
            line.Method.Location,
            $"There is no precision '{line.Method.Text}'.{Offer(line.Method, ["single", "double"])}");

    /// <param name="variables">Null where a declaration has an error, so that their numbers are unknown.</param>
    public Method Method(Variables? variables) => Array.Find(Methods, line.Method!.IsWord) switch
    {
        "inner" => Inner(variables),
        "outer" => Outer(variables),
        "maximal" => WithoutOptions(new MaximalMethod()),
        "quick" => WithoutOptions(new QuickMethod()),
        "contractive" => Contractive(),
        "nullcontrollable" => NullControllable(variables),
        "minimal" => Minimal(variables),
        "reach" => Reach(variables),
        _ => throw new ModelError(
            Rules.BadOption, line.Method.Location, $"There is no method '{line.Method.Text}'.{Offer(line.Method, Methods)}"),
    };

    private InnerMethod Inner(Variables? variables)
    {
        CheckKeys("inner");
        return new(Rho(variables));
    }

    private Rational[]? Rho(Variables? variables) =>
        PerState("rho", variables, rho =>
            Array.Exists(rho, each => each.Sign < 0) ? "'rho' is a margin, so it cannot be negative."
            : Array.TrueForAll(rho, each => each.IsZero)
                ? "'rho' must be above zero for some state. For the least margin, use 'solve maximal'."
            : null);

    private MinimalMethod Minimal(Variables? variables)
    {
        CheckKeys("minimal");
        return new(PerState("epsilon", variables, epsilon =>
            Array.Exists(epsilon, each => each.Sign <= 0) ? "'epsilon' must be above zero for every state." : null));
    }

    /// <summary>Its target is yet to be filled in.</summary>
    private ReachMethod Reach(Variables? variables)
    {
        CheckKeys("reach");
        var steps = Count("steps", least: 0);
        Demand(steps.HasValue, "'solve reach' needs a number of steps, as in 'steps = 10'.");
        return new(steps ?? 0, new AllOf([]), []) { Rho = Rho(variables) };
    }

    /// <summary>A scalar, or a value per state. The measured values may be left out, and then have zero.</summary>
    private Rational[]? PerState(string key, Variables? variables, Func<Rational[], string?> fault)
    {
        Rational[]? result = null;
        Read(key, expression =>
        {
            var value = evaluator.Constant(expression, $"'{key}'");
            var all = variables?.States.Count is > 0 and var count ? count : value.Elements.Length;
            var given = value.IsScalar || value.Elements.Length == all ? all : all - variables!.Measured.Count;
            if (!value.IsScalar && value.AsColumn(given, quota) is null)
            {
                throw new ModelError(
                    Rules.Shape,
                    null,
                    $"'{key}' must be a scalar or {DiagnosticText.Count(given, "value")}, one per state, not {value.Shape}.");
            }

            Rational[] values = [.. Enumerable.Range(0, given).Select(i => value.Number(value.IsScalar ? 0 : i))];
            Array.ForEach(fault(values) is { } message ? throw Error(message) : values, each => CheckRange(each, key));
            result = [.. values, .. new Rational[all - given]];
        });
        return result;
    }

    private OuterMethod Outer(Variables? variables)
    {
        CheckKeys("outer");
        var epsilon = Number("epsilon", value => value.Sign > 0, "above zero");
        var delta = Number("delta", value => value.Sign > 0, "above zero");
        var iterations = Count("iterations");
        var horizon = Count("horizon") ?? variables?.States.Count ?? 1;
        Demand(
            line.Options.Count(option => !option.Key.IsWord("horizon")) == 1,
            "'solve outer' takes exactly one of 'epsilon', 'delta' and 'iterations'.");
        Demand(!(iterations < horizon), $"'iterations' must be at least the horizon, which is {horizon}.");
        Demand(variables?.Inputs.Count != 0, "'solve outer' needs an input to steer with. Use 'solve inner' or 'solve maximal'.");
        return new(epsilon, delta, iterations, horizon);
    }

    private Method WithoutOptions(Method method)
    {
        CheckKeys(method.Name);
        return method;
    }

    private ContractiveMethod Contractive()
    {
        CheckKeys("contractive");
        var lambda = Number("lambda", value => value.Sign > 0 && value < 1, "between 0 and 1");
        var accept = Number("accept", value => value > (lambda ?? 0) && value <= 1, "above 'lambda' and at most 1");
        Demand(lambda.HasValue, "'solve contractive' needs its factor, as in 'lambda = 0.9'.");
        return new(lambda ?? 0, accept ?? ((lambda ?? 0) + 1) / 2);
    }

    private NullControllableMethod NullControllable(Variables? variables)
    {
        CheckKeys("nullcontrollable");
        var steps = Count("steps");
        Demand(steps.HasValue, "'solve nullcontrollable' needs a number of steps, as in 'steps = 4'.");
        Demand(
            !(variables?.Disturbances.Count > 0),
            "'solve nullcontrollable' allows no disturbance, which would keep the state off the origin. Use 'solve inner'.");
        return new(steps ?? 0);
    }

    private void CheckKeys(string word)
    {
        var (statement, keys) = (word is "limit" or "guard" ? word : "solve " + word, OptionsOf(word));
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var key in line.Options.Select(option => option.Key))
        {
            if (!Array.Exists(keys, key.IsWord))
            {
                Report(Rules.BadOption, key.Location, $"'{statement}' has no option '{key.Text}'.{Offer(key, keys)}");
            }
            else if (!seen.Add(key.Text))
            {
                Report(Rules.Duplicate, key.Location, $"'{key.Text}' is given twice.");
            }
        }
    }

    private Rational? Number(string key, Func<Rational, bool> isAllowed, string allowed)
    {
        Rational? result = null;
        Read(key, expression =>
        {
            var value = Functions.Scalar(evaluator.Constant(expression, $"'{key}'"), $"'{key}'", expression.Location);
            CheckRange(isAllowed(value)
                ? value : throw Error($"'{key}' must be {allowed}, not {DiagnosticText.Number(value)}."), key);
            result = value;
        });
        return result;
    }

    private int? Count(string key, int least = 1)
    {
        int? result = null;
        var what = $"'{key}'";
        Read(key, expression => result = Functions.WholeNumber(
            evaluator.Constant(expression, what), least, Limits.Iterations, what, Rules.BadOption, expression.Location));
        return result;
    }

    private void Read(string key, Action<Expression> read)
    {
        if (Array.Find(line.Options, option => option.Key.IsWord(key)) is { Value: var value })
        {
            hasErrors |= !diagnostics.Attempt(value.Location, () => read(value));
        }
    }

    /// <summary>A check of the line as a whole, which would mislead while an option is wrong.</summary>
    private void Demand(bool holds, string message)
    {
        if (!holds && !hasErrors)
        {
            Report(Rules.BadOption, line.Location, message);
        }
    }

    private void Report(Rule rule, Location location, string message)
    {
        hasErrors = true;
        diagnostics.Report(rule, location, message);
    }

    private static void CheckRange(Rational value, string key)
    {
        Limits.CheckMagnitude(value, $"'{key}'");
        if (!value.IsZero && value * Limits.Magnitude * Limits.Magnitude < 1)
        {
            throw new ModelError(
                Rules.NumberRange, null, $"'{key}' is below 1e-{2 * Limits.MagnitudeExponent}, too small to compute with.");
        }
    }

    private static string Offer(Token word, string[] choices) =>
        DiagnosticText.Suggestion(word.Text, choices) is { Length: > 0 } suggestion ? suggestion
        : choices.Length == 0 ? " It takes none."
        : $" Use {DiagnosticText.Choice(choices)}.";

    private static ModelError Error(string message) => new(Rules.BadOption, null, message);
}
