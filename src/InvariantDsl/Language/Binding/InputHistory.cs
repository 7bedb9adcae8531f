using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>A state that holds an earlier input.</summary>
/// <param name="Input">Its place among the inputs.</param>
/// <param name="Age">How many steps ago, from 1.</param>
/// <param name="Name">As the user would write it: <c>prev(u)</c>, <c>prev(u[1], 2)</c>.</param>
/// <param name="Location">Of the first call that needs it.</param>
internal sealed record PastInput(int Input, int Age, string Name, Location Location);

/// <summary>
/// The states behind <c>prev</c>. They are numbered before the inputs, yet only evaluating shows which are needed. So a first
/// pass collects them under numbers after all the variables, and once they are settled everything is evaluated afresh.
/// </summary>
internal sealed class InputHistory(Quota quota)
{
    private List<PastInput> pastInputs = [];
    private Variables? variables;
    private bool isSettled;

    /// <summary>The variable of the first past input. The others follow it.</summary>
    private int first;

    public int Count => pastInputs.Count;

    /// <summary>The past inputs that an evaluation asks for, by input and then by age.</summary>
    public PastInput[] Collect(Variables declared, Action evaluate)
    {
        (variables, first) = (declared, Limits.Variables - Limits.States + declared.States.Count);
        evaluate();
        return [.. pastInputs.OrderBy(past => past.Input).ThenBy(past => past.Age)];
    }

    /// <param name="all">With the past inputs as the last states before the measured ones.</param>
    /// <param name="ordered">What <see cref="Collect"/> gave.</param>
    public void Settle(Variables all, PastInput[] ordered) =>
        (variables, pastInputs, first, isSettled) =
            (all, [.. ordered], all.States.Count - all.Measured.Count - ordered.Length, true);

    /// <summary>The variable that a past input copies at each step.</summary>
    public int SourceOf(int state) =>
        pastInputs[state - first] is { Age: 1, Input: var input } ? variables!.Inputs.Members[input].Index : state - 1;

    public Value Previous(Call call, Value[] arguments)
    {
        Functions.CheckCount(call, 1, 2);
        var steps = arguments.Length == 1 ? 1 : Steps(arguments[1], call.Operands[1].Location);
        var place = call.Operands[0].Location;
        if (arguments[0].IsConstant)
        {
            throw new ModelError(Rules.Misplaced, place, "'prev' needs an input, and this is a constant.");
        }

        return arguments[0].Map(Shifted, quota);

        Piecewise Shifted(Piecewise element)
        {
            if (element.Maxima.Length > 0)
            {
                throw new ModelError(Rules.NotAffine, place, "'prev' takes what is affine. Put it inside, as in abs(prev(u)).");
            }

            var sum = Affine.Of(element.Linear.Constant);
            for (var i = 0; i < element.Linear.Variables.Length; i++)
            {
                var earlier = Earlier(element.Linear.Variables[i], steps, call);
                sum = sum.Plus(element.Linear.Coefficients[i], Affine.Variable(earlier), quota);
            }

            return new(sum, []);
        }
    }

    /// <summary>
    /// A past input lies in its input's range, on each side where the lines give it one. That needs no saying, and bounds X.
    /// </summary>
    public List<Constraint> Ranges(List<Constraint> constraints)
    {
        if (Count == 0)
        {
            return [];
        }

        var required = Condition.All(constraints.Where(each => !each.IsAssumption).Select(each => each.Condition), quota);
        var search = new SetSearch(required.With(open: false, quota), Polyhedron.Everything, quota);
        var ranges = new List<Constraint>();
        foreach (var ages in Enumerable.Range(first, Count).GroupBy(state => pastInputs[state - first].Input))
        {
            foreach (var sign in (int[])[1, -1])
            {
                if (search.Supremum(variables!.Inputs.Members[ages.Key].Index, sign) is { } bound)
                {
                    ranges.AddRange(ages.Select(state =>
                        new Constraint(pastInputs[state - first].Location, false, Atom.Bound(state, sign, bound, quota), [])));
                }
            }
        }

        return ranges;
    }

    private static int Steps(Value value, Location location)
    {
        const string What = "The number of steps";
        var rule = Functions.Scalar(value, What, location) > Limits.States ? Rules.OverLimit : Rules.Shape;
        return Functions.WholeNumber(value, 0, Limits.States, What, rule, location);
    }

    /// <summary>The variable that holds what another held some steps ago.</summary>
    private int Earlier(int variable, int steps, Call call)
    {
        var (input, age) = variable >= first && variable < first + Count
            ? (pastInputs[variable - first].Input, pastInputs[variable - first].Age)
            : (Array.FindIndex(variables!.Inputs.Members, member => member.Index == variable), 0);
        if (input < 0)
        {
            var name = variables!.First(VariableMask.Of(variable)).Name;
            throw new ModelError(
                Rules.Misplaced,
                call.Operands[0].Location,
                $"'prev' is for inputs, and '{name}' is none. To remember it, add a state with 'next old = {name}'.");
        }

        // Each age copies the one before, so all the younger ones are needed too.
        for (var older = age + 1; older <= age + steps; older++)
        {
            quota.Spend(Quota.Step + Count);
            var place = pastInputs.FindIndex(past => past.Input == input && past.Age == older);
            variable = first + (place >= 0 ? place : Add(input, older, call.Location));
        }

        return variable;
    }

    private int Add(int input, int age, Location location)
    {
        if (variables!.States.Count + (isSettled ? 0 : Count) >= Limits.States)
        {
            throw Limits.Exceeded("Each step of 'prev' adds a state, and this makes too many", Limits.States, location);
        }

        if (isSettled)
        {
            // The first pass stopped short of this call, and said why.
            throw ModelError.AlreadyReported();
        }

        var name = variables.Inputs.Names[input];
        pastInputs.Add(new(input, age, age == 1 ? $"prev({name})" : $"prev({name}, {DiagnosticText.Number(age)})", location));
        return Count - 1;
    }
}
