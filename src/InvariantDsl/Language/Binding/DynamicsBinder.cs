using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>Reads the <c>next</c>, <c>der</c> and <c>sample</c> lines.</summary>
internal sealed class DynamicsBinder(
    Evaluator evaluator, Arithmetic arithmetic, Variables variables, DiagnosticBag diagnostics, Quota quota)
{
    private readonly Equation?[] sources = new Equation?[variables.States.Count];
    private readonly Piecewise?[] rates = new Piecewise?[variables.States.Count];

    private int DeclaredStates => variables.States.Count - evaluator.History.Count - variables.Measured.Count;

    /// <param name="equations">Every <c>next</c> and <c>der</c> line.</param>
    /// <param name="sample">The <c>sample</c> line, if any.</param>
    /// <param name="mayLackLines">Whether a line could not be made out at all, so that a missing one is no news.</param>
    /// <returns>Null where there are errors.</returns>
    public Equations? Bind(Statement[] equations, Statement? sample, bool mayLackLines)
    {
        for (var state = DeclaredStates; state < rates.Length; state++)
        {
            rates[state] = Piecewise.Zero;
        }

        var knowsTargets = !mayLackLines;
        foreach (var statement in equations)
        {
            knowsTargets &= statement is Equation equation && Read(equation);
        }

        var keyword = equations.Length > 0 && equations[0].Keyword == Keyword.Der ? "der" : "next";
        if (knowsTargets)
        {
            ReportMissing(keyword);
        }

        if (Array.Find(equations, equation => equation.Keyword != equations[0].Keyword) is { } other)
        {
            diagnostics.Report(
                Rules.Dynamics,
                other.Location,
                $"A model uses either 'next' or 'der', and line {equations[0].Location.Line} uses '{keyword}'.");
            return null;
        }

        Rational? time = null;
        if (sample is Sampling sampling)
        {
            diagnostics.Attempt(sample.Location, () => time = SampleTime(sampling));
        }

        if (keyword == "der" && sample is null && !mayLackLines)
        {
            diagnostics.Report(
                Rules.Dynamics, equations[0].Location, "'der' needs a sample time. Add a line such as 'sample 10 ms'.");
        }

        Equations? result = null;
        if (rates.Length > 0 && Array.TrueForAll(rates, rate => rate is not null) && (keyword == "next" || time.HasValue))
        {
            var (first, last) = (equations.FirstOrDefault()?.Location, equations.LastOrDefault()?.Location);
            var location = sample?.Location ?? first ?? Location.Start;
            diagnostics.Attempt(location, () => result = Assemble(keyword == "der" ? time : null, location, last ?? location));
        }

        return result;
    }

    /// <summary>False where it is not clear which states the line is for.</summary>
    private bool Read(Equation equation)
    {
        int[]? targets = null;
        diagnostics.Attempt(equation.Left.Location, () => targets = Targets(equation));
        diagnostics.Attempt(equation.Right.Location, () =>
        {
            var right = evaluator.Evaluate(equation.Right, Scope.File);
            if (targets is not null)
            {
                Assign(targets, right);
            }
        });
        return targets is not null;
    }

    private int[] Targets(Equation equation)
    {
        var left = evaluator.Evaluate(equation.Left, Scope.File);
        if (!left.IsVector || !IsStack(equation.Left) || !Array.TrueForAll(left.Elements, IsState))
        {
            throw new ModelError(
                Rules.Dynamics, null, "The left side must be a state, an element of one, or a stack such as [p; v].");
        }

        var targets = new int[left.Elements.Length];
        for (var i = 0; i < targets.Length; i++)
        {
            var state = targets[i] = left.Elements[i].Linear.Variables[0];
            sources[state] = sources[state] is not { } first ? equation : throw new ModelError(
                Rules.Duplicate,
                null,
                $"'{variables.States.Names[state]}' already has its dynamics, on line {first.Location.Line}.");
        }

        return targets;

        // A name from a 'let' can stand for anything.
        bool IsState(Piecewise element) =>
            element is { IsFlat: true, UncertainPart: [], Linear.Variables: [var state] }
            && state < DeclaredStates
            && element.Linear.SameAs(Affine.Variable(state));
    }

    private static bool IsStack(Expression left) => left switch
    {
        NameReference => true,
        Indexing indexing => IsStack(indexing.Target),
        MatrixLiteral stack => Array.TrueForAll(stack.Operands, IsStack),
        _ => false,
    };

    private void Assign(int[] targets, Value right)
    {
        var left = targets.Length == 1 ? "a scalar" : $"a {targets.Length}x1 column";

        // A scalar with variables in it is more likely a slip, such as a row where a matrix was meant.
        var column = right is { IsScalar: true, IsConstant: true }
            ? Value.Build(targets.Length, 1, (_, _) => right.Elements[0], quota)
            : right.AsColumn(targets.Length, quota)
                ?? throw new ModelError(Rules.Shape, null, $"The left side is {left}, but the right side is {right.Shape}.");
        for (var i = 0; i < targets.Length; i++)
        {
            var rate = column.Elements[i];
            foreach (var part in rate.UncertainPart.Select(term => term.Factor).Prepend(rate.CertainPart))
            {
                Array.ForEach(part.Coefficients, number => Limits.CheckMagnitude(number, "A coefficient here"));
                Limits.CheckMagnitude(part.Constant, "A constant term here");
            }

            rates[targets[i]] = rate;
        }
    }

    private void ReportMissing(string keyword)
    {
        foreach (var state in variables.States.Members.Take(DeclaredStates).Where(state => sources[state.Index] is null))
        {
            diagnostics.Report(
                Rules.Dynamics, state.Location, $"The state '{state.Name}' has no dynamics. Add '{keyword} {state.Name} = ...'.");
        }
    }

    private Rational SampleTime(Sampling sample)
    {
        const string What = "The sample time";
        var perSecond = TimeUnits.PerSecond(sample.Unit);
        var time = Functions.Scalar(evaluator.Constant(sample.Time, What), What, sample.Time.Location) / perSecond;
        if (time.Sign <= 0)
        {
            throw new ModelError(Rules.Dynamics, sample.Time.Location, $"{What} must be above zero.");
        }

        Limits.CheckMagnitude(time, What, sample.Time.Location);
        Limits.CheckMagnitude(Rational.One / time, "The sample rate", sample.Time.Location);
        return time;
    }

    private Equations Assemble(Rational? time, Location location, Location lastLine)
    {
        var nonlinear = Array.TrueForAll(rates, rate => rate!.IsFlat) ? null : Written();
        var (terms, rowsOfTerms) = PlantTerms.Of(
            Array.ConvertAll(rates, rate => nonlinear is null ? rate! : Piecewise.Zero), arithmetic.Uncertain, variables, quota);
        var copied = rates.Select((_, state) =>
            state < DeclaredStates ? -1
            : variables.Measured.Mask.Has(state) ? variables.Fresh(state)
            : evaluator.History.SourceOf(state)).ToArray();
        return new(terms, time, copied)
        {
            Names = [.. variables.States.Names, .. variables.Inputs.Names, .. variables.Disturbances.Names],
            InputCount = variables.Inputs.Count,
            MeasuredCount = variables.Measured.Count,
            Location = location,
            LastLine = lastLine,
            TermLocations = Array.ConvertAll(rowsOfTerms, row => sources[row]?.Right.Location ?? Location.Start),
            Nonlinear = nonlinear,
        };
    }

    private NonlinearEquations Written()
    {
        var tape = arithmetic.Nonlinear.Tape;
        int Write(Piecewise? rate, int state)
        {
            tape.Place = sources[state]?.Right.Location ?? Location.Start;
            return arithmetic.Nonlinear.Write(rate!);
        }

        var written = tape.Extract([.. rates.Select(Write)]);
        foreach (var (operation, place) in written.Operations.Zip(written.Places, (operation, place) => (operation, place)))
        {
            Array.ForEach([operation.Number, .. operation.Weights], number =>
                Limits.CheckMagnitude(number, "A number here", place));
        }

        return written;
    }
}
