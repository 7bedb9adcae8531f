using System.CommandLine;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Cli.Simulation;
using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

/// <summary>The options that make a flight depart from the model.</summary>
internal static class RealityOptions
{
    public static readonly NamedValues Noise = new(
        "--noise",
        "The most by which each reading of a state is off, or a percentage of every half range."
    )
    {
        HelpName = "name=value,...|percent%",
    };

    public static readonly Option<string[]> Plant = new("--plant")
    {
        Description = "Overrides a const in the plant that is flown, but not in the controller. May be repeated.",
        HelpName = "name=value",
    };

    /// <param name="parsed">The call.</param>
    /// <param name="job">Its model.</param>
    /// <param name="usualNoise">The share of each half range where the call gives no noise.</param>
    public static Reality Read(ParseResult parsed, Job job, double usualNoise = 0)
    {
        var changes = ModelCommand.Constants(parsed, Plant);
        return new(
            changes.Count == 0 ? job.Problem : Changed(job, changes),
            ReadNoise(parsed, job.Problem, usualNoise),
            [.. changes.Select(change => $"{change.Key} = {change.Value}")]);
    }

    private static double[] ReadNoise(ParseResult parsed, Problem problem, double usual)
    {
        var noise = parsed.GetValue(Noise) switch
        {
            null or [] => Reality.NoiseOf(problem, problem.Sensors is null ? usual : 0),
            _ when problem.Sensors is not null => throw ToolException.BadCall(
                "A model with sensors states their noise. To fly more of it, make its size a const and change that by --plant."),
            [[.. var number, '%']] when DisplayText.Number(number) is { } percent => Reality.NoiseOf(problem, percent / 100),
            _ => Array.ConvertAll(Noise.Some(parsed, problem.States, "state"), size => size ?? 0),
        };
        return Array.Exists(noise, size => size < 0) ? throw ToolException.BadCall("--noise cannot be negative.") : noise;
    }

    private static Problem Changed(Job job, Dictionary<string, string> changes)
    {
        var constants = job.File.Defines.Where(each => !changes.ContainsKey(each.Key)).Concat(changes).ToDictionary();
        var model = ModelReader.Read(job.File.Bytes, constants, job.Host.Cancellation);
        if (model.Problem is not { } read)
        {
            job.Show([.. model.Diagnostics.Where(diagnostic => diagnostic.Rule.Severity == Severity.Error)]);
            throw ToolException.BadCall("With the constants of --plant, the model has errors.");
        }

        var (stated, plant) = (job.Problem, View.Of(read));
        return plant.States.SequenceEqual(stated.States) && plant.Inputs.SequenceEqual(stated.Inputs)
            && plant.Disturbances.SequenceEqual(stated.Disturbances)
            && model.Signature.Readings.SequenceEqual(job.File.Model.Signature.Readings)
            ? plant
            : throw ToolException.BadCall("--plant must leave the model's variables and sensors as they are.");
    }
}
