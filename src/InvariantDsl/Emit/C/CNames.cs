using System.Text.RegularExpressions;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.C;

/// <summary>
/// The C names of a model's API. Whatever the model calls things, they are plain ASCII, distinct, and reserved neither in C nor
/// in C++.
/// </summary>
/// <param name="Prefix">Of the functions and types: <c>cart_pole</c>.</param>
/// <param name="States">The macro for each state's index: <c>CART_POLE_STATE_X2</c>.</param>
/// <param name="Inputs">Likewise.</param>
/// <param name="Readings">Likewise.</param>
internal sealed record CNames(string Prefix, string[] States, string[] Inputs, string[] Readings)
{
    private static readonly string[] Greek =
        ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi "
        + "chi psi omega").Split(' ');

    /// <summary>Of the macros.</summary>
    public string Upper => Prefix.ToUpperInvariant();

    public static CNames For(Signature signature, string fileName)
    {
        var api = ApiNames.For(signature, fileName, null);
        var name = Snake(Ascii(api.Class));

        // float.h has FLT_EPSILON, FLT_EVAL_METHOD and their like.
        var prefix = name.Length == 0 ? "model"
            : char.IsDigit(name[0]) ? "model_" + name
            : Regex.IsMatch(name, @"^(flt|dbl|ldbl|dec)(\d+x?)?(_eval)?$") ? name + "_model"
            : name;
        var upper = prefix.ToUpperInvariant();
        return new(
            prefix, Indices(upper + "_STATE_", api.States), Indices(upper + "_INPUT_", api.Inputs),
            Indices(upper + "_READING_", api.Readings));
    }

    private static string[] Indices(string start, Component[] components)
    {
        var spelt = components.Select(each => Ascii(each.Parameter) is { Length: > 0 } name ? name : "unnamed").ToArray();
        var cased = Array.ConvertAll(spelt, name => Snake(name).ToUpperInvariant());
        HashSet<string> taken = ["COUNT", "NAMES"];
        var indices = new string[spelt.Length];

        // Of p and P, it is P that gets to be called P. Nor does a name that had to change take one that need not.
        int Rank(int i) => components[i].Name == cased[i] ? 0 : components[i].Name == spelt[i] ? 1 : 2;
        foreach (var i in Enumerable.Range(0, spelt.Length).OrderBy(Rank))
        {
            var name = taken.Contains(cased[i]) ? spelt[i] : cased[i];
            for (var number = 2; !taken.Add(name); number++)
            {
                name = $"{cased[i]}_{Literals.Of(number)}";
            }

            indices[i] = start + name;
        }

        return indices;
    }

    /// <summary>C++ reserves every name with two underscores in a row.</summary>
    private static string Ascii(string name) =>
        Regex.Replace(string.Concat(name.TrimStart('@').Select(Ascii)), "_+", "_").Trim('_');

    private static string Ascii(char c) => c switch
    {
        < '\u0080' => c.ToString(),
        >= 'α' and <= 'ω' => $"_{Greek[c - 'α']}_",
        >= 'Α' and <= 'Ω' => $"_{Greek[c - 'Α'].ToUpperInvariant()}_",
        _ => $"_u{(int)c:x4}_",
    };

    private static string Snake(string name) =>
        Regex.Replace(name, "(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_").ToLowerInvariant();
}
