using Samples;

// The same reckless pilot flies twice through the same gusts. In the second flight, one call stands between pilot and rotor.
var alone = Flight.Fly((_, desired) => desired);
var filtered = Flight.Fly((state, desired) =>
    Rotorcraft.Controller.TryFilter(state, desired, out var safe)
        ? safe
        : throw new InvalidOperationException($"No input is safe at {state}."));

Console.WriteLine($"A pilot aims at one obstacle after another for {alone.Steps.Count} steps.");
Console.WriteLine($"Without the filter: {alone.Summary}");
Console.WriteLine($"With the filter:    {filtered.Summary}");
Console.WriteLine($"The controller's tables take {Rotorcraft.TableBytes:N0} bytes.");

var path = Path.GetFullPath(args is [var given] ? given : "rotorcraft.svg");
Picture.Of(("Without the filter", alone), ("With the filter", filtered)).Save(path);
Console.WriteLine($"Both flights are drawn in {path}");
return filtered.Steps.Any(step => step.Violation) ? 1 : 0;
