namespace InvariantDsl.Model;

/// <summary>Every kind of diagnostic.</summary>
internal static class Rules
{
    // Reading a model: INV001 to INV099.
    public static readonly Rule Syntax = new("INV001", Severity.Error, "Syntax error");

    // Solving it: INV100 to INV199.
    public static readonly Rule Empty = new("INV100", Severity.Error, "No safe controller exists");
    public static readonly Rule NothingAtMargin = new("INV101", Severity.Error, "Nothing is left at this margin");
    public static readonly Rule OutOfBudget = new("INV102", Severity.Error, "The work limit was reached");
    public static readonly Rule ProofFailed = new("INV103", Severity.Error, "The proof failed");
    public static readonly Rule MethodUnfit = new("INV104", Severity.Error, "The method does not fit the model");
    public static readonly Rule LimitsRelaxed = new("INV105", Severity.Warning, "The limits are relaxed");

    // Building with it: INV200 to INV299.
}
