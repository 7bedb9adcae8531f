using Samples;

// The same reckless pilot flies twice through the same gusts. In the second flight, one call stands between pilot and rotor.
var alone = Flight.Fly((_, desired) => desired);
var guard = default(Rotorcraft.Controller.Guard);
var guarded = Flight.Fly((seen, desired) =>
{
    Rotorcraft.Controller.Filter(seen, desired, out var safe, ref guard);
    return safe;
});

Console.WriteLine($"A pilot aims at one obstacle after another for {alone.Steps.Count} steps.");
Console.WriteLine("The craft is 5% heavier than its model, and its sensors are off by up to 2 cm and 5 mm/s.");
Console.WriteLine($"Without the guard: {alone.Summary}");
Console.WriteLine($"With the guard:    {guarded.Summary}");
Console.WriteLine($"The controller's tables take {Rotorcraft.TableBytes:N0} bytes.");

var path = Path.GetFullPath(args is [var given] ? given : "rotorcraft.svg");
Picture.Of(("Without the guard", alone), ("With the guard", guarded)).Save(path);
Console.WriteLine($"Both flights are drawn in {path}");
return guarded.Steps.Any(step => step.Violation) ? 1 : 0;
