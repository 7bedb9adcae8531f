using System.Text;

namespace InvariantDsl.Emit;

/// <summary>Indented source text with line feeds for line ends.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder text = new();
    private int depth;
    private bool atBlockStart = true;

    /// <summary>Writes lines that follow straight on from the last.</summary>
    public void Lines(string lines)
    {
        foreach (var line in lines.Split('\n').Select(line => line.TrimEnd()))
        {
            text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
        }

        atBlockStart = false;
    }

    /// <summary>Writes lines that stand apart from the last.</summary>
    public void Paragraph(string lines)
    {
        text.Append('\n', atBlockStart ? 0 : 1);
        Lines(lines);
    }

    /// <summary>Writes a pair of braces and what is between them.</summary>
    public void Block(Action body, string close = "}")
    {
        Lines("{");
        depth++;
        atBlockStart = true;
        body();
        depth--;
        Lines(close);
    }

    public override string ToString() => text.ToString();
}
