using ScottPlot;
using SkiaSharp;

namespace InvariantDsl.Cli.Drawing;

/// <summary>The one typeface of all pictures. It comes with the tool, because a bare Linux has no fonts.</summary>
internal sealed class BundledFont : IFontResolver
{
    public const string Name = "DejaVu Sans";

    private readonly SKTypeface typeface = SKTypeface.FromStream(
        typeof(BundledFont).Assembly.GetManifestResourceStream("DejaVuSans.ttf")
    );

    static BundledFont() => Fonts.FontResolvers.Insert(0, new BundledFont());

    public static Plot NewPlot()
    {
        Fonts.Default = Name;
        return new Plot();
    }

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) => typeface;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => typeface;
}
