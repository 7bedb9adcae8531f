using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>
/// Gives statements their meaning. It goes on after an error, and keeps quiet about what merely follows from one.
/// </summary>
internal sealed class ModelBinder
{
    private readonly Statement[] statements;
    private readonly DiagnosticBag diagnostics;
    private readonly Quota quota;
    private readonly SymbolTable symbols;
    private readonly Arithmetic arithmetic;
    private readonly Evaluator evaluator;
    private readonly Variables variables;
    private readonly SensorBinder sensors;
    private readonly bool knowsVariables;
    private readonly Statement? solve;

    /// <summary>Whether some line has no keyword, and so may have been meant as any statement.</summary>
    private readonly bool mayLackLines;

    /// <summary>Reads the declarations, which is all that the signature needs.</summary>
    public ModelBinder(
        Statement[] statements, IReadOnlyDictionary<string, string>? defines, DiagnosticBag diagnostics, Quota quota)
    {
        (this.statements, this.diagnostics, this.quota) = (statements, diagnostics, quota);
        symbols = new(diagnostics);
        arithmetic = new(quota);
        evaluator = new(symbols, arithmetic, diagnostics, quota);
        mayLackLines = All(Keyword.Unknown).Length > 0;
        solve = Single(Keyword.Solve);

        symbols.Declare(statements);
        Array.ForEach(statements, symbols.Resolve);
        var constants = new ConstantBinder(symbols, evaluator, diagnostics);
        if (defines is not null)
        {
            constants.Override(defines);
        }

        constants.Evaluate();

        var declarations = new VariableBinder(statements, symbols, evaluator, diagnostics, quota);
        variables = Adopt(declarations.Bind([]));
        var named = new NamedExpressions(symbols, evaluator, diagnostics);
        var pastInputs = named.FindPastInputs(statements, variables, new(symbols, evaluator, arithmetic, quota));
        variables = pastInputs.Length == 0 ? variables : Adopt(declarations.Bind(pastInputs));
        evaluator.History.Settle(variables, pastInputs);
        named.Evaluate();
        sensors = new(evaluator, variables, diagnostics);
        Array.ForEach(All(Keyword.Sensor), sensors.Read);
        knowsVariables = declarations.IsComplete && !mayLackLines;
        Signature = new(
            (Single(Keyword.System) as Naming)?.Name.Text,
            (Single(Keyword.Namespace) as Naming)?.Name.Text,
            declarations.Names(Keyword.State, variables.States, Limits.States),
            declarations.Names(Keyword.Input, variables.Inputs, Limits.Inputs))
        {
            Format = BindFormat(),
            Readings = sensors.Readings,
        };
    }

    public Signature Signature { get; }

    public SymbolTable Symbols => symbols;

    public Variables Variables => variables;

    /// <summary>Known once <see cref="BindLimits"/> has run.</summary>
    public GuardSettings Guard { get; private set; } = new();

    /// <summary>Likewise.</summary>
    public bool HasRoundSets { get; private set; }

    /// <summary>Likewise.</summary>
    public (Formula Limit, int Line)[] LimitLines { get; private set; } = [];

    public Location MethodLocation => solve?.Location ?? Location.Start;

    public Location PrecisionLocation => All(Keyword.Precision).FirstOrDefault()?.Location ?? Location.Start;

    public Location StartLocation => All(Keyword.Start).LastOrDefault()?.Location ?? Location.Start;

    /// <summary>Null where they have errors.</summary>
    public Equations? BindEquations()
    {
        if (knowsVariables && variables.States.Count == 0)
        {
            diagnostics.Report(Rules.Dynamics, Location.Start, "The model has no state. Declare one, as in 'state x'.");
        }

        var equations = new DynamicsBinder(evaluator, arithmetic, variables, diagnostics, quota)
            .Bind(All(Keyword.Next, Keyword.Der), Single(Keyword.Sample), mayLackLines);
        var always = Single(Keyword.Guarantee)?.Location;
        if (always is { } line && equations is { SampleTime: null })
        {
            diagnostics.Report(
                Rules.Misplaced, line, "'guarantee always' needs 'der' lines: a 'next' model has no time between its steps.");
        }

        return equations is null ? null : equations with { Always = always };
    }

    /// <summary>The rest of the model, as a problem that lacks its matrices; null where the model has any error.</summary>
    public Problem? BindLimits(Equations? equations)
    {
        var method = Setting<Method>(solve, line => line.Method(knowsVariables ? variables : null))
            ?? new InnerMethod(null) { IsImplied = true };
        var limit = Setting(Single(Keyword.Limit), line => line.Limit()) ?? new WorkLimit();
        var isContinuous = All(Keyword.Der).Length > 0 || All(Keyword.Next).Length == 0;
        Guard = Setting(Single(Keyword.Guard), line => line.Guard(isContinuous, equations?.SampleTime)) ?? Guard;

        var constraints = new List<Constraint>();
        var targets = new List<Constraint>();
        var sets = BindConstraints(constraints, targets);
        var stateBounds = Attempt(All(Keyword.Require, Keyword.Avoid), sets.StateBounds);
        var admissible = Attempt(All(Keyword.Require, Keyword.Avoid), () => sets.Admissible(stateBounds));
        var assumed = Attempt(All(Keyword.Assume), sets.Assumed);
        method = WithTarget(method, stateBounds is null ? null : sets, targets);
        var start = All(Keyword.Start) is [_, ..] starts ? Attempt(starts, () => BindStart(starts, constraints, method)) : null;
        if (equations is not null && Unfit(equations, method) is { } fault)
        {
            diagnostics.Report(
                Rules.BadOption,
                MethodLocation,
                $"'solve {method.Name}' {fault}. Use 'solve inner' or 'solve quick', which take that.");
        }

        if (!diagnostics.HasErrors && variables.Inputs.Count == 0 && All(Keyword.Sensor) is [var sensor, ..])
        {
            diagnostics.Report(Rules.Misplaced, sensor.Location, "A model without inputs has no guard that could read a sensor.");
        }

        LimitLines = diagnostics.HasErrors ? [] : Attempt(All(Keyword.Require, Keyword.Avoid), sets.LimitLines) ?? [];
        if (diagnostics.HasErrors)
        {
            return null;
        }

        IdleDeclarations.Report(
            symbols, equations!, sensors.Used, All(Keyword.Sample).FirstOrDefault(), constraints, diagnostics);
        quota.Optionally(spare => new IdleConstraints(constraints, variables, diagnostics, spare).Report());
        return new Problem
        {
            States = variables.States.Names,
            Inputs = variables.Inputs.Names,
            Disturbances = variables.Disturbances.Names,
            A = [],
            B = [],
            E = [],
            Drift = [],
            SafeStates = sets.SafeStates!,
            StateBounds = stateBounds!,
            Admissible = admissible!,
            Assumed = assumed!,
            Method = method,
            Start = start,
            Sensors = sensors.Sensors,
            Limit = limit,
            Format = Signature.Format,
        };
    }

    /// <summary>What a method promises beyond invariance is not true of a plant that is only enclosed.</summary>
    private string? Unfit(Equations equations, Method method) =>
        method is not (InnerMethod or QuickMethod) && All(Keyword.Sensor) is [var sensor, ..]
            ? $"promises more of the state than an estimate can show, and line {sensor.Location.Line} has a sensor"
        : method is not (OuterMethod or NullControllableMethod or MinimalMethod or MaximalMethod) ? null
        : equations.Nonlinear is not null ? "needs affine equations, and these are nonlinear or switched"
        : equations.Always is { } always ? $"speaks of the samples alone, and line {always.Line} asks for every instant"
        : equations.AreCertain || method is MaximalMethod ? null
        : $"needs certain matrices, and on line {equations.TermLocations[1].Line} an uncertain value multiplies or divides";

    private FloatFormat BindFormat()
    {
        FloatFormat format = default;
        if (Single(Keyword.Precision) is Settings line)
        {
            diagnostics.Attempt(line.Location, () => format = new SettingsBinder(line, evaluator, diagnostics, quota).Format());
        }

        return format;
    }

    private Variables Adopt(Variables numbered)
    {
        arithmetic.Uncertain.Mask = numbered.Disturbances.Mask | numbered.Measured.Mask;
        return numbered;
    }

    /// <param name="method">As its own line gives it.</param>
    /// <param name="sets">Null where X has errors.</param>
    /// <param name="targets">The target lines that could be read.</param>
    private Method WithTarget(Method method, SetBuilder? sets, List<Constraint> targets)
    {
        var lines = All(Keyword.Target);
        if (method is not ReachMethod reach)
        {
            if (lines is [var first, ..] && (solve is null ? !mayLackLines : method is not InnerMethod { IsImplied: true }))
            {
                diagnostics.Report(
                    Rules.BadOption, first.Location, "Only one method has a target. Write 'solve reach steps = ...'.");
            }

            return method;
        }

        if (lines is [] && !mayLackLines)
        {
            diagnostics.Report(Rules.BadOption, MethodLocation, "'solve reach' needs a line such as 'target abs(x) <= 0.1'.");
        }

        ReachMethod? Read() =>
            sets?.Target(targets) is var (target, bounds) ? reach with { Target = target, TargetBounds = bounds } : null;
        return Attempt(lines, Read) ?? method;
    }

    private Start? BindStart(Statement[] lines, List<Constraint> constraints, Method method)
    {
        var binder = new StartBinder(new(symbols, evaluator, arithmetic, quota), variables, diagnostics, quota);
        foreach (var line in lines.OfType<Restriction>())
        {
            diagnostics.Attempt(line.Location, () => binder.Add(line));
        }

        if (diagnostics.HasErrors)
        {
            return null;
        }

        // The outer method relaxes the limits, so its set may hold a start beyond them.
        var past = evaluator.History.Ranges(constraints).Select(range => range.Condition);
        var implied = Condition.All([.. past, MeasuredValues.AtFirst(constraints, variables, quota)], quota);
        return binder.Bind(implied, method is OuterMethod ? [] : constraints, HasRoundSets);
    }

    private SetBuilder BindConstraints(List<Constraint> constraints, List<Constraint> targets)
    {
        var formulas = new FormulaBinder(symbols, evaluator, arithmetic, quota);
        var binder = new ConstraintBinder(formulas, variables, diagnostics, quota);
        var lacksAssumptions = !knowsVariables;
        foreach (var statement in statements.Where(each => each.Keyword is >= Keyword.Require and <= Keyword.Target))
        {
            if (statement is Restriction line && Attempt([line], () => binder.Bind(line)) is { } constraint)
            {
                (line.Keyword == Keyword.Target ? targets : constraints).Add(constraint);
            }
            else
            {
                // A line that mixes up 'require' and 'assume' leaves a gap in the other kind's set.
                lacksAssumptions |= statement.Keyword == Keyword.Assume || binder.FoundStrays;
            }
        }

        HasRoundSets = formulas.HasRoundSets;
        var implied = Attempt(All(Keyword.Require, Keyword.Avoid), () => evaluator.History.Ranges(constraints));
        var told = Attempt(All(Keyword.Assume), () => MeasuredValues.Ranges(constraints, variables, quota));
        return new([.. implied ?? [], .. told ?? [], .. constraints], variables, diagnostics, quota)
        {
            LacksAssumptions = lacksAssumptions,
        };
    }

    private T? Setting<T>(Statement? statement, Func<SettingsBinder, T> read)
        where T : class =>
        statement is Settings line ? Attempt([line], () => read(new(line, evaluator, diagnostics, quota))) : null;

    /// <summary>Reads something from some lines, and blames the last of them for an error that has no place of its own.</summary>
    private T? Attempt<T>(Statement[] lines, Func<T?> read)
        where T : class
    {
        T? result = null;
        diagnostics.Attempt(lines.Length > 0 ? lines[lines.Length - 1].Location : Location.Start, () => result = read());
        return result;
    }

    private Statement[] All(Keyword keyword, Keyword? other = null) =>
        Array.FindAll(statements, statement => statement.Keyword == keyword || statement.Keyword == other);

    /// <summary>A statement that a file may hold once.</summary>
    private Statement? Single(Keyword keyword)
    {
        var all = All(keyword);
        for (var i = 1; i < all.Length; i++)
        {
            diagnostics.Report(
                Rules.Duplicate,
                all[i].Location,
                $"A model has one '{Symbol.Noun(keyword)}' line, and line {all[0].Location.Line} is that.");
        }

        return all.FirstOrDefault();
    }
}
