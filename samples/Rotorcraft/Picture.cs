using System.Xml.Linq;

namespace Samples;

/// <summary>Flights side by side, as SVG.</summary>
internal static class Picture
{
    private const double PixelsPerMetre = 10, PanelWidth = 470, Height = 282;
    private const string Plain = "#57606a", Corrected = "#0969da", Violation = "#d1242f";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static XElement Of(params (string Title, Flight Flight)[] panels)
    {
        var width = PanelWidth * panels.Length;
        return Element(
            "svg",
            [("viewBox", $"0 0 {width} {Height}"), ("width", width), ("font-family", "sans-serif"), ("font-size", 13)],
            Element("rect", [("width", width), ("height", Height), ("fill", "white")]),
            panels.Select(
                (panel, i) => Element("g", [("transform", $"translate({PanelWidth * i})")], Panel(panel.Title, panel.Flight))),
            Key(24, Plain, "The pilot's own input"),
            Key(204, Corrected, "Corrected by the guard"),
            Key(384, Violation, "In an obstacle, out of the field or too fast"));
    }

    private static IEnumerable<XElement> Panel(string title, Flight flight)
    {
        var violations = flight.Steps.Count(step => step.Violation);
        yield return Element("text", [("x", X(World.West)), ("y", 26), ("font-size", 16)], $"{title}: {violations} violations");
        yield return Rectangle(World.West, World.North, World.East - World.West, World.North - World.South, "#f6f8fa", Plain);
        foreach (var (x, y) in World.Obstacles)
        {
            const double Wide = World.ObstacleWidth, High = World.ObstacleHeight;
            yield return Rectangle(x - Wide / 2, y + High / 2, Wide, High, "#c4ccd4", "none");
        }

        var track = string.Join(" ", flight.Steps.SelectMany(step => step.Path).Select(x => $"{X(x.Px)},{Y(x.Py)}"));
        yield return Element("polyline", [("points", track), ("fill", "none"), ("stroke", Plain)]);
        yield return Element("text", [("x", X(flight.Steps[0].State.Px) + 8), ("y", Y(flight.Steps[0].State.Py) - 3)], "start");
        foreach (var step in flight.Steps)
        {
            yield return Dot(X(step.State.Px), Y(step.State.Py), step.Violation ? Violation : step.Corrected ? Corrected : Plain);
        }
    }

    private static XElement[] Key(double x, string colour, string meaning) =>
        [Dot(x, Height - 20, colour), Element("text", [("x", x + 10), ("y", Height - 16)], meaning)];

    private static XElement Dot(double x, double y, string colour) =>
        Element("circle", [("cx", x), ("cy", y), ("r", colour == Plain ? 2 : 3), ("fill", colour)]);

    private static XElement Rectangle(double west, double north, double width, double height, string fill, string stroke) =>
        Element("rect",
        [
            ("x", X(west)), ("y", Y(north)), ("width", width * PixelsPerMetre), ("height", height * PixelsPerMetre),
            ("fill", fill), ("stroke", stroke),
        ]);

    private static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)), content);

    private static double X(double metres) => Math.Round(20 + (metres - World.West) * PixelsPerMetre, 1);

    private static double Y(double metres) => Math.Round(40 + (World.North - metres) * PixelsPerMetre, 1);
}
