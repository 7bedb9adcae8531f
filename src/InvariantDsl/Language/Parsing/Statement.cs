using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>The word that starts a statement.</summary>
internal enum Keyword
{
    Unknown,
    System,
    Namespace,
    Const,
    Let,
    State,
    Input,
    Disturbance,
    Measured,
    Next,
    Der,
    Sample,
    Sensor,
    Require,
    Avoid,
    Assume,
    Target,
    Start,
    Region,
    Solve,
    Limit,
    Precision,
    Guard,
    Guarantee,
}

internal abstract record Statement
{
    public Keyword Keyword { get; set; }

    /// <summary>The statement's first line.</summary>
    public Location Location { get; set; }

    /// <summary>The outermost expressions, in which names are looked up.</summary>
    public virtual IEnumerable<Expression> Expressions => [];
}

/// <summary><c>system</c> or <c>namespace</c>.</summary>
internal sealed record Naming(Token Name) : Statement;

/// <summary><c>const</c>, <c>let</c> or <c>region</c>.</summary>
internal sealed record Definition(Token Name, Token[] Parameters, Expression Body) : Statement
{
    /// <summary>The line, where this is one of several names on it.</summary>
    public Unpacking? Source { get; init; }

    public override IEnumerable<Expression> Expressions => [Body];
}

/// <summary><c>const [Ad, Bd] = ...</c>: a name, or <c>~</c>, for each of a function's results.</summary>
internal sealed record Unpacking(Token[] Names, Expression Body) : Statement
{
    public override IEnumerable<Expression> Expressions => [Body];
}

/// <summary><c>state</c>, <c>input</c>, <c>disturbance</c> or <c>measured</c>.</summary>
internal sealed record Declaration(Declarator[] Variables) : Statement
{
    public override IEnumerable<Expression> Expressions => Variables.Select(variable => variable.Size).OfType<Expression>();
}

internal sealed record Declarator(Token Name, Expression? Size);

/// <summary><c>next</c> or <c>der</c>.</summary>
internal sealed record Equation(Expression Left, Expression Right) : Statement
{
    public override IEnumerable<Expression> Expressions => [Left, Right];
}

internal sealed record Sensing(Token Name, Expression Body) : Statement
{
    public override IEnumerable<Expression> Expressions => [Body];
}

internal sealed record Sampling(Expression Time, Token? Unit) : Statement
{
    public override IEnumerable<Expression> Expressions => [Time];
}

/// <summary><c>require</c>, <c>avoid</c>, <c>assume</c>, <c>target</c> or <c>start</c>.</summary>
internal sealed record Restriction(Expression Formula) : Statement
{
    public override IEnumerable<Expression> Expressions => [Formula];
}

/// <summary>
/// <c>solve</c> with its method, <c>precision</c> or <c>guarantee</c> with its word, <c>limit</c> or <c>guard</c>.
/// </summary>
internal sealed record Settings(Token? Method, Setting[] Options) : Statement
{
    public override IEnumerable<Expression> Expressions => Options.Select(option => option.Value);
}

internal sealed record Setting(Token Key, Expression Value, Token? Unit = null);

/// <summary>A statement with a syntax error. What it seems to declare is kept, so that the error has no followers.</summary>
internal sealed record BrokenStatement(Token[] Declared) : Statement;
