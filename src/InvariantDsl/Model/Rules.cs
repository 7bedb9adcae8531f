namespace InvariantDsl.Model;

/// <summary>Every kind of diagnostic.</summary>
internal static class Rules
{
    // Reading a model: INV001 to INV099.
    public static readonly Rule Syntax = new("INV001", Severity.Error, "Syntax error");
    public static readonly Rule Encoding = new("INV002", Severity.Error, "The file is not Unicode text");
    public static readonly Rule DecimalComma = new("INV003", Severity.Error, "Decimal comma");
    public static readonly Rule Ambiguous = new("INV004", Severity.Error, "Ambiguous notation");
    public static readonly Rule UnknownName = new("INV005", Severity.Error, "Unknown name");
    public static readonly Rule Duplicate = new("INV006", Severity.Error, "Given twice");
    public static readonly Rule Circular = new("INV007", Severity.Error, "Circular definition");
    public static readonly Rule Shape = new("INV008", Severity.Error, "Shapes do not fit");
    public static readonly Rule NotAffine = new("INV009", Severity.Error, "Not affine");
    public static readonly Rule Misplaced = new("INV010", Severity.Error, "Not allowed here");
    public static readonly Rule Undefined = new("INV011", Severity.Error, "Undefined arithmetic");
    public static readonly Rule Dynamics = new("INV012", Severity.Error, "Incomplete dynamics");
    public static readonly Rule Unbounded = new("INV013", Severity.Error, "A disturbance has no bound");
    public static readonly Rule EmptySet = new("INV014", Severity.Error, "Constraints that nothing meets");
    public static readonly Rule NoInterior = new("INV015", Severity.Error, "The safe states have no interior");
    public static readonly Rule BadOption = new("INV016", Severity.Error, "Wrong method or option");
    public static readonly Rule BadDefine = new("INV017", Severity.Error, "Wrong override of a constant");
    public static readonly Rule OverLimit = new("INV018", Severity.Error, "The model is over a limit");
    public static readonly Rule NumberRange = new("INV019", Severity.Error, "A number is out of range");
    public static readonly Rule UnboundedTerm = new("INV025", Severity.Error, "The true plant needs a further limit");
    public static readonly Rule TooStiff = new("INV026", Severity.Error, "The equations are too stiff to enclose");
    public static readonly Rule StartOutside = new("INV030", Severity.Error, "The start is not within the limits");
    public static readonly Rule Unused = new("INV050", Severity.Warning, "A declaration has no effect");
    public static readonly Rule NoEffect = new("INV051", Severity.Warning, "A constraint has no effect");
    public static readonly Rule DoubtfulComment = new("INV052", Severity.Warning, "A comment looks like arithmetic");
    public static readonly Rule PastedDiffers = new("INV053", Severity.Warning, "NumPy or MATLAB would read this otherwise");

    // Solving it: INV100 to INV199.
    public static readonly Rule Empty = new("INV100", Severity.Error, "No safe controller exists");
    public static readonly Rule NothingAtMargin = new("INV101", Severity.Error, "Nothing is left at this margin");
    public static readonly Rule OutOfBudget = new("INV102", Severity.Error, "The work limit was reached");
    public static readonly Rule ProofFailed = new("INV103", Severity.Error, "The proof failed");
    public static readonly Rule MethodUnfit = new("INV104", Severity.Error, "The method does not fit the model");
    public static readonly Rule LimitsRelaxed = new("INV105", Severity.Warning, "The limits are relaxed");
    public static readonly Rule QuickInstead = new("INV106", Severity.Notice, "The quick method stood in");
    public static readonly Rule MarginCosts = new("INV107", Severity.Notice, "The margin may cost much of the set");
    public static readonly Rule StartLeftOut = new("INV108", Severity.Error, "A start is not in the safe set");
    public static readonly Rule SafeLeftOut = new("INV109", Severity.Notice, "The set leaves out plainly safe states");
    public static readonly Rule RangeCut = new("INV110", Severity.Notice, "The set stops short of a vast limit");
    public static readonly Rule SetUnbounded = new("INV111", Severity.Notice, "The promise has a reach");
    public static readonly Rule RangeNarrowed = new("INV115", Severity.Notice, "The set stops short where the equations bend");
    public static readonly Rule CrossesBetweenSamples = new("INV116", Severity.Notice, "An obstacle can be cut between samples");
    public static readonly Rule FloatsTooCoarse = new("INV120", Severity.Error, "Floats are too coarse for the model");
    public static readonly Rule Unrevealed = new("INV130", Severity.Error, "The sensors do not reveal a state");
    public static readonly Rule SensorsTooCoarse = new("INV131", Severity.Error, "No set was found for these sensors");

    // Building with it: INV200 to INV299. Those from INV203 are raised by the package's build files.
    public static readonly Rule ClassTaken = new("INV200", Severity.Error, "Two models give the same class");
    public static readonly Rule FileUnreadable = new("INV201", Severity.Error, "The model's file cannot be read");
    public static readonly Rule CompilerFault = new("INV202", Severity.Error, "InvariantDsl itself failed");
    public static readonly Rule TargetUnfit = new("INV203", Severity.Error, "The project cannot compile the generated code");
    public static readonly Rule AuditToolMissing = new("INV210", Severity.Error, "The audit needs the invc tool");
    public static readonly Rule AuditRefuted = new("INV211", Severity.Error, "The audit found a counterexample");
    public static readonly Rule AuditUnfinished = new("INV212", Severity.Error, "The audit did not finish");

    // Calling the tool: INV300 to INV399.
    public static readonly Rule BadCall = new("INV300", Severity.Error, "The call is wrong");
    public static readonly Rule UnreadableFile = new("INV301", Severity.Error, "A file cannot be read");
    public static readonly Rule UnwritableFile = new("INV302", Severity.Error, "The output cannot be written");
    public static readonly Rule MalformedSet = new("INV303", Severity.Error, "The set file is malformed");
    public static readonly Rule EmptySlice = new("INV304", Severity.Warning, "The slice misses the safe set");
    public static readonly Rule HiddenHeader = new("INV305", Severity.Warning, "The header hides one of the system's");
}
