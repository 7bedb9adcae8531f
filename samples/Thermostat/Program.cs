using static Samples.Room;

const int StepsPerHour = 12;

Console.WriteLine("A heater follows the price of power and ignores the room, which should stay between 19 and 23 degrees.");
Console.WriteLine("The heater is 5% weaker than its model, and the thermometers are off by up to 0.05 and 0.5 degrees.");
Console.WriteLine();
Console.WriteLine("                       without the guard    with the guard");
Console.WriteLine("hour  power  outside     air   heater on     air   heater on");

var (alone, guarded) = (Day(guarded: false), Day(guarded: true));
for (var hour = 0; hour < 24; hour += 2)
{
    Console.WriteLine(
        $"{hour,4}  {(IsCheap(hour) ? "cheap" : "dear"),-5}  {Outside(hour),7:F1}  {Row(alone, hour)}  {Row(guarded, hour)}");
}

Console.WriteLine();
Console.WriteLine($"Without the guard: {alone.Min(step => step.Air):F1} to {alone.Max(step => step.Air):F1} degrees");
Console.WriteLine($"With the guard:    {guarded.Min(step => step.Air):F1} to {guarded.Max(step => step.Air):F1} degrees");

static bool IsCheap(double hour) => hour is < 6 or (>= 12 and < 16) or >= 22;

static double Outside(double hour) => 3 - 7 * Math.Cos((hour - 3) / 12 * Math.PI);

static string Row(List<(double Air, double Heater)> day, int hour)
{
    var twoHours = day.GetRange(hour * StepsPerHour, 2 * StepsPerHour);
    return $"{twoHours[0].Air,6:F1}  {100 * twoHours.Average(step => step.Heater),9:F0}%";
}

static List<(double Air, double Heater)> Day(bool guarded)
{
    var day = new List<(double, double)>();
    var (x, guard, random) = (new State(air: 21, radiator: 40), default(Controller.Guard), new Random(1));
    double Within(double size) => size * (2 * random.NextDouble() - 1);
    for (var step = 0; step < 24 * StepsPerHour; step++)
    {
        var hour = (double)step / StepsPerHour;
        var u = new Input(heater: IsCheap(hour) ? 1 : 0);

        // The radiator is slow, so the guard has to switch it well before the air reaches a limit.
        if (guarded)
        {
            Controller.Filter(new State(x.Air + Within(0.05), x.Radiator + Within(0.5)), u, out u, ref guard);
        }

        day.Add((x.Air, u.Heater));
        x = new(
            x.Air + 0.02 * (x.Radiator - x.Air) + 0.02 * (Outside(hour) - x.Air),
            x.Radiator + 0.15 * (x.Air - x.Radiator) + 5.7 * u.Heater);
    }

    return day;
}
