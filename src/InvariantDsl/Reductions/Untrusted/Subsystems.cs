using InvariantDsl.Model;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>Decides whether to solve a plant's independent parts apart, and puts what they report together again.</summary>
/// <remarks>The proof checks the groups by <see cref="Independence"/>.</remarks>
internal static class Subsystems
{
    /// <summary>With fewer states the whole is as cheap as its parts, and one table makes the faster controller.</summary>
    private const int FewestStates = 5, FewestWithUnions = 4;

    public static Group[] Of(Problem problem)
    {
        if (problem.Method is not QuickMethod && problem.States.Length < (problem.IsConvex ? FewestStates : FewestWithUnions))
        {
            return [Group.All(problem)];
        }

        // These methods steer every state.
        var groups = Independence.Groups(problem);
        return problem.Method is OuterMethod or NullControllableMethod && Array.Exists(groups, group => group.Inputs is [])
            ? [Group.All(problem)]
            : groups;
    }

    /// <summary>Shows a subsystem's iterates as sets of all the states.</summary>
    public static Action<Iterate>? Watch(Action<Iterate>? progress, Problem problem, Group group) =>
        progress is null || group.States.Length == problem.States.Length
            ? progress
            : step => progress(step with
            {
                Stage = $"{string.Join(", ", group.States.Pick(problem.States))}: {step.Stage}",
                Set = () => Array.ConvertAll(step.Set(), piece => Array.ConvertAll(piece, plane =>
                    plane with { Normal = group.States.Spread(plane.Normal, problem.States.Length) })),
            });

    /// <summary>
    /// The ball of the infinity norm is a product, so the outer method's figures are those of the worst subsystem.
    /// </summary>
    public static MethodFigures Merge(Problem problem, Group[] groups, List<MethodFigures> figures)
    {
        var isQuick = figures.Exists(each => each.IsQuick);
        var order = groups.SelectMany(group => group.States).ToArray();
        double[] Gathered(IEnumerable<double[]> own) => order.Spread([.. own.SelectMany(values => values)], order.Length);
        var reaches = groups.Zip(figures, (group, each) => each.Reach ?? Box.Around(group.States.Pick(problem.StateBounds)));
        return new MethodFigures(
            figures.Max(each => each.Iterations),
            figures.TrueForAll(each => each.Rho is not null) ? Gathered(figures.Select(each => each.Rho!)) : null,
            problem.Method is OuterMethod { Delta: not null }
                ? figures.Min(each => each.Epsilon)
                : figures.Max(each => each.Epsilon),
            figures.Max(each => each.Delta),
            figures.Max(each => each.C),
            figures.Exists(each => each.Reach is not null)
                ? new Box(Gathered(reaches.Select(box => box.Low)), Gathered(reaches.Select(box => box.High)))
                : null)
        {
            Accuracy = figures.TrueForAll(each => each.Accuracy is not null)
                ? Gathered(figures.Select(each => each.Accuracy!))
                : null,
            IsQuick = isQuick,
            LeftOut = groups.Zip(figures, (group, each) => each.LeftOut is { } own ? own with { States = group.States } : null)
                .FirstOrDefault(own => own is not null),
            Loss = figures.Max(each => each.Loss),
        };
    }
}
