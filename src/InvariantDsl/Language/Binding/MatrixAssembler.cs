using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Lays out the cells of a matrix, as MATLAB and Julia write them or as NumPy does.</summary>
internal sealed class MatrixAssembler(Func<Expression, Value> evaluate, Quota quota)
{
    private const Separator RowBreak = Separator.LineBreak | Separator.Semicolon;

    /// <summary>NumPy's form: nothing but bracketed lists, parted by commas or line breaks, and no semicolon.</summary>
    public static bool IsListOfRows(MatrixLiteral matrix) =>
        Array.TrueForAll(matrix.Operands, cell => cell is MatrixLiteral row && !Has(row, Separator.Semicolon))
        && !Has(matrix, Separator.Semicolon)
        && Array.LastIndexOf(matrix.Separators, Separator.Space) == 0;

    /// <param name="matrix">The cells and what parts them.</param>
    /// <param name="inArray">Whether it stands in NumPy's <c>array(...)</c>, where a line break never starts a row.</param>
    public Value Assemble(MatrixLiteral matrix, bool inArray)
    {
        if (matrix.Operands.Length == 0)
        {
            throw new ModelError(Rules.Shape, matrix.Location, "A matrix needs at least one element.");
        }

        if ((inArray || matrix.Operands.Length > 1) && IsListOfRows(matrix))
        {
            var rows = Array.ConvertAll(matrix.Operands, row => NumPyRow((MatrixLiteral)row));
            return Stack(AreRows(rows) ? rows : Lines(matrix, rows)).Value;
        }

        var lines = Lines(matrix, Cells(matrix));
        var wraps = (inArray || !AreEven(lines)) && AreRows(lines) && BreaksOnlyAfterCommas(matrix);
        return (wraps ? SideBySide(lines) : Stack(lines)).Value;
    }

    /// <summary>NumPy wraps a long row over several lines.</summary>
    private Block NumPyRow(MatrixLiteral row)
    {
        if (!Has(row, Separator.LineBreak) || IsListOfRows(row))
        {
            return new(evaluate(row), row.Location);
        }

        using var level = quota.Descend();
        var lines = Lines(row, Cells(row));
        return !AreEven(lines) || BreaksOnlyAfterCommas(row)
            ? SideBySide(lines)
            : throw new ModelError(
                Rules.Ambiguous,
                row.Location,
                "This could be one row wrapped by NumPy, or a block of several rows. "
                + "Put it on one line, or end its rows with ';'.");
    }

    private Block[] Cells(MatrixLiteral matrix) =>
        Array.ConvertAll(matrix.Operands, cell => new Block(evaluate(cell), cell.Location));

    private Block[] Lines(MatrixLiteral matrix, Block[] cells)
    {
        List<Block> lines = [], line = [];
        for (var i = 0; i < cells.Length; i++)
        {
            line.Add(cells[i]);
            if (i + 1 == cells.Length || (matrix.Separators[i + 1] & RowBreak) != 0)
            {
                lines.Add(SideBySide([.. line]));
                line.Clear();
            }
        }

        return [.. lines];
    }

    private Block SideBySide(Block[] blocks) => Concatenate(blocks, downwards: false);

    private Block Stack(Block[] blocks) => Concatenate(blocks, downwards: true);

    private Block Concatenate(Block[] blocks, bool downwards)
    {
        var first = blocks[0].Value;
        if (blocks.Length == 1)
        {
            return blocks[0];
        }

        // For each row or column of the result, the block that it comes from and where that block starts.
        var sources = new List<Value>();
        var starts = new List<int>();
        foreach (var (value, location) in blocks)
        {
            if (downwards ? value.Columns != first.Columns : value.Rows != first.Rows)
            {
                throw new ModelError(
                    Rules.Shape,
                    location,
                    downwards
                        ? $"This row has {DiagnosticText.Count(value.Columns, "column")}, but the first has {first.Columns}."
                        : $"Cannot put {value.Shape} beside {first.Shape}: their numbers of rows differ.");
            }

            for (int start = sources.Count, k = 0; k < (downwards ? value.Rows : value.Columns); k++)
            {
                sources.Add(value);
                starts.Add(start);
            }

            if (sources.Count > Limits.MatrixElements)
            {
                throw Limits.Exceeded("This matrix has too many elements", Limits.MatrixElements, location);
            }
        }

        var whole = downwards
            ? Value.Build(sources.Count, first.Columns, (i, j) => sources[i][i - starts[i], j], quota)
            : Value.Build(first.Rows, sources.Count, (i, j) => sources[j][i, j - starts[j]], quota);
        return new(whole, Expression.Span(blocks[0].Location, blocks[blocks.Length - 1].Location));
    }

    private static bool AreRows(Block[] blocks) => Array.TrueForAll(blocks, block => block.Value.Rows == 1);

    private static bool AreEven(Block[] lines) => Array.TrueForAll(lines, line => line.Value.Columns == lines[0].Value.Columns);

    private static bool BreaksOnlyAfterCommas(MatrixLiteral matrix) =>
        !Has(matrix, Separator.Semicolon) && Array.IndexOf(matrix.Separators, Separator.LineBreak) < 0;

    private static bool Has(MatrixLiteral matrix, Separator separator) =>
        Array.Exists(matrix.Separators, each => (each & separator) != 0);

    private sealed record Block(Value Value, Location Location);
}
