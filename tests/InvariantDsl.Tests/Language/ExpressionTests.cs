using System.Globalization;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class ExpressionTests
{
    [Theory]
    [InlineData("next o = 0", "next o = [0; 0]")]
    [InlineData("sample 0.1; der o = 0", "sample 0.1; der o = zeros(2, 1)")]
    [InlineData("next [o[2]; o[1]] = 1/2", "next o = [0.5; 0.5]")]
    public void A_constant_scalar_serves_for_every_state_of_an_equation(string scalar, string vector) =>
        Assert.Equal(Show(Clean("state o[2]\n" + vector)), Show(Clean("state o[2]\n" + scalar)));

    [Theory]
    [InlineData("2.6", "13/5")]
    [InlineData("0.1 + 0.2 - 0.3", "0")]
    [InlineData(".5 + 5. + 1E-3 + 1.e+1", "15501/1000")]
    [InlineData("-2^2", "-4")]
    [InlineData("2^-2", "1/4")]
    [InlineData("(2^3)^2 - 0^0", "63")]
    [InlineData("8/4/2 - 1 - 1", "-1")]
    [InlineData("2*-3 - -1", "-5")]
    [InlineData("2.6^2/2", "169/50")]
    [InlineData("sqrt(0.01) + 0.04^0.5 + sqrt(0)", "3/10")]
    [InlineData("8^(1/3) + exp(0) + log(1) + cos(0) + sin(0)", "4")]
    [InlineData("max(1, [0 2 3], 2.5)", "5/2 5/2 3")]
    [InlineData("min([3 -1 2]) + abs(-2)", "1")]
    [InlineData("[1 1; 0 1]^3", "1 3; 0 1")]
    [InlineData("[1 2; 3 4]'*[1; 1] + 1", "5; 7")]
    [InlineData("[1 2]*[3; 4]", "11")]
    [InlineData("[1; 2] + [10 20]", "11; 22")]
    [InlineData("[1 2; 3 4][2, 1] + [5 6 7][2:3]", "9 10")]
    [InlineData("[1 2; 3 4][:, 2]", "2; 4")]
    [InlineData("[diag([1 2]), diag([3 4; 5 6]), ones(2, 1), zeros(2)]", "1 0 3 1 0 0; 0 2 6 1 0 0")]
    [InlineData("EYE(1, 2)", "1 0")]
    [InlineData("inv([1 2; 3 4])", "-2 1; 3/2 -1/2")]
    [InlineData("inv([0 0.5 0; 0 0 3; 0.1 0 0])", "0 0 10; 2 0 0; 0 1/3 0")]
    [InlineData("inv(4)", "1/4")]
    [InlineData("expm([0 1 0; 0 0 1; 0 0 0]/3)", "1 1/3 1/18; 0 1 1/3; 0 0 1")]
    [InlineData("blkdiag([1 2], 3, [4; 5])", "1 2 0 0; 0 0 3 0; 0 0 0 4; 0 0 0 5")]
    [InlineData("kron([1 2; 3 4], [1 -1])", "1 -1 2 -2; 3 -3 4 -4")]
    [InlineData("[sum([1 2; 3 4]), sum([1 2; 3 4], 2)', sum([1; 2]), sum([1 2], 1)]", "4 6 3 7 3 1 2")]
    [InlineData("[norm([3 -4]), norm([3; -4], 1), norm([3 -4], Inf), norm(ones(9, 1), 2), norm(-2)]", "5 7 4 3 2")]
    [InlineData("deg2rad(30) - pi/6", "0")]
    [InlineData("[sinh(0), cosh(0), tanh(0), asin(0), acos(1), atan(0), acos(-1) - pi, 2*asin(1) - pi]", "0 1 0 0 0 0 0 0")]
    public void Arithmetic_is_exact(string expression, string expected) => Assert.Equal(expected, Evaluate(expression));

    [Theory]
    [InlineData("[1 -2 + 3 -4-5 +6]", "1 1 -9 6")]
    [InlineData("[1 (2) (3 -4) 5 * 6 abs(-7)]", "1 2 -1 30 7")]
    [InlineData("[[1 2]' [3 4]']", "1 3; 2 4")]
    [InlineData("[1 2\n-3 4\n- 5 6]", "1 2; -3 4; -5 6")]
    [InlineData("[\n  1, 2;  % first\n\n  3, 4;\n]", "1 2; 3 4")]
    [InlineData("[1, 2,\n 3, 4]", "1 2; 3 4")]
    [InlineData("[1 2 ... % more\n 3; 4 5 +\n 1 7]", "1 2 3; 4 6 7")]
    [InlineData("[1,2;3,4]", "1 2; 3 4")]
    [InlineData("[0,1; -2, -3]", "0 1; -2 -3")]
    [InlineData("1.0e+03 * [\n    0.0010   -0.0020\n         0    1.0000]", "1 -2; 0 1000")]
    [InlineData("[[1; 2], [3; 4]]", "1 3; 2 4")]
    [InlineData("[[1, 2], [3, 4]; [5, 6], [7, 8]]", "1 2 3 4; 5 6 7 8")]
    [InlineData("[[1 2\n 3 4] [5 6\n 7 8]]", "1 2 5 6; 3 4 7 8")]
    [InlineData("[[0], [1]]", "0; 1")]
    [InlineData("array([[ 1. , -0.5],\n       [-0. ,  1. ]])", "1 -1/2; 0 1")]
    [InlineData("[[ 1.e+00 -5.e-01]\n [ 0.e+00  1.e+00]]", "1 -1/2; 0 1")]
    [InlineData("np.array([\n  [1, 2,],\n  [3, 4,],\n])", "1 2; 3 4")]
    [InlineData("array([[1, 2,\n 3, 4],\n [5, 6,\n 7, 8]])", "1 2 3 4; 5 6 7 8")]
    [InlineData("[[1 2\n 3]\n [4 5\n 6]]", "1 2 3; 4 5 6")]
    [InlineData("array([1., 2.,\n 3.])", "1 2 3")]
    [InlineData("array([1., 2.,\n 3., 4.])", "1 2 3 4")]
    [InlineData("array([[1., 2.,\n 3., 4.]])", "1 2 3 4")]
    [InlineData("-2**2 + 2**-1 + 2.**3", "9/2")]
    [InlineData("[1 2; 3 4].^2 - 2.^[1 0; 0 1]", "-1 3; 8 14")]
    [InlineData("1./[2 4] + [1 2]./2 + 1./2", "3/2 7/4")]
    [InlineData("2.*[1 2; 3 4]*2.0*[0 1; 1 0]", "8 4; 16 12")]
    [InlineData("[0,1./(2), 3]", "0 1/2 3")]
    [InlineData("[[1 2].T [3 4].' ([5 6]).T.T.T]", "1 3 5; 2 4 6")]
    [InlineData("np.array([1, 2]) @ np.array([3, 4]) + np.array([1, 2]).T @ [3; 4]", "22")]
    [InlineData("np.array([[1], [2]]) @ np.array([[3, 4]])", "3 4; 6 8")]
    [InlineData("[np.zeros(2), np.ones((1, 2)), np.ones((1,)), numpy.ones([1, 1]), np.zeros((1 + 1)/2)]", "0 0 1 1 1 1 0")]
    [InlineData("[np.sum(eye(2)), np.max(3*eye(2)), np.maximum(1, 4), np.linalg.norm([1, -5], np.inf)]", "2 3 4 5")]
    [InlineData("np.exp(np.zeros((2, 2))) + np.eye(2) + np.pi - pi", "2 1; 1 2")]
    [InlineData("［１．５，－2；max（3、4），【5】］", "3/2 -2; 4 5")]
    public void Pasted_matrices_mean_what_they_meant_at_home(string expression, string expected) =>
        Assert.Equal(expected, Evaluate(expression));

    /// <summary>The expected values are the true ones to twenty digits, which the C# compiler rounds to nearest.</summary>
    [Theory]
    [InlineData("sqrt(2)", 1.41421356237309504880)]
    [InlineData("exp(1)", 2.71828182845904523536)]
    [InlineData("log(10)", 2.30258509299404568402)]
    [InlineData("sin(1)", 0.84147098480789650665)]
    [InlineData("cos(1)", 0.54030230586813971740)]
    [InlineData("tan(1)", 1.55740772465490223051)]
    [InlineData("sin(pi)", 1.22464679914735317723e-16)]
    [InlineData("sin(1e22)", -0.85220084976718880177)]
    [InlineData("sin(1e-200)", 1e-200)]
    [InlineData("log(1 + 1e-200)", 1e-200)]
    [InlineData("exp(-1e9)", 0)]
    [InlineData("sinh(1)", 1.17520119364380145688)]
    [InlineData("cosh(1)", 1.54308063481524377848)]
    [InlineData("tanh(1)", 0.76159415595576488812)]
    [InlineData("asin(0.5)", 0.52359877559829887308)]
    [InlineData("acos(0.5)", 1.04719755119659774615)]
    [InlineData("atan(-2)", -1.10714871779409050302)]
    [InlineData("atan(1e300)", 1.57079632679489661923)]
    [InlineData("acos(1 - 2e-200)", 2e-100)]
    [InlineData("sinh(1e-30)", 1e-30)]
    [InlineData("tanh(-1e9)", -1)]
    public void An_irrational_value_is_the_nearest_double(string expression, double expected) =>
        Assert.Equal(InvariantDsl.Numerics.Rational.FromDouble(expected), Numbers(expression)[0][0]);

    [Fact]
    public void Irrational_functions_agree_with_the_base_library()
    {
        var random = new Random(2);
        (string, Func<double, double>)[] functions =
        [
            ("sin(#)", Math.Sin), ("cos(-#)", Math.Cos), ("tan(#)", Math.Tan), ("exp(-#)", x => Math.Exp(-x)),
            ("exp(#)", Math.Exp), ("log(#)", Math.Log), ("sqrt(#)", Math.Sqrt), ("#^-1.25", x => Math.Pow(x, -1.25)),
            ("sinh(-#)", x => Math.Sinh(-x)), ("cosh(#)", Math.Cosh), ("tanh(#)", Math.Tanh), ("atan(#)", Math.Atan),
            ("asin(#/1024)", x => Math.Asin(x / 1024)), ("acos(-#/1024)", x => Math.Acos(-x / 1024)),
        ];
        for (var trial = 0; trial < 50; trial++)
        {
            var (top, bottom) = (random.Next(1, 600), 1 << random.Next(20));
            foreach (var (text, function) in functions)
            {
                var expected = function((double)top / bottom);
                var actual = Numbers(text.Replace("#", string.Create(CultureInfo.InvariantCulture, $"({top}/{bottom})")))[0][0];
                Assert.Equal(expected, actual.ToDouble(), Math.Abs(expected) * 5e-16);
            }
        }
    }
}
