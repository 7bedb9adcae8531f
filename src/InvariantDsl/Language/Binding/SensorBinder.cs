using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads the <c>sensor</c> lines. Only a reading has their names, so a sensor may be called after its state.</summary>
internal sealed class SensorBinder(Evaluator evaluator, Variables variables, DiagnosticBag diagnostics)
{
    private readonly List<(string Name, Affine Value, Location Line)> scalars = [];
    private readonly List<Token> taken = [];
    private readonly List<string> names = [];

    /// <summary>As <see cref="Signature.Readings"/>, with a guess for each line that has an error.</summary>
    public string[] Readings => names is [] ? [] : [.. names.Concat(variables.Measured.Names).Distinct().Take(Limits.Variables)];

    /// <summary>The variables that some sensor depends on.</summary>
    public VariableMask Used => scalars.Aggregate(default(VariableMask), (mask, scalar) => mask | scalar.Value.Mask);

    /// <summary>Null without any.</summary>
    public Sensors? Sensors => scalars is [] ? null : new(
        [.. scalars.Select(scalar => scalar.Name)],
        [.. scalars.Select(scalar => scalar.Value.CoefficientsOf(variables.States.Mask))],
        [.. scalars.Select(scalar => scalar.Value.CoefficientsOf(variables.Disturbances.Mask))],
        [.. scalars.Select(scalar => scalar.Value.Constant)],
        variables.Measured.Count)
    {
        Lines = [.. scalars.Select(scalar => scalar.Line)],
    };

    public void Read(Statement statement)
    {
        if (statement is not Sensing line)
        {
            var declared = ((BrokenStatement)statement).Declared.Take(1).Select(name => name.Text);
            names.AddRange(declared.Where(name => !name.Contains('.')));
        }
        else if (!diagnostics.Attempt(line.Body.Location, () => Add(line)))
        {
            names.Add(line.Name.Text);
        }
    }

    private void Add(Sensing line)
    {
        var name = line.Name.Text;
        var rival = taken.Find(other => other.Text == name)?.Location
            ?? Array.Find(variables.Measured.Members, member => member.Name.Split('[')[0] == name)?.Location;
        taken.Add(line.Name);
        if (rival is { } first)
        {
            throw new ModelError(
                Rules.Duplicate, line.Name.Location, $"The reading has a '{name}' already, from line {first.Line}.");
        }

        var value = evaluator.Evaluate(line.Body, Scope.File);
        if (!value.IsVector || value.Elements is [])
        {
            throw new ModelError(Rules.Shape, null, $"A sensor is a scalar or a column, and this is {value.Shape}.");
        }

        if (scalars.Count + value.Elements.Length is > Limits.States and var count)
        {
            throw Limits.Exceeded($"This makes {DiagnosticText.Count(count, "sensor")}", Limits.States);
        }

        var rows = Array.ConvertAll(value.Elements, Checked);
        for (var i = 0; i < rows.Length; i++)
        {
            names.Add(value.IsScalar ? name : FormattableString.Invariant($"{name}[{i + 1}]"));
            scalars.Add((names[names.Count - 1], rows[i], line.Location));
        }
    }

    private Affine Checked(Piecewise element)
    {
        if (element.Maxima.Length > 0)
        {
            throw new ModelError(
                Rules.NotAffine,
                null,
                "A sensor must be affine in the states and disturbances. Bound the rest by a disturbance.");
        }

        var row = element.Linear;
        if (row.Mask.Overlaps(variables.Inputs.Mask))
        {
            var input = variables.First(row.Mask & variables.Inputs.Mask).Name;
            throw new ModelError(
                Rules.Misplaced,
                null,
                $"A sensor is read before the input '{input}' is chosen. For the last one, write prev({input}).");
        }

        Array.ForEach(row.Coefficients, number => Limits.CheckMagnitude(number, "A coefficient here"));
        Limits.CheckMagnitude(row.Constant, "A constant term here");
        return row.Mask.Overlaps(variables.States.Mask) ? row : throw new ModelError(
            Rules.Misplaced,
            null,
            "This sensor reads no state. For a disturbance that the controller is told, write 'measured'.");
    }
}
