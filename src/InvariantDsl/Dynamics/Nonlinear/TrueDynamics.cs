using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Gives a true plant the affine problem that stands for it. Whatever controller is proved for that problem, with its tables
/// within <see cref="Problem.Enclosed"/>, keeps its promise on the equations as written.
/// </summary>
internal sealed class TrueDynamics
{
    private readonly Problem stated;

    /// <summary>Within the fitting's ranges.</summary>
    private readonly TruePlant plant;
    private readonly Quota quota;
    private readonly Tape tape;
    private readonly Pieces pieces;
    private readonly AssumedSignals disturbances;
    private readonly int[] results;

    /// <summary>The limits on states that the fitting adds.</summary>
    private readonly HalfSpace[] narrowed;

    private TrueDynamics(TruePlant whole, Fitting fitting, Quota quota)
    {
        (stated, this.quota, tape) = (whole.Limits, quota, new Tape(quota));
        var (n, m, given, own) = (stated.States.Length, stated.Inputs.Length, fitting.Ranges.Exact(), whole.Ranges());
        Interval[] ranges = [.. own.Select((range, j) => range.IsBounded ? range.NarrowedTo(given[j]) : range)];
        Rational[][] rows =
        [
            .. Enumerable.Range(0, n + m)
                .Select(j => Enumerable.Range(0, n + m).Select(k => (Rational)(k == j ? 1 : 0)).ToArray()),
            .. whole.InputSums().Select(sum => new Rational[n].Concat(sum).ToArray()),
        ];
        var sides = (
            from j in Enumerable.Range(0, own.Length)
            from sign in new[] { 1, -1 }
            where ranges[j].Upper(sign) != own[j].Upper(sign)
            select (IsOnState: j < n, Row: new HalfSpace([.. rows[j].Select(a => sign * a)], ranges[j].Upper(sign)!.Value)))
            .ToLookup(side => side.IsOnState, side => side.Row);
        narrowed = [.. sides[true].Select(side => side with { Normal = [.. side.Normal.Take(n)] })];
        var admissible = Array.ConvertAll(stated.Admissible, piece => piece with { Rows = [.. piece.Rows, .. sides[false]] });
        plant = whole with { Limits = stated with { StateBounds = [.. ranges.Take(n)], Admissible = admissible } };
        (pieces, disturbances, results) = (new Pieces(plant.Limits, quota), new AssumedSignals(plant), tape.Load(plant));
    }

    /// <summary>The problem that a controller with these figures is meant for.</summary>
    public static Problem Fitted(Problem read, MethodFigures figures, CancellationToken cancellation = default) =>
        read.TruePlant is { } plant && figures.Fitting is { } fitting ? Enclose(plant, fitting, cancellation) : read;

    /// <exception cref="ModelError">The plant cannot be enclosed so.</exception>
    public static Problem Enclose(TruePlant plant, Fitting fitting, CancellationToken cancellation)
    {
        try
        {
            var quota = new Quota(Limits.EnclosingWork, cancellation)
            {
                Refusal = "Enclosing the equations takes more work than the limit allows. Use fewer nonlinear terms or switches.",
            };
            return new TrueDynamics(plant, fitting, quota).Build(fitting) with { TruePlant = plant };
        }
        catch (UndefinedCurveException undefined)
        {
            throw Faults.Undefined(plant, undefined);
        }
    }

    private Problem Build(Fitting fitting)
    {
        var modes = new Modes(plant, tape, pieces).Of(results, fitting);
        modes = Array.ConvertAll(modes, mode => WithRows(mode, row => row));
        modes = Array.FindAll(modes, mode => mode.Admissible.Length > 0) is [_, ..] kept ? kept : throw Faults.NoInput(plant);
        var rests = Array.ConvertAll(modes, mode =>
            Array.ConvertAll(mode.Branches, branch => new Rests(plant, tape, branch, quota)));
        EnclosedStep[][] steps = [.. modes.Zip(rests, Steps)];
        var (safe, first) = (plant.Limits.SafeStates, default(Formula));
        if (plant.IsAlways)
        {
            (safe, first) = new Instants(plant, [.. steps.SelectMany(own => own)]).SafeStates();
            modes = [.. modes.Zip(steps, (mode, own) => WithRows(mode, row => Always(row, own)))];
            var left = Indices.Where(modes.Length, k => modes[k].Admissible.Length > 0);
            (modes, steps) = left is [] ? throw Faults.NoInput(plant) : (left.Pick(modes), left.Pick(steps));
        }

        safe = new AllOf([.. safe.Conjuncts(), .. narrowed]);
        ExactPolytope[] admissible = [.. modes.SelectMany(mode => mode.Admissible)];
        var limits = plant.Limits with
        {
            SafeStates = safe,
            Arrival = first is { IsConvex: false } && stated.StateBounds.All(range => range.IsBounded)
                ? new Arrival(safe, new AllOf([.. first.Conjuncts(), .. narrowed]))
                : null,
            Admissible = admissible,
            Enclosed = Enclosed([.. rests.SelectMany(own => own).SelectMany(branch => branch.Variables)], admissible),
        };
        var columns =
            new StepColumns(plant, disturbances, Array.ConvertAll(steps, own => Array.ConvertAll(own, each => each.Step)));
        return steps is [[var only]] ? columns.Certain(limits, only.Step) : columns.Switched(limits, Nominal());
    }

    private EnclosedStep[] Steps(PlantMode mode, Rests[] branches)
    {
        var (starts, known) = (pieces.Starts(mode.Admissible), new Dictionary<string, Bracket>());
        Bracket Sum(Rational[] row) => string.Join(" ", row) is var key && known.TryGetValue(key, out var range)
            ? range
            : known[key] = pieces.Sum(row, mode.Admissible);
        return Array.ConvertAll(branches, branch => new EnclosedStep(plant, branch, starts, Sum, disturbances, quota));
    }

    /// <summary>The model's own rows must hold throughout a step. Those that only choose a mode need not.</summary>
    private HalfSpace Always(HalfSpace row, EnclosedStep[] steps) =>
        row.Normal.Take(results.Length).Any(a => !a.IsZero) && stated.Admissible.Any(piece => piece.Rows.Contains(row))
            ? new Instants(plant, steps).DrawnIn(row, isKeptAtEnd: false)
            : row;

    /// <summary>Without the pieces that are then empty within the ranges.</summary>
    private PlantMode WithRows(PlantMode mode, Func<HalfSpace, HalfSpace> change) => mode with
    {
        Admissible = [.. mode.Admissible.Select(piece => pieces.Of([.. piece.Rows.Select(change)])).OfType<ExactPolytope>()],
    };

    /// <summary>
    /// The states whose ranges the bounds depend on: those in nonlinear terms, those that limit other variables, and for a
    /// continuous plant all that move any of these.
    /// </summary>
    private Interval[] Enclosed(int[] variables, ExactPolytope[] admissible)
    {
        var ties = admissible.SelectMany(piece => piece.Rows).Where(row => row.IsSlanted && variables.Length > 0).ToList();
        var states = new HashSet<int>(
            Indices.Where(results.Length, j => variables.Contains(j) || ties.Exists(row => !row.Normal[j].IsZero)));
        for (var count = 0; plant.Limits.SampleTime is not null && count < states.Count;)
        {
            count = states.Count;
            states.UnionWith(tape.VariablesOf([.. states.Select(j => results[j])]).Where(j => j < results.Length));
        }

        return [.. pieces.Domain.Select((range, j) => states.Contains(j) ? range : Interval.All)];
    }

    /// <summary>
    /// One affine step for all modes, by which the search takes its scales and the guard steers; null where none fits.
    /// </summary>
    private Rational[][]? Nominal()
    {
        var rests = new Rests(plant, tape, results, quota);
        Bracket[] box = [.. pieces.Ranges.Concat(disturbances.Ranges).Select(Bracket.Of), 1];
        Bracket Sum(Rational[] row) => Bracket.Dot(Array.ConvertAll(row, Bracket.Of), box);
        try
        {
            return rests.Variables.All(j => box[j].Size < 1e60)
                ? OneStep.Of(plant.Limits.SampleTime, plant.Sources, rests.Over(box, Sum, isSure: false), quota)
                : null;
        }
        catch (UndefinedCurveException)
        {
            return null;
        }
    }
}
