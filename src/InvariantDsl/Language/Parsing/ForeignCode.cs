namespace InvariantDsl.Language.Parsing;

/// <summary>Our spelling for pasted MATLAB and Python that cannot be read. Each piece of advice starts with a space.</summary>
internal static class ForeignCode
{
    public const string NoLoops =
        " There are no loops. Work on whole vectors, as in 'require abs(x) <= 1', build matrices with kron(...) and "
        + "blkdiag(...), or use a 'region' with parameters once for each case.";

    private const string Discretise = " Write 'const [Ad, Bd] = c2d(A, B, dt)', or 'der x = A*x + B*u' with a 'sample' line.";

    /// <summary>For a statement that starts with another language's keyword; else null.</summary>
    public static string? AdviceOnStatement(Token first) => first.Next!.Kind == TokenKind.Assign ? null : first.Text switch
    {
        "for" or "while" => NoLoops,
        "if" or "elif" or "elseif" or "else" =>
            " A branch is a value, as in 'der v = if F then a else b'. For a limit 'if F then G', write 'require not F or G'.",
        "def" or "function" or "return" =>
            " A model defines no functions. Name an expression with 'let y = C*x', and a formula with 'region name(a) = ...'.",
        "end" or "endfor" or "endif" => " There are no blocks to end. Leave this out.",
        "import" or "from" or "using" or "pkg" => " Nothing needs importing, and 'np.' is known. Leave this out.",
        "clear" or "clc" or "close" or "print" or "disp" => " A model only states the problem. Leave this out.",
        _ => null,
    };

    /// <summary>For a function of another library, whatever its prefix; null where it is not known.</summary>
    public static string? AdviceOnCall(string name) => name.Substring(name.LastIndexOf('.') + 1).ToLowerInvariant() switch
    {
        "dlqr" when name.Contains('.') => " Write 'const K = dlqr(A, B, Q, R)', the gain of u = -K*x.",
        "lqr" when name.Contains('.') => " Write 'const K = lqr(A, B, Q, R)', the gain of u = -K*x.",
        "dare" or "idare" or "solve_discrete_are" => " Write 'const [K, P] = dlqr(A, B, Q, R)'.",
        "care" or "icare" or "solve_continuous_are" => " Write 'const [K, P] = lqr(A, B, Q, R)'.",
        "c2d" when name.Contains('.') => Discretise,
        "cont2discrete" or "sample_system" or "to_discrete" => Discretise,
        "ss" or "statespace" or "ltisystem" or "ultisystem" or "tf" =>
            " Write the plant as 'next x = A*x + B*u' or 'der x = A*x + B*u', and an output as 'let y = C*x + D*u'.",
        "polyhedron" or "polytope" or "hpolytope" or "vpolytope" or "box2poly" or "qhull" or "convexhull" =>
            " A set is a formula: write 'require H*x <= h', 'require x in [low, high]' or 'require x in hull(points)'.",
        "sdpvar" or "variable" => " Declare variables as in 'state x[4]' and 'input u'.",
        "block_diag" => " Write blkdiag(A, B).",
        "hstack" or "horzcat" or "column_stack" or "vstack" or "vertcat" or "concatenate" or "block" or "bmat" =>
            " Write blocks as [A, B; C, D].",
        "dot" or "matmul" => " Write A*B or A @ B.",
        "multiply" => " Write a .* b.",
        "transpose" or "reshape" => " Write A' or A.T to transpose, and [1; 2] for a column.",
        "matrix_power" => " Write A^k.",
        "power" or "pow" or "square" => " Write a .^ k.",
        "solve" or "linsolve" or "mldivide" => " Write inv(A)*b.",
        "repmat" or "tile" => " Write kron(ones(m, n), A).",
        "place" or "acker" or "place_poles" => " Paste the gain's numbers, or write 'const K = dlqr(A, B, Q, R)'.",
        _ => null,
    };

    /// <summary>For the first foreign call from a token on; empty where there is none.</summary>
    public static string AdviceOnCalls(Token first) =>
        first.Onwards()
            .Where(token => token is { Kind: TokenKind.Name, Next.Kind: TokenKind.OpenParenthesis })
            .Select(token => AdviceOnCall(token.Text))
            .FirstOrDefault(advice => advice is not null) ?? "";

    /// <summary>For what only another language allows among a call's arguments; null where a token stands in no call.</summary>
    public static string? AdviceOnArgument(Token first, Token found)
    {
        var callers = new Stack<Token?>();
        Token? previous = null;
        foreach (var token in first.Onwards().TakeWhile(token => token != found))
        {
            if (token.Opens)
            {
                var isCall = token.Kind == TokenKind.OpenParenthesis && previous is { Kind: TokenKind.Name, Position: > 0 };
                callers.Push(isCall ? previous : null);
            }
            else if (token.Closes)
            {
                callers.Pop();
            }

            previous = token;
        }

        if (found.IsWord("for") && callers.Count > 0)
        {
            return NoLoops;
        }

        return callers.FirstOrDefault(caller => caller is not null) is not { } call ? null
            : AdviceOnCall(call.Text) ?? found.Kind switch
            {
                TokenKind.Transpose => " There are no strings. Write a matrix as [1 2; 3 4], and Inf without quotes.",
                TokenKind.Assign or TokenKind.Comma when found.Onwards().Any(token => token.Kind == TokenKind.Assign) =>
                    " Arguments have no names. Give the value alone, or leave it out.",
                _ => null,
            };
    }
}
