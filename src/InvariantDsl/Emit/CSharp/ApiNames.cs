using System.Text.RegularExpressions;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp;

/// <summary>A scalar of a struct.</summary>
/// <param name="Name">As the model has it: <c>x[2]</c>.</param>
/// <param name="Property">Its property: <c>X2</c>.</param>
/// <param name="Parameter">Its parameter in the constructor: <c>x2</c>.</param>
internal sealed record Component(string Name, string Property, string Parameter);

/// <summary>The C# names of a model's API. Whatever the model calls things, they are valid and distinct.</summary>
/// <param name="Namespace">Null for the global one.</param>
/// <param name="Class">The static class.</param>
/// <param name="States">The members of <c>State</c>.</param>
/// <param name="Inputs">The members of <c>Input</c>.</param>
internal sealed record ApiNames(string? Namespace, string Class, Component[] States, Component[] Inputs)
{
    private static readonly string[] ReservedInStruct =
        ["CopyTo", "Equals", "Finalize", "GetHashCode", "GetType", "Lookup", "MemberwiseClone", "ReferenceEquals", "ToString"];

    /// <summary>A class cannot be named for one of its members, and must not hide the base library.</summary>
    private static readonly string[] ReservedForClass =
    [
        "State", "Input", "SafeSet", "Controller", "Lookup", "StateCount", "InputCount", "MaxIntervalCount", "SampleTime",
        "Method", "Iterations", "Margin", "Epsilon", "Relaxation", "TableBytes", "WorstCaseWork", "System",
    ];

    private static readonly string[] ReservedWithSensors = ["Reading", "ReadingCount", "EstimateError"];

    /// <summary>The type of the API's numbers.</summary>
    public FloatFormat Format { get; init; }

    /// <summary>The members of <c>Reading</c>; none without sensors.</summary>
    public Component[] Readings { get; init; } = [];

    public string FullName => Namespace is null ? Class : Namespace + "." + Class;

    /// <summary>A class called Reach keeps its name, so there the member gives way.</summary>
    public string Reach => Class == "Reach" ? "Reach_" : "Reach";

    public static ApiNames For(Signature signature, string fileName, string? rootNamespace)
    {
        var space = (signature.Namespace ?? rootNamespace ?? "").Split('.').Where(part => part.Length > 0).ToArray();
        var name =
            Identifier(signature.Name is { } given ? Capitalised(given) : Pascal(Path.GetFileNameWithoutExtension(fileName)));
        var isTaken = ReservedForClass.Contains(name) || (signature.Readings.Length > 0 && ReservedWithSensors.Contains(name));
        return new(
            space.Length == 0 ? null : string.Join(".", space.Select(part => Escaped(Identifier(part.TrimStart('@'))))),
            Escaped(isTaken ? name + "Model" : name),
            Components(signature.States, "State"),
            Components(signature.Inputs, "Input"))
        {
            Format = signature.Format,
            Readings = Components(signature.Readings, "Reading"),
        };
    }

    private static Component[] Components(string[] names, string owner)
    {
        var spelt = names.Select(name => Identifier(PastInput(name).Replace("[", "").Replace("]", ""))).ToArray();
        var cased = spelt.Select(name => Identifier(Pascal(name))).ToArray();
        HashSet<string> properties = [owner, .. ReservedInStruct], parameters = [];
        var components = new Component[names.Length];

        // Of p and P, it is P that gets to be called P.
        foreach (var i in Enumerable.Range(0, names.Length).OrderBy(i => names[i] != cased[i]))
        {
            var property = Claim(properties, properties.Contains(cased[i]) ? spelt[i] : cased[i]);
            components[i] = new(names[i], Escaped(property), Escaped(Claim(parameters, spelt[i])));
        }

        return components;
    }

    /// <summary><c>prev_u</c> for <c>prev(u)</c>, and <c>prev2_u</c> for <c>prev(u, 2)</c>.</summary>
    private static string PastInput(string name) => Regex.Replace(name, @"^prev\(([^,]+)(?:, (\d+))?\)$", "prev$2_$1");

    private static string Claim(HashSet<string> taken, string name)
    {
        // C# keeps get_P for the accessor of P.
        name = Regex.IsMatch(name, "^[gs]et_") ? "_" + name : name;
        while (!taken.Add(name))
        {
            name += "_";
        }

        return name;
    }

    private static string Pascal(string text) => string.Concat(Identifier(text).Split('_').Select(Capitalised));

    private static string Capitalised(string word) =>
        word.Length == 0 ? word : char.ToUpperInvariant(word[0]) + word.Substring(1);

    private static string Identifier(string text)
    {
        // C# takes no letter beyond 16 bits, so such a one is named by its number.
        var spelt = Regex.Replace(text, @"[\uD800-\uDBFF][\uDC00-\uDFFF]", pair => $"u{char.ConvertToUtf32(pair.Value, 0):X}");
        var name = string.Concat(spelt.Select(IdentifierPart));
        return name.Length > 0 && Identifiers.CanStart(name[0]) ? name : "_" + name;
    }

    /// <summary>C# has no subscripts.</summary>
    private static char IdentifierPart(char c) =>
        c is >= '₀' and <= '₉' ? (char)(c - '₀' + '0') : Identifiers.CanContinue(c) ? c : '_';

    private static string Escaped(string name) => Identifiers.IsKeyword(name) ? "@" + name : name;
}
