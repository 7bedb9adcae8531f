using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>Names a model's limits as its user would know them.</summary>
internal sealed class LimitText(SystemModel model)
{
    /// <summary>The line of a part of X; null for a limit on inputs, and for one that needs no saying.</summary>
    public int? LineOf(Formula limit) =>
        Array.Find(model.LimitLines, each => ReferenceEquals(each.Limit, limit)).Line is > 0 and var line ? line : null;

    /// <summary>As in <c>'gap - 1.5*v &gt;= 10' (line 7)</c>.</summary>
    public string Of(Formula limit) =>
        (limit, LineOf(limit)) switch
        {
            (HalfSpace row, var line) => $"'{Inequality(row)}'{(line is null ? "" : $" (line {line})")}",
            (_, { } line) => $"the limit on line {line}",
            _ => "the limit that an obstacle sets",
        };

    public string Of(IEnumerable<Formula> limits, string joint) =>
        string.Join($" {joint} ", limits.Select(Of).Distinct().Take(3));

    /// <summary>With the first coefficient 1, and the bound moved out by so much.</summary>
    public string Inequality(HalfSpace row, double slack = 0)
    {
        var lead = Array.Find(row.Normal, weight => !weight.IsZero);
        string Term(Rational weight, string name) =>
            weight.IsZero ? ""
            : ((weight / lead).Sign < 0 ? " - " : " + ")
                + (Rational.Abs(weight / lead) is var size && size == 1 ? name : $"{NumberText.Text(size.ToDouble())}*{name}");
        var sum = string.Concat(row.Normal.Zip(model.Signature.States.Concat(model.Signature.Inputs), Term)).Substring(3);
        return $"{sum} {(lead.Sign > 0 ? "<=" : ">=")} {NumberText.Text((row.Offset / lead).ToDouble() + (lead.Sign * slack))}";
    }

    /// <summary>A clause on what becomes of a state.</summary>
    public string Of(Outlooks.Outlook outlook)
    {
        var (first, others) = (Of(outlook.Limits[0]), outlook.Limits.Skip(1).Where(limit => Of(limit) != Of(outlook.Limits[0])));
        return outlook.Steps == 0
            ? $"{first} is broken already"
            : $"{first} {(outlook.IsSure ? "would" : "seems bound to")} be lost after about {outlook.Steps} "
                + $"step{(outlook.Steps == 1 ? "" : "s")}, whatever the inputs"
                + (Advice.IsDisturbed(model.Problem!) ? ", under the worst disturbance" : "")
                + (others.Any() ? $", unless {Of(others, "or")} is given up first" : "");
    }
}
