using InvariantDsl.Diagnostics;
using Sprache;
using static InvariantDsl.Language.Parsing.ExpressionGrammar;
using static InvariantDsl.Language.Parsing.Terminals;

namespace InvariantDsl.Language.Parsing;

/// <summary>What follows each keyword.</summary>
internal static class StatementGrammar
{
    /// <summary>In the order of <see cref="Keyword"/>.</summary>
    public static readonly string[] Keywords =
    [
        "system", "namespace", "const", "let", "state", "input", "disturbance", "measured", "next", "der", "sample", "sensor",
        "require", "avoid", "assume", "target", "start", "region", "solve", "limit", "precision", "guard", "guarantee",
    ];

    private static readonly Parser<Token> PlainName =
        Where(token => token.Kind == TokenKind.Name && !token.Text.Contains('.'), "a name");

    private static readonly Parser<Token> Assign = Sign(TokenKind.Assign, "'='");

    private static readonly Parser<Expression> Assigned = Assign.Then(_ => Formula);

    private static readonly Parser<Token[]> Parameters =
        PlainName.CommaSeparated().OrNone().Contained(OpenParenthesis, CloseParenthesis).OrNone();

    private static readonly Parser<Token> ResultName = PlainName.XOr(Sign(TokenKind.Unwanted, "'~'"));

    /// <summary>MATLAB allows spaces in place of the commas.</summary>
    private static readonly Parser<Token[]> ResultNames =
        ResultName.Before(Comma.XOptional(), (name, _) => name).XAtLeastOnce().Contained(OpenBracket, CloseBracket)
            .Select(names => names.Count() <= Limits.Results
                ? names.ToArray()
                : throw Limits.Exceeded("This line names too many results", Limits.Results));

    private static readonly Parser<Statement> Named =
        PlainName.Before(Assigned, Statement (name, value) => new Definition(name, [], value));

    private static readonly Parser<Declarator> Variable =
        PlainName.Before(
            Sum.Contained(OpenBracket, CloseBracket).XOptional(), (name, size) => new Declarator(name, size.GetOrDefault()));

    private static readonly Parser<Setting> Option =
        Name.Named("an option").Before(Assigned, (key, value) => new Setting(key, value));

    private static readonly Parser<Setting[]> Options = Option.CommaSeparated();

    /// <summary>A name before '=' is the next option, with its comma missing.</summary>
    private static readonly Parser<Token> Unit =
        Where(token => token is { Kind: TokenKind.Name, Next.Kind: not TokenKind.Assign }, "a unit");

    private static readonly Parser<Setting[]> OptionsWithUnits =
        Option.Before(Unit.Optional(), (option, unit) => option with { Unit = unit.GetOrDefault() }).CommaSeparated();

    private static readonly Parser<Token> End = Sign(TokenKind.End, "the end of the statement");

    /// <summary>The text that overrides a constant.</summary>
    public static Parser<Expression> Override => Formula.Before(End, (value, _) => value);

    public static bool IsKeyword(Token token) => KeywordOf(token) != Keyword.Unknown;

    public static Keyword KeywordOf(Token token) => (Keyword)(Array.FindIndex(Keywords, token.IsWord) + 1);

    public static Parser<Statement> After(Keyword keyword) => Body(keyword).Before(End, (statement, _) => statement);

    private static Parser<Statement> Body(Keyword keyword) => keyword switch
    {
        Keyword.System => PlainName.Select(name => new Naming(name)),
        Keyword.Namespace => Name.Select(name => new Naming(name)),
        Keyword.Const =>
            Named.XOr(ResultNames.Before(Assigned, Statement (names, value) => new Unpacking(names, value))).Named("a name"),
        Keyword.Let => Named,
        Keyword.Region =>
            from name in PlainName
            from parameters in Parameters
            from body in Assigned
            select new Definition(name, parameters, body),
        Keyword.State or Keyword.Input or Keyword.Disturbance or Keyword.Measured =>
            Variable.CommaSeparated().Select(all => new Declaration(all)),
        Keyword.Next or Keyword.Der => Sum.Before(Assigned, (left, right) => new Equation(left, right)),
        Keyword.Sensor => PlainName.Before(Assigned, (name, value) => new Sensing(name, value)),
        Keyword.Sample => Sum.Before(Name.Optional(), (time, unit) => new Sampling(time, unit.GetOrDefault())),
        Keyword.Require or Keyword.Avoid or Keyword.Assume or Keyword.Target or Keyword.Start =>
            Formula.Select(formula => new Restriction(formula)),
        Keyword.Solve => Name.Named("a method").Before(Options.OrNone(), (method, options) => new Settings(method, options)),
        Keyword.Limit => Options.Select(options => new Settings(null, options)),
        Keyword.Guard => OptionsWithUnits.OrNone().Select(options => new Settings(null, options)),
        Keyword.Precision => Name.Named("'single' or 'double'").Select(word => new Settings(word, [])),
        Keyword.Guarantee => Where(token => token.IsWord("always"), "'always'").Select(word => new Settings(word, [])),
        _ => throw new ArgumentOutOfRangeException(nameof(keyword)),
    };
}
