using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// Warns of constraints that change nothing. Builds treat warnings as errors, so each is proved: it is a flat region
/// avoided, a line said twice, or a line that follows from the other lines' half-spaces. Not every idle line is found.
/// </summary>
internal sealed class IdleConstraints(List<Constraint> constraints, Variables variables, DiagnosticBag diagnostics, Quota quota)
{
    private readonly List<Constraint> standing = [.. constraints];

    public void Report()
    {
        ReportRepeats();

        // From the end, so that of two lines that say the same, the later is blamed and the earlier stands.
        var walls = new Walls(standing, variables, quota);
        var nested = constraints.Select(constraint => constraint.Condition).Where(condition => condition.HasNestedNot).ToList();
        for (var i = standing.Count - 1; i >= 0; i--)
        {
            var constraint = standing[i];
            if (Array.Find(constraint.Exclusions, exclusion => IsFlat(exclusion.Region, nested)) is { } flat)
            {
                Warn(
                    flat.Location,
                    "This region is flat, and a boundary may be touched, so excluding it has no effect. Give it a width.");
                continue;
            }

            var others = walls.Without(constraint);
            if (others.Imply(constraint))
            {
                walls = others;
                Warn(
                    constraint.Location,
                    constraint.Condition == Condition.True
                        ? "This line has no effect: it excludes nothing, whatever the variables are."
                        : "This line has no effect: the other constraints already exclude all that it does.");
            }
        }
    }

    private void ReportRepeats()
    {
        var seen = new Dictionary<int, Constraint>();
        standing.RemoveAll(constraint =>
        {
            var fingerprint = constraint.Condition.Fingerprint();
            if (!constraint.Condition.Mask.IsEmpty
                && seen.TryGetValue(fingerprint, out var first)
                && first.Condition.SameAs(constraint.Condition))
            {
                Warn(constraint.Location, $"This line has no effect: it repeats line {first.Location.Line}.");
                return true;
            }

            seen[fingerprint] = constraint;
            return false;
        });
    }

    /// <summary>Where <c>not</c>s are nested, a flat region may be the last point that the other avoided ones leave.</summary>
    private bool IsFlat(Condition region, List<Condition> nested) =>
        !(Touches(region, variables.Inputs) && nested.Exists(other => Touches(other, variables.Inputs)))
        && !(Touches(region, variables.Disturbances) && nested.Exists(other => Touches(other, variables.Disturbances)))
        && IsEmpty(region.With(open: true, quota), Polyhedron.Everything, quota)
        && !IsEmpty(region, Polyhedron.Everything, quota)
        && region.With(open: false, quota).SameAs(region);

    private static bool Touches(Condition condition, VariableGroup group) => condition.Mask.Overlaps(group.Mask);

    private void Warn(Location location, string message) => diagnostics.Report(Rules.NoEffect, location, message);

    private static bool IsEmpty(Condition set, Polyhedron within, Quota quota) => new SetSearch(set, within, quota).IsEmpty();

    /// <summary>The half-spaces that some constraints demand outright.</summary>
    private sealed class Walls
    {
        private readonly List<Constraint> sources;
        private readonly Variables variables;
        private readonly Quota quota;
        private readonly Polyhedron stateInterior;
        private readonly Polyhedron closure;

        public Walls(List<Constraint> constraints, Variables variables, Quota quota)
        {
            (sources, this.variables, this.quota) = (constraints.FindAll(HasWalls), variables, quota);
            Atom[] rows = [.. sources.SelectMany(source => source.Condition.Conjuncts).OfType<Atom>()];
            stateInterior = Meet(Array.FindAll(rows, row => !row.Mask.Overlaps(~variables.States.Mask)), open: true);
            closure = Meet(rows, open: false);
        }

        public Walls Without(Constraint constraint) =>
            HasWalls(constraint) ? new(sources.FindAll(source => !ReferenceEquals(source, constraint)), variables, quota) : this;

        /// <summary>X is the closure of its interior, so only there can a line exclude a flat set and still be idle.</summary>
        public bool Imply(Constraint constraint) =>
            IsEmpty(Excluded(constraint, variables.States).With(open: true, quota), stateInterior, quota)
            && IsEmpty(Excluded(constraint, variables.Inputs), closure, quota)
            && IsEmpty(Excluded(constraint, variables.Disturbances), closure, quota);

        private static bool HasWalls(Constraint constraint) => Array.Exists(constraint.Condition.Conjuncts, part => part is Atom);

        /// <summary>With the boundaries of avoided regions, which they take away where they close a seam.</summary>
        private Condition Excluded(Constraint constraint, VariableGroup group) =>
            constraint.About(group, variables, quota).WithAtoms(atom => atom.With(open: atom.IsNegated), quota).Negate(quota);

        private Polyhedron Meet(Atom[] rows, bool open) =>
            Polyhedron.Everything.Cut(Array.ConvertAll(rows, row => row.With(open)), quota) ?? Polyhedron.Everything;
    }
}
