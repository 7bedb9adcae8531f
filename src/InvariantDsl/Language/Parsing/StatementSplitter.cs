namespace InvariantDsl.Language.Parsing;

/// <summary>Finds where statements end, so that each is parsed alone and an error in one spoils no other.</summary>
internal static class StatementSplitter
{
    /// <summary>The first token of each statement, linked to the rest of it.</summary>
    public static List<Token> Split(List<Token> tokens)
    {
        var isClosed = ClosedBrackets(tokens);
        var statements = new List<Token>();
        for (var start = 0; start < tokens.Count;)
        {
            var end = FindEnd(tokens, start, isClosed);
            var last = end;
            while (last > start && tokens[last - 1].Kind == TokenKind.Semicolon)
            {
                last--;
            }

            if (last > start)
            {
                statements.Add(Link(tokens.GetRange(start, last - start)));
            }

            start = end;
        }

        return statements;
    }

    /// <summary>Chains tokens up and closes them with an end, leaving out semicolons that merely end a line.</summary>
    public static Token Link(List<Token> tokens)
    {
        var (line, column, length) = tokens[tokens.Count - 1].Location;
        var next = new Token(TokenKind.End, "", new(line, column + length, 0), Gap.LineBreak) { Position = tokens.Count };
        for (var i = tokens.Count - 1; i >= 0; i--)
        {
            if (tokens[i].Kind != TokenKind.Semicolon || next is not { Kind: TokenKind.And or TokenKind.Or, Gap: Gap.LineBreak })
            {
                (tokens[i].Next, tokens[i].Position) = (next, i);
                next = tokens[i];
            }
        }

        return next;
    }

    private static int FindEnd(List<Token> tokens, int start, bool[] isClosed)
    {
        int depth = 0, outermost = start;
        for (var i = start; i < tokens.Count; i++)
        {
            if (i > start && tokens[i].Gap == Gap.LineBreak)
            {
                var goesOn = depth > 0
                    ? isClosed[outermost] || !StatementGrammar.IsKeyword(tokens[i])
                    : tokens[i].Kind is TokenKind.And or TokenKind.Or || StartsBranch(tokens[i])
                        || (WantsMore(tokens, start, i - 1) && !SurelyStarts(tokens, start, i));
                if (!goesOn)
                {
                    return i;
                }
            }
            else if (i > start && depth == 0 && IsSemicolon(i - 1) && !IsSemicolon(i))
            {
                return i;
            }

            if (tokens[i].Opens && depth++ == 0)
            {
                outermost = i;
            }
            else if (tokens[i].Closes && depth > 0)
            {
                depth--;
            }
        }

        return tokens.Count;

        bool IsSemicolon(int i) => tokens[i].Kind == TokenKind.Semicolon;
    }

    /// <summary><c>in</c>, <c>then</c> and <c>else</c> are operators only after a value; elsewhere they are names.</summary>
    private static bool WantsMore(List<Token> tokens, int start, int last) =>
        tokens[last].WantsMore
        || ((tokens[last].IsWord("in") || StartsBranch(tokens[last])) && last - 1 > start && tokens[last - 1].EndsValue);

    private static bool StartsBranch(Token token) => token.IsWord("then") || token.IsWord("else");

    /// <summary>Keywords can be names too, but only a time and its unit are two values side by side.</summary>
    private static bool SurelyStarts(List<Token> tokens, int start, int i) =>
        StatementGrammar.IsKeyword(tokens[i])
        && !(tokens[start].IsWord("sample")
            && StatementGrammar.KeywordOf(tokens[i]) is Keyword.Target or Keyword.Measured or Keyword.Start or Keyword.Guarantee)
        && i + 1 < tokens.Count
        && tokens[i + 1] is { Kind: TokenKind.Name or TokenKind.Number, Gap: Gap.Space } second
        && !second.IsWord("in")
        && (!tokens[i].IsWord("guarantee") || second.IsWord("always"))
        && (!tokens[i].IsWord("precision") || second.IsWord("single") || second.IsWord("double"))
        && (!(tokens[i].IsWord("let") || tokens[i].IsWord("sensor") || tokens[i].IsWord("guard"))
            || (i + 2 < tokens.Count && tokens[i + 2].Kind == TokenKind.Assign));

    private static bool[] ClosedBrackets(List<Token> tokens)
    {
        var isClosed = new bool[tokens.Count];
        var open = new int[tokens.Count];
        for (int i = 0, depth = 0; i < tokens.Count; i++)
        {
            if (tokens[i].Opens)
            {
                open[depth++] = i;
            }
            else if (tokens[i].Closes && depth > 0)
            {
                isClosed[open[--depth]] = true;
            }
        }

        return isClosed;
    }
}
