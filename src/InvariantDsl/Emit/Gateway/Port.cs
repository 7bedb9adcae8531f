using System.Text.RegularExpressions;
using InvariantDsl.Emit.C;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.Gateway;

/// <summary>A named value for callers: an int, an <see cref="Index"/>, a double, a string, or an array of the last two.</summary>
/// <param name="Name">An identifier in ASCII.</param>
/// <param name="Value">Its value.</param>
/// <param name="Comment">Null where it goes on from the one before.</param>
internal sealed record Constant(string Name, object Value, string? Comment = null);

/// <summary>What a language needs that runs the emitted C: its text, the gateway to it, and its constants.</summary>
/// <param name="model">Without errors.</param>
/// <param name="controller">Proved for it.</param>
/// <param name="fileName">The model's.</param>
/// <param name="exportsGateway">Whether the gateway is called from outside its library.</param>
internal sealed class Port(SystemModel model, Composition controller, string fileName, bool exportsGateway)
{
    private readonly CNames names = CNames.For(model.Signature, fileName);

    private bool HasSensors => controller.Figures.Observer is not null;

    /// <summary>Where the file is from and what is proved, as lines of printable ASCII.</summary>
    public IEnumerable<string> Notice => CEmitter.Notice(model, controller, fileName).Select(CText.Comment);

    /// <summary>Fills each line that is only a comment such as <c>{sources}</c>. What is put in is not searched again.</summary>
    public static string Fill(string code, Dictionary<string, string> parts) =>
        Regex.Replace(code, @"(?m)(^ *[#%] |(?<=\A""""""))\{(?<part>\w+)\}$", match => parts[match.Groups["part"].Value]) + "\n";

    /// <summary>A file of a Runtime folder, as this controller needs it.</summary>
    public string Read(string file)
    {
        (string Name, bool IsOn)[] switches =
            [("HAS_INPUTS", controller.InputCount > 0), ("HAS_SENSORS", HasSensors), ("HAS_EXPORTS", exportsGateway)];
        return new CRuntime([.. switches.Where(each => each.IsOn).Select(each => each.Name)]).Read(file)
            .Replace("x_or_reading", HasSensors ? "reading" : "x");
    }

    /// <summary>The C, in ASCII. Compiling gateway.c takes in all but the further files.</summary>
    public (string Name, string Text)[] Sources(params string[] further)
    {
        var files = CEmitter.Emit(model, controller, fileName, "controller.h");
        string[] fixedFiles = ["gateway.h", "gateway.c", .. further];
        return
        [
            ("controller.h", files.Header),
            ("controller.c", files.Source),
            .. fixedFiles.Select(file => (file, CEmitter.Rename(Read(file), names, []) + "\n")),
        ];
    }

    /// <summary>They have the names of the C, less its prefix.</summary>
    public IEnumerable<Constant> Constants()
    {
        var (signature, problem, figures, real) = (model.Signature, model.Problem!, controller.Figures, controller.Format);
        IEnumerable<Constant> Vector(string what, string start, string[] indices, string[] spelt) =>
        [
            new(start + "_COUNT", spelt.Length, $"{what} is a vector in the model's order and units."),
            new(start + "_NAMES", spelt),
            .. indices.Select((index, i) => new Constant(index.Substring(names.Upper.Length + 1), new Index(i))),
        ];
        Constant[] sensing = figures.Observer is { } observer
            ?
            [
                .. Vector("A reading", "READING", names.Readings, signature.Readings),
                new("SETTLING", observer.Settling, "So many explained readings in a row bring the promise back."),
            ]
            : [];
        return
        [
            .. Vector("A state", "STATE", names.States, signature.States),
            .. Vector("An input", "INPUT", names.Inputs, signature.Inputs),
            .. sensing,
            new("SAMPLE_TIME", problem.SampleTime?.ToDouble() ?? 0, "The seconds between steps, or zero without 'sample'."),
            new("PRECISION", real.IsSingle ? "single" : "double", "Arguments are rounded to this."),
            new("RELAXATION", real.Up(figures.Delta ?? 0), "How far states and inputs may be from allowed ones."),
            .. CEmitter.Vectors(problem, figures, real).Select(vector =>
                new Constant(vector.Name, Array.ConvertAll(vector.Values, real.Nearest), Meaning(vector.Name))),
        ];
    }

    private static string Meaning(string vector) => vector switch
    {
        "margin" => "The margin rho that the method kept on each state.",
        "reach" => "How far from zero the promise reaches along each state.",
        _ => "The most by which the guard's estimate differs from the true state, while the promise holds.",
    };
}
