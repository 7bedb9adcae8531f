namespace InvariantDsl.Cli.Lsp;

/// <summary>A line on each word of the language. A test holds these to the reader's own lists.</summary>
internal static class Glossary
{
    public static readonly Dictionary<string, string> Keywords = new()
    {
        ["system"] = "Names the generated class.",
        ["namespace"] = "The namespace of the generated class.",
        ["const"] = "A scalar, vector or matrix.",
        ["let"] = "Names an expression of variables, such as an output. It adds no state.",
        ["state"] = "Declares states, each a scalar or a column.",
        ["input"] = "Declares what the controller chooses.",
        ["disturbance"] = "Declares what the controller neither chooses nor knows.",
        ["measured"] = "Declares disturbances that the controller is told before it acts.",
        ["next"] = "Discrete dynamics: a state's value one step later.",
        ["der"] = "Continuous dynamics: a state's rate. It needs a 'sample' line.",
        ["sample"] = "The sample time, for the zero-order hold of the 'der' lines.",
        ["sensor"] = "What the controller reads in place of the state: a sum of states and disturbances.",
        ["require"] = "A formula that must hold at every step.",
        ["avoid"] = "A formula that must never hold.",
        ["assume"] = "What the disturbances and measured values satisfy.",
        ["target"] = "The states that 'solve reach' is to bring the plant into.",
        ["start"] = "Where the plant may start. The build fails unless it proves that the safe set holds all these states.",
        ["region"] = "Names a formula, with or without parameters.",
        ["solve"] = "Chooses the method.",
        ["limit"] = "The work budget.",
        ["precision"] = "The type of the generated code's numbers.",
        ["guard"] = "How the guard chooses among the safe inputs. It changes neither the set nor the proof.",
        ["guarantee"] = "When the limits of a 'der' model hold. Without this line, at the samples.",
    };

    public static readonly Dictionary<string, string> Methods = new()
    {
        ["inner"] = "An invariant set inside the maximal one, by a margin rho.",
        ["outer"] = "An invariant set around the maximal one, which may exceed the limits slightly.",
        ["maximal"] = "The maximal invariant set, where its iteration ends.",
        ["contractive"] = "A set that can be shrunk by a factor at every step.",
        ["nullcontrollable"] = "The states that can be brought to the origin in some steps.",
        ["quick"] = "A large invariant set for plants that the exact iteration cannot finish.",
        ["minimal"] = "An invariant set just around all that the disturbances can reach.",
        ["reach"] = "The states that can be brought into the target in some steps.",
    };

    public static readonly Dictionary<string, string> Options = new()
    {
        ["rho"] = "The margin: a scalar, or one value per state.",
        ["epsilon"] = "How far the result may lie outside the exact one.",
        ["delta"] = "How far states and inputs may exceed their limits.",
        ["iterations"] = "For 'solve outer', how many to run; for 'limit', the most to allow.",
        ["horizon"] = "The steps in which the origin is to be reached. By default, the number of states.",
        ["lambda"] = "The contraction factor to aim for, between 0 and 1.",
        ["accept"] = "The contraction factor to settle for, above lambda and at most 1.",
        ["steps"] = "The number of steps.",
        ["seconds"] = "The longest time to solve for.",
        ["reserve"] = "How deep in the set the guard keeps the plant, as a share of the way to its middle. By default 0.1.",
        ["easing"] = "The time constant of the fastest approach to the reserve: a time, or steps in a 'next' model.",
    };

    public static readonly Dictionary<string, string> Precisions = new()
    {
        ["single"] = "Tables and generated code in floats, proved for their rounding.",
        ["double"] = "Tables and generated code in doubles. This is the default.",
    };

    public static readonly Dictionary<string, string> Guarantees = new()
    {
        ["always"] = "Limits and obstacles hold at every instant, and unmeasured disturbances may vary within a sample.",
    };

    public static readonly Dictionary<string, string> Branches = new()
    {
        ["if"] = "if F then a else b: a value that switches. On the boundary of F, either may apply.",
        ["then"] = "The value where the condition holds.",
        ["else"] = "The value where the condition does not hold.",
    };

    public static readonly Dictionary<string, string> Units = new()
    {
        ["s"] = "Seconds.",
        ["ms"] = "Milliseconds.",
        ["us"] = "Microseconds.",
    };

    public static readonly Dictionary<string, string> Numbers = new()
    {
        ["pi"] = "The double nearest to π.",
        ["Inf"] = "In a bound, no limit on that side.",
    };

    public static readonly Dictionary<string, string> Functions = new()
    {
        ["abs"] = "abs(e): the absolute value of each element.",
        ["min"] = "min(a, b, ...): the least, element by element. min(v): a vector's least element.",
        ["max"] = "max(a, b, ...): the greatest, element by element. max(v): a vector's greatest element.",
        ["sqrt"] = "sqrt(e): the square root of each element.",
        ["sin"] = "sin(e): the sine of each element, in radians.",
        ["cos"] = "cos(e): the cosine of each element, in radians.",
        ["tan"] = "tan(e): the tangent of each element, in radians.",
        ["exp"] = "exp(e): the exponential of each element. For a matrix's, use expm.",
        ["log"] = "log(e): the natural logarithm of each element.",
        ["eye"] = "eye(n): the identity matrix.",
        ["zeros"] = "zeros(n, m): n by m zeros. zeros(n) is square.",
        ["ones"] = "ones(n, m): n by m ones. ones(n) is square.",
        ["diag"] = "diag(v): the diagonal matrix of a vector. diag(A): the diagonal of a matrix.",
        ["hull"] = "e in hull(points): the convex hull of a matrix with a point per row.",
        ["array"] = "array(A): the matrix itself, as NumPy writes it.",
        ["sinh"] = "sinh(e): the hyperbolic sine of each element.",
        ["cosh"] = "cosh(e): the hyperbolic cosine of each element.",
        ["tanh"] = "tanh(e): the hyperbolic tangent of each element.",
        ["asin"] = "asin(e): the inverse sine of each element, in radians.",
        ["acos"] = "acos(e): the inverse cosine of each element, in radians.",
        ["atan"] = "atan(e): the inverse tangent of each element, in radians.",
        ["deg2rad"] = "deg2rad(e): degrees as radians.",
        ["sum"] = "sum(A): the sum of a vector, or of each column. sum(A, 2) sums each row.",
        ["norm"] = "norm(e), norm(e, 1), norm(e, Inf): a vector's norm. A round set becomes a polytope on the safe side.",
        ["inv"] = "inv(A): the exact inverse.",
        ["blkdiag"] = "blkdiag(A, B, ...): the block diagonal matrix.",
        ["kron"] = "kron(A, B): the Kronecker product.",
        ["expm"] = "expm(A): the matrix exponential.",
        ["c2d"] = "const [Ad, Bd] = c2d(A, B, dt): the zero-order hold.",
        ["dlqr"] = "dlqr(A, B, Q, R): the gain K of the discrete regulator u = -K*x.",
        ["lqr"] = "lqr(A, B, Q, R): the gain K of the continuous regulator u = -K*x.",
        ["prev"] = "prev(u, k): the input of k steps ago. prev(u) is that of the last step.",
    };
}
