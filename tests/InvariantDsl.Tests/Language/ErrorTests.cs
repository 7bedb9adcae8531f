using InvariantDsl.Language;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class ErrorTests
{
    [Theory]
    [InlineData("requier p <= 1", "INV001 7:1", "Did you mean 'require'?")]
    [InlineData("k = 1", "INV001 7:1", "'const k = ...'")]
    [InlineData("+ 1", "INV001 7:1", "end that line with the operator")]
    [InlineData("require p = 0", "INV001 7:11", "'=='")]
    [InlineData("require p <=", "INV001 7:11", "Expected a value after '<='")]
    [InlineData("require p <=\nsolve maximal", "INV001 7:11", "Expected a value")]
    [InlineData("require 2p <= 1", "INV001 7:10", "'*'")]
    [InlineData("require [2p] <= 1", "INV001 7:11", "'*'")]
    [InlineData("require p <= 1, v <= 1", "INV001 7:15", "'and'")]
    [InlineData("require p not in [0, 1]", "INV001 7:11", "'not' first")]
    [InlineData("require abs(p <= 1\nsolve maximal", "INV001 7:12", "never closed")]
    [InlineData("require p in [0, 1)", "INV001 7:19", "'[' on line 7, column 14")]
    [InlineData("require |p| <= 1", "INV001 7:9", "abs(")]
    [InlineData("require p != 1", "INV001 7:11", "'avoid'")]
    [InlineData("require p <= 2**2", "INV001 7:15", "'^'")]
    [InlineData("require p >= –1", "INV001 7:14", "U+2013")]
    [InlineData("require p <= \u202E1", "INV001 7:14", "character U+202E")]
    [InlineData("require p <= 1; require v <= 1", "INV001 7:15", "line of its own")]
    [InlineData("const c = [1 2 ... 9]", "INV001 7:16", "'.'")]
    [InlineData("const c = [1.2.3]", "INV001 7:15", "'.3'")]
    [InlineData("%{\nrequire p <= 1\n%}", "INV001 7:1", "block comments")]
    [InlineData("const or = 1", "INV001 7:7", "cannot be names")]
    [InlineData("system 2axis", "INV001 7:8", "no digit")]
    [InlineData("solve outer epsilon = 1 horizon = 2", "INV001 7:25", "comma")]
    [InlineData("solve inner rho = 0,5", "INV003 7:19", "'0.5'")]
    [InlineData("require p <= (1,5)", "INV003 7:15", "'1.5'")]
    [InlineData("require p <= 1,000", "INV003 7:14", "'1000'")]
    [InlineData("require p in [0,5 1,5]", "INV003 7:15", "'0.5'")]
    [InlineData("require a in {0, 0,5}", "INV003 7:18", "'0.5'")]
    [InlineData("require [p; v] in [-0,5; 0,5]", "INV003 7:21", "'0.5'")]
    [InlineData("require p <= max(v,0,05)", "INV003 7:20", "'0.05'")]
    [InlineData("const c = [0,5; 1]", "INV008 7:17", "decimal comma")]
    [InlineData("const c = [1; 2;; 3; 4]", "INV004 7:16", "Julia")]
    [InlineData("const c = [[1 2\n3 4]\n[5 6\n7 8]]", "INV004 7:12", "NumPy")]
    [InlineData("const c = exp(eye(2))", "INV004 7:11", "'der'")]
    [InlineData("require [p; v] in {0, 1}", "INV004 7:19", "whole vectors")]
    [InlineData("require V <= 1", "INV005 7:9", "Did you mean 'v'?")]
    [InlineData("require sqr(2) >= p", "INV005 7:9", "Did you mean 'sqrt'?")]
    [InlineData("region wall(left) = p >= lefft", "INV005 7:26", "Did you mean 'left'?")]
    [InlineData("require p <= Inf", "INV005 7:14", "finite")]
    [InlineData("sample 5 min", "INV005 7:10", "'ms'")]
    [InlineData("const p = 1", "INV006 7:7", "line 1 declares the state 'p'")]
    [InlineData("next [v; p] = [0; 0]", "INV006 7:6", "on line 4")]
    [InlineData("solve maximal\nsolve maximal", "INV006 8:1", "line 7")]
    [InlineData("limit seconds = 1, SECONDS = 2", "INV006 7:20", "twice")]
    [InlineData("const b = c\nconst c = b\nrequire p <= c", "INV007 7:7", "by way of 'c'")]
    [InlineData("region r = p <= 1 or r\navoid r", "INV007 7:8", "itself")]
    [InlineData("require [p; v] <= [1; 2; 3]", "INV008 7:16", "a 2x1 column and a 3x1 column")]
    [InlineData("require [p; v] + [p, v] <= 1", "INV008 7:16", "a 2x1 column and a 1x2 row")]
    [InlineData("require [p; v] in [0 1 2]", "INV008 7:19", "1x2 or 2x2, not a 1x3 row")]
    [InlineData("require [p; v][0] <= 1", "INV008 7:16", "from 1 to 2, not 0")]
    [InlineData("require [p; v] in hull([1 2 3])", "INV008 7:19", "2 columns")]
    [InlineData("const c = [1 2\n3]", "INV008 8:1", "1 column, but the first has 2")]
    [InlineData("region r(c) = p <= c\navoid r(1, 2)", "INV008 8:7", "takes 1 argument, not 2")]
    [InlineData("solve inner rho = [1 2 3]", "INV008 7:19", "2 values")]
    [InlineData("require sin(p) <= 1", "INV009 7:9", "affine")]
    [InlineData("require 1/p <= 1", "INV009 7:10", "affine")]
    [InlineData("require p^2 <= 1", "INV009 7:10", "affine")]
    [InlineData("region r(c) = c*p <= 1\navoid r(v)\navoid r(a)", "INV009 7:16", "line 8 uses 'r'")]
    [InlineData("state r\nnext r = abs(r)\nrequire abs(r) <= 1", "INV009 8:10", "affine")]
    [InlineData("const c = 2*p", "INV010 7:13", "the state 'p'")]
    [InlineData("require p + 1", "INV010 7:9", "formula")]
    [InlineData("require p(1) <= 1", "INV010 7:9", "p[...]")]
    [InlineData("disturbance w\nrequire abs(w) <= 1", "INV010 8:9", "'assume'")]
    [InlineData("const c = sqrt(-1)", "INV011 7:11", "negative")]
    [InlineData("const c = 0^-1", "INV011 7:12", "zero")]
    [InlineData("next a = 0", "INV012 7:6", "must be a state")]
    [InlineData("state r\nder r = 0\nrequire abs(r) <= 1", "INV012 8:1", "either")]
    [InlineData("state r\nnext r = r\nrequire r <= p", "INV013 7:7", "'r' has no lower bound")]
    [InlineData("state r\nnext r = r\nrequire abs(r) <= 1 or r >= 5", "INV013 7:7", "'r' has no upper bound")]
    [InlineData("input b\nrequire abs(b) <= 1 or p >= 5", "INV013 7:7", "'b' has no bounds")]
    [InlineData("disturbance w[2]\nassume abs(w[1]) <= 1", "INV013 7:13", "'assume w[2] in")]
    [InlineData("require p in [2, 1]", "INV014 7:14", "lower bound is above")]
    [InlineData("require 1 <= 0", "INV014 7:1", "everything")]
    [InlineData("require a >= 2\nrequire v <= 1", "INV014 7:1", "'a'")]
    [InlineData("require a + p >= 8", "INV014 7:1", "'a'")]
    [InlineData("require p == v\nrequire v <= 1", "INV015 7:1", "'p' tied")]
    [InlineData("avoid p <= 0\navoid p >= 0", "INV014 8:1", "'p'")]
    [InlineData("require p >= 6", "INV015 7:1", "'p' can take one value only")]
    [InlineData("solve iner", "INV016 7:7", "Did you mean 'inner'?")]
    [InlineData("solve outer epsilom = 1", "INV016 7:13", "Did you mean 'epsilon'?")]
    [InlineData("solve outer", "INV016 7:1", "exactly one")]
    [InlineData("solve outer epsilon = 1, delta = 1", "INV016 7:1", "exactly one")]
    [InlineData("solve outer iterations = 1", "INV016 7:1", "horizon, which is 2")]
    [InlineData("solve maximal rho = 1", "INV016 7:15", "takes none")]
    [InlineData("solve inner rho = 0", "INV016 7:19", "'solve maximal'")]
    [InlineData("solve contractive lambda = 1", "INV016 7:28", "between 0 and 1")]
    [InlineData("solve contractive lambda = 0.9, accept = 0.9", "INV016 7:42", "above 'lambda'")]
    [InlineData("solve nullcontrollable steps = 1.5", "INV016 7:32", "whole number")]
    [InlineData("solve nullcontrollable steps = 1\ndisturbance w\nassume w == 0", "INV016 7:1", "no disturbance")]
    [InlineData("limit seconds = 0", "INV016 7:17", "above 0")]
    [InlineData("const c = exp(1000)", "INV019 7:11", "too large")]
    [InlineData("require p in [5, 5 + 1e-13]", "INV019 1:7", "too narrow")]
    [InlineData("require abs(a) <= 1e-60", "INV019 2:7", "too narrow")]
    public void A_mistake_gets_one_error_in_its_place(string lines, string start, string words)
    {
        var model = ModelReader.Read(Cart + lines);
        var error = Assert.Single(model.Diagnostics.Select(Show));
        Assert.StartsWith(start + " ", error);
        Assert.Contains(words, error);
        Assert.Null(model.Problem);
    }

    [Theory]
    [InlineData("state p, v", "stat p, v")]
    [InlineData("state p, v", "state p v")]
    [InlineData("state p, v", "state p, v[0]")]
    [InlineData("input a", "input a(1)")]
    [InlineData("next p", "nxt p")]
    [InlineData("next p", "next q")]
    [InlineData("0.5*v", "(0.5*v")]
    [InlineData("abs(a)", "abs(b)")]
    [InlineData("require abs(a)", "assume abs(a)")]
    [InlineData("<= 3", "<= 3 m/s")]
    [InlineData("next", "der")]
    [InlineData(Cart, "")]
    public void An_error_has_no_followers(string right, string wrong) => Assert.NotNull(Only(Cart.Replace(right, wrong)));

    [Fact]
    public void All_the_errors_of_a_file_come_in_one_run_and_in_order()
    {
        var model = ModelReader.Read("""
            solve outer epsilon = -1, horizon = 0
            state p, v
            input a
            const dt = 0,5
            next p = p + dt*v + foo + bar
            next v = v*a
            disturbance w
            require [p v] <= [1 2 3] and v <= 1/0
            """);
        Assert.Equal(
            ["INV016 1", "INV016 1", "INV003 4", "INV005 5", "INV005 5", "INV009 6", "INV013 7", "INV008 8", "INV011 8"],
            model.Diagnostics.Select(error => $"{error.Rule.Id} {error.Location.Line}"));
    }

    [Theory]
    [InlineData("const k = 1", "INV050 7:7")]
    [InlineData("sample 0.1", "INV050 7:1")]
    [InlineData("input b\nrequire abs(b) <= 1", "INV050 7:7")]
    [InlineData("require 1 <= 2", "INV051 7:1")]
    [InlineData("require abs(p) + abs(v) <= 9", "INV051 7:1")]
    [InlineData("require p in [-6, 6]", "INV051 7:1")]
    [InlineData("require a + v <= 4", "INV051 7:1")]
    [InlineData("avoid p in [6, 7]", "INV051 7:1")]
    [InlineData("avoid a >= 2", "INV051 7:1")]
    [InlineData("avoid p in [0, 1]\navoid 0 <= p <= 1", "INV051 8:1")]
    [InlineData("avoid p == 0 and v >= 1", "INV051 7:7")]
    [InlineData("require v <= 1 and not a == 0", "INV051 7:24")]
    [InlineData("require v <= 1//2", "INV052 7:15")]
    public void What_has_no_effect_gets_a_warning(string lines, string start)
    {
        var model = ModelReader.Read(Cart + lines);
        Assert.StartsWith(start + " ", Assert.Single(model.Diagnostics.Select(Show)));
        Assert.NotNull(model.Problem);
    }

    [Theory]
    [InlineData("require abs(p) + abs(v) <= 8.9")]
    [InlineData("avoid p in [5.9, 7]")]
    [InlineData("require a + v <= 3.9")]
    [InlineData("input slack\nrequire slack in [0, 1] and a <= slack")]
    [InlineData("avoid abs(a) <= 0.4 and not a == 0")]
    [InlineData("require v <= 2 % a comment")]
    public void What_has_some_effect_gets_none(string lines) => Assert.NotNull(Clean(Cart + lines));
}
