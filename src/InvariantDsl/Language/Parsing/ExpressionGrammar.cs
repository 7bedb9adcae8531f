using Sprache;
using static InvariantDsl.Language.Parsing.Terminals;

namespace InvariantDsl.Language.Parsing;

/// <summary>
/// Expressions and formulas. One token of look-ahead decides everything, so the time is linear, and only brackets
/// recurse: runs of operators are read by <c>XMany</c>, because Sprache's <c>ChainOperator</c> takes stack for each.
/// </summary>
internal static class ExpressionGrammar
{
    private static readonly Parser<Expression> Inner = input => Formula!(input);
    private static readonly Parser<Expression> InnerCell = input => Cell!(input);

    private static readonly Parser<Expression> Number =
        Sign(TokenKind.Number, "a number").Select(Expression (digits) => new NumberLiteral(digits));

    private static readonly Parser<Expression> Parenthesized =
        OpenParenthesis.Before(Inner, (_, inner) => inner).Before(CloseParenthesis, (inner, _) => inner);

    private static readonly Parser<Expression> Set =
        from open in Sign(TokenKind.OpenBrace, "'{'")
        from items in ListUpTo(Inner, Sign(TokenKind.CloseBrace, "'}'"))
        select (Expression)new SetLiteral(items.Items, Expression.Span(open.Location, items.Close.Location));

    /// <summary>The rest of <c>np.zeros((2, 3))</c> or <c>np.zeros((2,))</c>, whose items become the arguments.</summary>
    private static readonly Parser<Bracketed> Tuple = Inner
        .Before(Comma.Then(_ => Inner.XOptional()).XMany(), (first, rest) => (Expression[])[first, .. Given(rest)])
        .Contained(OpenParenthesis, CloseParenthesis)
        .Before(CloseParenthesis, (items, close) => new Bracketed(items, close));

    private static readonly Parser<Expression> Matrix = MatrixOf(InnerCell);

    private static readonly Parser<Token> Colon = Sign(TokenKind.Colon, "':'");

    private static readonly Parser<Expression> Index = Inner
        .Before(Colon.Then(_ => Inner).XOptional(), (first, last) => last.IsEmpty ? first : Range(first, last.Get()))
        .XOr(Colon.Select(Expression (colon) => new IndexRange([], colon.Location)))
        .Named("an index");

    /// <summary>An expression without comparisons.</summary>
    public static readonly Parser<Expression> Sum = Arithmetic(inMatrix: false);

    private static readonly Parser<Expression> Cell = Arithmetic(inMatrix: true);

    private static readonly Parser<Expression> Comparison =
        Chained(Sum, Where(token => token.Kind is TokenKind.AtMost or TokenKind.AtLeast or TokenKind.Equal, "a comparison"))
            .Before(
                Where(token => token.IsWord("in"), "'in'").Then(_ => Sum).XOptional(),
                (element, set) => set.IsEmpty ? element : new Membership(element, set.Get()));

    public static readonly Parser<Expression> Formula =
        Chained(
            Chained(Prefixed(Sign(TokenKind.Not, "'not'"), Comparison), Sign(TokenKind.And, "'and'")),
            Sign(TokenKind.Or, "'or'"));

    /// <summary>
    /// In a matrix, spacing parts the cells as in MATLAB: <c>[a -b]</c> and <c>[a (b)]</c> have two, <c>[a - b]</c> one.
    /// </summary>
    private static Parser<Expression> Arithmetic(bool inMatrix)
    {
        Parser<Token> Attached(TokenKind kind) =>
            Where(token => token.Kind == kind && !(inMatrix && token.Gap != Gap.None), "an operator");

        Parser<Token> Infix(TokenKind first, TokenKind last) =>
            Where(token => token.Kind >= first && token.Kind <= last && !(inMatrix && StartsCell(token)), "an operator");

        var arguments = ListUpTo(Inner, CloseParenthesis);
        var list = Attached(TokenKind.OpenParenthesis).Then(_ => arguments).XOptional();
        var tuple = OpenParenthesis.Then(_ => Tuple).XOptional();
        var nameOrCall = Name.SelectMany(
            name => TakesTuple(name) ? tuple : list,
            Expression (name, given) => given.IsEmpty
                ? new NameReference(name)
                : new Call(name, given.Get().Items, Expression.Span(name.Location, given.Get().Close.Location)));
        var primary = Number.XOr(nameOrCall).XOr(Parenthesized.XOr(Matrix).XOr(Set)).Named("a value");
        primary = inMatrix ? primary : OrConditional(primary);

        var indices = Index.CommaSeparated().Before(CloseBracket, (items, close) => new Bracketed(items, close));
        var suffix = Attached(TokenKind.OpenBracket).Then(_ => indices)
            .XOr(Attached(TokenKind.Transpose).Select(mark => new Bracketed([], mark)));
        var postfix = primary.Before(suffix.XMany(), (target, suffixes) => suffixes.Aggregate(target, Suffixed));

        var sign = Where(token => token.Kind is TokenKind.Plus or TokenKind.Minus, "a sign");
        var power = Chained(postfix, Infix(TokenKind.ElementPower, TokenKind.Power), Prefixed(sign, postfix));
        var product = Chained(Prefixed(sign, power), Infix(TokenKind.Times, TokenKind.ElementDivide));
        return Chained(product, Infix(TokenKind.Plus, TokenKind.Minus));
    }

    /// <summary>
    /// The last branch reaches as far as it can. In a matrix, where names may stand side by side, it needs brackets.
    /// </summary>
    private static Parser<Expression> OrConditional(Parser<Expression> primary)
    {
        static Parser<Token> Word(string word) => Where(token => token.IsWord(word), $"'{word}'");
        static IResult<Expression> Conditional(IInput input) =>
            (from word in Word("if")
             from condition in Inner
             from first in Word("then").Then(_ => Sum)
             from second in Word("else").Then(_ => Sum)
             select new Conditional(condition, first, second, Expression.Span(word.Location, second.Location)))(input);
        return input => ((Token)input).StartsConditional ? Conditional(input) : primary(input);
    }

    /// <summary>Whether one of NumPy's functions that take a shape has its first argument in parentheses.</summary>
    public static bool TakesTuple(Token name)
    {
        if (NumPy.WithoutPrefix(name.Text) is not ("zeros" or "ones")
            || name.Next is not { Kind: TokenKind.OpenParenthesis, Next: { Kind: TokenKind.OpenParenthesis } token })
        {
            return false;
        }

        for (var depth = 1; depth > 0; depth += token.Opens ? 1 : token.Closes ? -1 : 0)
        {
            token = token.Next!;
        }

        return token.Next!.Kind is TokenKind.CloseParenthesis or TokenKind.Comma;
    }

    private static IEnumerable<Expression> Given(IEnumerable<IOption<Expression>> items) =>
        items.Where(item => item.IsDefined).Select(item => item.Get());

    private static bool StartsCell(Token token) =>
        token.Kind is TokenKind.Plus or TokenKind.Minus
        && (token.Gap == Gap.LineBreak || (token.Gap == Gap.Space && token.Next!.Gap == Gap.None));

    private static Parser<Expression> MatrixOf(Parser<Expression> cell)
    {
        // What follows a cell must be set off from it, or [2x] would be two cells.
        var semicolons = Sign(TokenKind.Semicolon, "';'").XMany();
        var ending = Comma.XOptional().Before(semicolons, (comma, ends) => ends.LastOrDefault() ?? comma.GetOrDefault());
        Parser<Token?> separator = input => ending(input) switch
        {
            { Value: null } when input is Token { Gap: Gap.None, Closes: false } =>
                Result.Failure<Token?>(input, "", ["',' or ']'"]),
            var result => result,
        };
        var entry = cell.Before(separator, (value, after) => new Entry(value, after));
        Parser<Entry> placed = input =>
        {
            var result = entry(input);
            return result.WasSuccessful
                ? Result.Success(result.Value with { Gap = ((Token)input).Gap }, result.Remainder)
                : result;
        };
        return
            from open in OpenBracket
            from entries in placed.XMany()
            from close in CloseBracket
            select (Expression)Assemble([.. entries], Expression.Span(open.Location, close.Location));
    }

    private static MatrixLiteral Assemble(Entry[] entries, Model.Location location)
    {
        var separators = new Separator[entries.Length];
        for (var i = 1; i < entries.Length; i++)
        {
            var gap = entries[i].Gap == Gap.LineBreak ? Separator.LineBreak : Separator.Space;
            separators[i] = gap | entries[i - 1].After?.Kind switch
            {
                TokenKind.Comma => Separator.Comma,
                TokenKind.Semicolon => Separator.Semicolon,
                _ => Separator.Space,
            };
        }

        return new MatrixLiteral([.. entries.Select(entry => entry.Value)], separators, location);
    }

    private static Parser<Expression> Chained(
        Parser<Expression> operand, Parser<Token> infix, Parser<Expression>? laterOperand = null) =>
        operand.Before(
            infix.Before(laterOperand ?? operand, (sign, next) => new Link(sign, next)).XMany(),
            (first, links) => links.Any()
                ? new Chain([first, .. links.Select(link => link.Operand)], [.. links.Select(link => link.Operator)])
                : first);

    private static Parser<Expression> Prefixed(Parser<Token> prefix, Parser<Expression> operand) =>
        prefix.XMany().Before(operand, (signs, value) => signs.Any() ? signs.Reverse().Aggregate(value, Signed) : value);

    private static Parser<Bracketed> ListUpTo(Parser<Expression> item, Parser<Token> close) =>
        item.CommaSeparated().OrNone().Before(close, (items, last) => new Bracketed(items, last));

    private static Expression Signed(Expression operand, Token sign) =>
        new Unary(sign, operand, Expression.Span(sign.Location, operand.Location));

    private static Expression Suffixed(Expression target, Bracketed suffix)
    {
        var location = Expression.Span(target.Location, suffix.Close.Location);
        return suffix.Close.Kind == TokenKind.Transpose
            ? new Unary(suffix.Close, target, location)
            : new Indexing(target, suffix.Items, location);
    }

    private static IndexRange Range(Expression first, Expression last) =>
        new([first, last], Expression.Span(first.Location, last.Location));

    private sealed record Link(Token Operator, Expression Operand);

    private sealed record Bracketed(Expression[] Items, Token Close);

    private sealed record Entry(Expression Value, Token? After, Gap Gap = Gap.None);
}
