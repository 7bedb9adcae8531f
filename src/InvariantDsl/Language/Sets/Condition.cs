using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// A formula over all the variables, with negation pushed down to its half-spaces. Unlike a <see cref="Formula"/>,
/// it knows which of them stand under a <c>not</c>, and which are open: that is what tells a seam from a flat set.
/// </summary>
internal abstract class Condition(VariableMask mask)
{
    public static Condition True { get; } = new Junction(isAll: true, [], default);

    public static Condition False { get; } = new Junction(isAll: false, [], default);

    /// <summary>A bit for each variable that occurs.</summary>
    public VariableMask Mask { get; } = mask;

    /// <summary>The parts that must all hold.</summary>
    public Condition[] Conjuncts => this is Junction { IsAll: true } all ? all.Parts : [this];

    public static Condition All(IEnumerable<Condition> parts, Quota quota) => Join(isAll: true, parts, quota);

    public static Condition Any(IEnumerable<Condition> parts, Quota quota) => Join(isAll: false, parts, quota);

    /// <summary>Flattens, and folds away what is plainly true or false.</summary>
    public static Condition Join(bool isAll, IEnumerable<Condition> parts, Quota quota)
    {
        var flat = new List<Condition>();
        var mask = default(VariableMask);
        var isDecided = false;
        foreach (var part in parts)
        {
            var inner = part is Junction junction && junction.IsAll == isAll ? junction.Parts : [part];
            quota.Spend(Quota.Step + 2 * inner.Length);
            flat.AddRange(inner);
            mask |= part.Mask;
            isDecided |= part == (isAll ? False : True);
        }

        return isDecided ? (isAll ? False : True)
            : flat.Count == 0 ? (isAll ? True : False)
            : flat.Count == 1 ? flat[0]
            : new Junction(isAll, [.. flat], mask);
    }

    /// <summary>
    /// Where a value is not above zero. A maximum on the small side must be small in all its options, and one on the
    /// large side large in any, so a convex comparison makes no union.
    /// </summary>
    /// <param name="value">Each norm in it is replaced by a bound from above or from below.</param>
    /// <param name="side">Whether that may only shrink the set, or only widen it.</param>
    /// <param name="quota">Pays for the work.</param>
    public static Condition NotPositive(Piecewise value, Side side, Quota quota)
    {
        if (value.Infinity != 0)
        {
            return value.Infinity < 0 ? True : False;
        }

        if (value.Maxima.Length == 0)
        {
            return value.Linear.IsConstant ? (value.Linear.Constant.Sign <= 0 ? True : False) : Atom.Create(value.Linear, quota);
        }

        using var level = quota.Descend();
        quota.Spend(8 * value.Maxima.Length);
        var rest = new List<Maximum>(value.Maxima);
        var index = Math.Max(rest.FindIndex(maximum => maximum.Weight.Sign > 0), 0);
        var chosen = rest[index];
        rest.RemoveAt(index);
        var others = new Piecewise(value.Linear, [.. rest]);
        var weight = chosen.Stretch is { } stretch && (chosen.Weight.Sign > 0) == (side == Side.Inside)
            ? quota.Pay(chosen.Weight * stretch)
            : chosen.Weight;
        var cases = Array.ConvertAll(chosen.Options, option => NotPositive(others.Plus(weight, option, quota), side, quota));
        return Join(isAll: chosen.Weight.Sign > 0, cases, quota);
    }

    /// <summary>The exact complement.</summary>
    public abstract Condition Negate(Quota quota);

    /// <summary>Whether a closed half-space stands under a <c>not</c>, as one does only where they are nested.</summary>
    public abstract bool HasNestedNot { get; }

    /// <summary>The same with every half-space open, or every one closed, and none marked as negated.</summary>
    public Condition With(bool open, Quota quota) => WithAtoms(atom => atom.With(open), quota);

    public abstract Condition WithAtoms(Func<Atom, Atom> change, Quota quota);

    /// <summary>Whether this holds just after setting out from one point towards another.</summary>
    public abstract bool HoldsNear(Rational[] point, Rational[] towards, Quota quota);

    /// <summary>Equal for conditions that are written alike.</summary>
    public abstract int Fingerprint();

    public abstract bool SameAs(Condition other);

    /// <summary>The closed form, over the variables in a mask.</summary>
    public abstract Formula ToFormula(VariableMask variables);
}

/// <summary>Where <see cref="Left"/> is below zero or, unless it is open, zero. Its largest coefficient is ±1.</summary>
internal sealed class Atom(Affine left, bool isOpen, bool isNegated = false) : Condition(left.Mask)
{
    public Affine Left { get; } = left;

    public bool IsOpen { get; } = isOpen;

    /// <summary>Whether it bounds an avoided region, under any number of <c>not</c>s, rather than a required one.</summary>
    public bool IsNegated { get; } = isNegated;

    public override bool HasNestedNot => IsNegated && !IsOpen;

    public static Atom Create(Affine left, Quota quota)
    {
        quota.CountHalfSpace();
        var largest = Rational.Zero;
        foreach (var coefficient in left.Coefficients)
        {
            largest = Rational.Max(largest, Rational.Abs(coefficient));
        }

        var scaled = left.Times(Rational.One / largest, quota);
        Limits.CheckMagnitude(scaled.Constant, "A bound here");
        return new(scaled, isOpen: false);
    }

    /// <summary>Where a variable, times 1 or -1, is at most a bound.</summary>
    public static Atom Bound(int variable, int sign, Rational bound, Quota quota) =>
        new(Affine.Of(-bound).Plus(sign, Affine.Variable(variable), quota), isOpen: false);

    public override Condition Negate(Quota quota) => new Atom(Left.Times(-1, quota), !IsOpen, isNegated: true);

    public Atom With(bool open) => open == IsOpen && !IsNegated ? this : new Atom(Left, open);

    public override Condition WithAtoms(Func<Atom, Atom> change, Quota quota) => change(this);

    public override bool HoldsNear(Rational[] point, Rational[] towards, Quota quota)
    {
        var sign = Left.At(point, quota).Sign;
        sign = sign != 0 ? sign : Left.At(towards, quota).Sign;
        return sign < 0 || (sign == 0 && !IsOpen);
    }

    public override int Fingerprint() =>
        unchecked((Left.Constant.GetHashCode() * 31 + Left.Coefficients[0].GetHashCode()) * 31 + Mask.GetHashCode());

    public override bool SameAs(Condition other) =>
        other is Atom atom && IsOpen == atom.IsOpen && IsNegated == atom.IsNegated && Left.SameAs(atom.Left);

    public override Formula ToFormula(VariableMask variables) => ToHalfSpace(variables);

    public HalfSpace ToHalfSpace(VariableMask variables) => new(Left.CoefficientsOf(variables), -Left.Constant);
}

/// <summary>An intersection or a union, with no part of its own kind.</summary>
internal sealed class Junction(bool isAll, Condition[] parts, VariableMask mask) : Condition(mask)
{
    public bool IsAll { get; } = isAll;

    public Condition[] Parts { get; } = parts;

    public override bool HasNestedNot => Array.Exists(Parts, part => part.HasNestedNot);

    public override Condition Negate(Quota quota) => Join(!IsAll, Array.ConvertAll(Parts, part => part.Negate(quota)), quota);

    public override Condition WithAtoms(Func<Atom, Atom> change, Quota quota) =>
        Join(IsAll, Array.ConvertAll(Parts, part => part.WithAtoms(change, quota)), quota);

    public override bool HoldsNear(Rational[] point, Rational[] towards, Quota quota)
    {
        foreach (var part in Parts)
        {
            if (part.HoldsNear(point, towards, quota) != IsAll)
            {
                return !IsAll;
            }
        }

        return IsAll;
    }

    public override int Fingerprint()
    {
        var hash = IsAll ? 1 : 0;
        foreach (var part in Parts)
        {
            hash = unchecked(hash * 486187739 + part.Fingerprint());
        }

        return hash;
    }

    public override bool SameAs(Condition other) =>
        other is Junction junction
        && IsAll == junction.IsAll
        && Parts.Length == junction.Parts.Length
        && Parts.Zip(junction.Parts, (mine, theirs) => mine.SameAs(theirs)).All(same => same);

    public override Formula ToFormula(VariableMask variables)
    {
        var formulas = Array.ConvertAll(Parts, part => part.ToFormula(variables));
        return IsAll ? new AllOf(formulas) : new AnyOf(formulas);
    }
}
