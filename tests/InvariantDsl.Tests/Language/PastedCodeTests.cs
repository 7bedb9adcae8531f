using System.Globalization;
using InvariantDsl.Build.Tests;
using InvariantDsl.Language;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

/// <summary>Whatever is read without a word has the value that NumPy or Octave gives it.</summary>
public class PastedCodeTests
{
    private const string Arrays = """
        const A = np.array([[1., 2.], [3., 4.]]); const K = np.array([[1., 2.]]); const b = np.array([1., 2.])
        state x[2]; input u
        next x = A @ x + b*u; require K @ x <= 1

        """;

    private static readonly int Count =
        int.TryParse(Environment.GetEnvironmentVariable("INVARIANT_FUZZ_MODELS"), out var count) ? count : 3000;

    [Theory]
    [InlineData("b @ K @ x", "INV008", 11, "NumPy refuses '@' between an array of shape (2,) and an array of shape (1, 2)")]
    [InlineData("x + b * b", "INV004", 15, "Write '.*' for each element")]
    [InlineData("b * x", "INV004", 11, "Write '.*' for each element")]
    [InlineData("(A * A) @ x", "INV004", 12, "'@' for the matrix product")]
    [InlineData("x + (K.T + b)", "INV004", 18, "shape (2, 2)")]
    [InlineData("x + [1 3].^2.*[0.5 0.5]", "INV004", 22, "belongs to the operator")]
    [InlineData("[1 2; 3 4]^2'*x", "INV004", 21, "(a^b)'")]
    [InlineData("np.diag([10]*2) @ x", "INV004", 17, "repeats and joins lists")]
    [InlineData("x + np.array([1 -2, 3])", "INV004", 25, "Put a comma before it")]
    [InlineData("[[1 2], [3 4]]*x", "INV004", 9, "side by side")]
    [InlineData("A * x", "INV053", 11, "Write '@'")]
    [InlineData("x + b @ u", "INV053", 15, "read as a multiple")]
    [InlineData("x + b[1]", "INV053", 13, "at 0 in NumPy")]
    [InlineData("x + [1 2]*[3 4]", "INV053", 18, "MATLAB refuses")]
    [InlineData("x + ([1 2] + [3; 4])", "INV053", 20, "MATLAB makes a matrix")]
    public void The_user_is_told_where_and_what_to_write(string expression, string id, int column, string words)
    {
        var told = Only($"{Arrays}require {expression} <= 100");
        Assert.Equal((id, 4, column), (told.Rule.Id, told.Location.Line, told.Location.Column));
        Assert.Contains(words, told.Message);
    }

    [Theory]
    [InlineData("(A - K.T * K) @ x + K.T @ u", "[0 0; 1 0]*x + [1; 2]*u")]
    [InlineData("np.matrix(A) * x + b .* x", "[2 2; 3 6]*x")]
    [InlineData("(np.eye(2) * np.diag(b)) @ x", "[1 0; 0 2]*x")]
    [InlineData("np.array([b, -b]) @ x - b", "[1 2; -1 -2]*x - [1; 2]")]
    [InlineData("np.diag([1, 2,\n 3, 4]) @ [x; x]", "[1 0; 0 2; 3 0; 0 4]*x")]
    [InlineData("(A @ b) @ b * x", "27*x")]
    [InlineData("2.*x + [1 1; 0 1]*[2, 3] + [1 2]", "2*x + [6; 5]")]
    public void What_means_the_same_everywhere_is_read_without_a_word(string pasted, string plain) =>
        Assert.Equal(Show(Clean($"{Arrays}require {plain} <= 100")), Show(Clean($"{Arrays}require {pasted} <= 100")));

    [NeedsNumPyFact]
    public void Random_expressions_agree_with_NumPy()
    {
        const string Script = """
            import warnings, numpy as np
            warnings.simplefilter("ignore")
            for text in open("expressions").read().split("$"):
                try:
                    value = np.array(eval(text), dtype=float)
                    shape = value.shape if value.ndim == 2 else (0, value.size) if value.ndim < 2 else (-1, -1)
                    print("=", *shape, *map(float, value.flat))
                except Exception:
                    print("=")
            """;
        var code = new RandomPastedCode(seed: 1);
        Compare([.. Enumerable.Range(0, Count).Select(_ => code.NumPy())], NeedsNumPyFactAttribute.Python, "-c", Script);
    }

    [NeedsFact("octave-cli")]
    public void Random_expressions_agree_with_Octave()
    {
        const string Script = """
            warning("off", "all");
            for text = strsplit(fileread("expressions"), "$")
              try
                eval(["value = full(" text{1} ");"]);
                printf("= %s\n", sprintf("%.17g ", size(value), value.'));
              catch
                printf("=\n");
              end
            end
            """;
        var code = new RandomPastedCode(seed: 2);
        Compare([.. Enumerable.Range(0, Count).Select(_ => code.Matlab())], "octave-cli", "--norc", "--eval", Script);
    }

    /// <summary>The program prints a line for each: nothing, or the rows (0 if flat), the columns and the elements.</summary>
    private static void Compare(string[] expressions, string program, params string[] arguments)
    {
        using var folder = new Scratch();
        File.WriteAllText(folder["expressions"], string.Join('$', expressions));
        string[] answers =
            [.. new Command(program, folder.Root, arguments).Succeeds().Split('\n').Where(line => line.StartsWith('='))];
        Assert.Equal(expressions.Length, answers.Length);

        var silent = expressions.Zip(answers, (text, answer) => (Text: text, Answer: answer, Ours: ReadSilently(text)))
            .Where(each => each.Ours is not null)
            .ToList();
        var wrong = silent.Where(each => !Agrees(each.Ours, each.Answer)).OrderBy(each => each.Text.Length).Take(10);
        var faults = string.Concat(wrong.Select(each => $"{each.Text} {each.Answer}, not {Show(each.Ours.Numbers())}\n"));
        Assert.True(faults == "", faults);

        // Refusing everything would agree too.
        Assert.InRange(silent.Count, answers.Count(answer => answer != "=") / 2, expressions.Length);
    }

    private static Value? ReadSilently(string expression)
    {
        var (model, bindings) = ModelReader.ReadWithBindings($"const c = {expression}\nstate x\nnext x = 0", null, default);
        return model.Diagnostics.All(told => told.Rule == Rules.Unused) ? bindings.Symbols.Find("c").Value : null;
    }

    private static bool Agrees(Value ours, string answer)
    {
        double[] numbers =
        [
            .. answer.Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1)
                .Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN),
        ];
        return numbers is [var rows, var columns, .. var elements]
            && (rows == 0 ? ours.IsVector && ours.Elements.Length == columns : ours.Rows == rows && ours.Columns == columns)
            && elements.Select((element, k) => Math.Abs(element - ours.Number(k).ToDouble()) / (1 + Math.Abs(element)))
                .All(error => error < 1e-7);
    }
}
