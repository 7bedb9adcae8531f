using Samples;
using Membership = System.Func<System.ReadOnlySpan<double>, bool>;

// The examples of Rungger and Tabuada, "Computing Robust Controlled Invariant Sets of Linear Systems". The build has solved
// and proved each file in Models; this program reads the generated constants and probes the generated sets.
Console.WriteLine("The planar example. Its maximal invariant set is X cut by x[2] >= 26.5.");
Console.WriteLine();
Console.WriteLine("method   iterations      rho   epsilon     delta   least x[2]");
Inner(PlanarInnerCoarse.Method, PlanarInnerCoarse.Iterations, PlanarInnerCoarse.Margin.X2, PlanarInnerCoarse.SafeSet.Contains);
Inner(PlanarInner.Method, PlanarInner.Iterations, PlanarInner.Margin.X2, PlanarInner.SafeSet.Contains);
Inner(PlanarMaximal.Method, PlanarMaximal.Iterations, 0, PlanarMaximal.SafeSet.Contains);
Outer(PlanarAnytime.Iterations, PlanarAnytime.Epsilon, PlanarAnytime.Relaxation, PlanarAnytime.SafeSet.Contains);
Outer(PlanarOuter.Iterations, PlanarOuter.Epsilon, PlanarOuter.Relaxation, PlanarOuter.SafeSet.Contains);

Console.WriteLine();
Console.WriteLine(
    "The rotorcraft, by the outer method with epsilon = 0.01. The share is of all positions and speeds within the limits.");
Console.WriteLine();
Console.WriteLine("obstacles  gusts  iterations    delta  table bytes  safe share");
Rotor(0, 0.0, Rotor0Gust0.Iterations, Rotor0Gust0.Relaxation, Rotor0Gust0.TableBytes, Rotor0Gust0.SafeSet.Contains);
Rotor(0, 0.1, Rotor0Gust1.Iterations, Rotor0Gust1.Relaxation, Rotor0Gust1.TableBytes, Rotor0Gust1.SafeSet.Contains);
Rotor(0, 0.2, Rotor0Gust2.Iterations, Rotor0Gust2.Relaxation, Rotor0Gust2.TableBytes, Rotor0Gust2.SafeSet.Contains);
Rotor(5, 0.0, Rotor5Gust0.Iterations, Rotor5Gust0.Relaxation, Rotor5Gust0.TableBytes, Rotor5Gust0.SafeSet.Contains);
Rotor(5, 0.1, Rotor5Gust1.Iterations, Rotor5Gust1.Relaxation, Rotor5Gust1.TableBytes, Rotor5Gust1.SafeSet.Contains);
Rotor(5, 0.2, Rotor5Gust2.Iterations, Rotor5Gust2.Relaxation, Rotor5Gust2.TableBytes, Rotor5Gust2.SafeSet.Contains);
Rotor(10, 0.0, Rotor10Gust0.Iterations, Rotor10Gust0.Relaxation, Rotor10Gust0.TableBytes, Rotor10Gust0.SafeSet.Contains);
Rotor(10, 0.1, Rotor10Gust1.Iterations, Rotor10Gust1.Relaxation, Rotor10Gust1.TableBytes, Rotor10Gust1.SafeSet.Contains);
Rotor(10, 0.2, Rotor10Gust2.Iterations, Rotor10Gust2.Relaxation, Rotor10Gust2.TableBytes, Rotor10Gust2.SafeSet.Contains);

static void Inner(string method, int iterations, double rho, Membership contains) =>
    Planar(method, iterations, rho, 0, 0, contains);

static void Outer(int iterations, double epsilon, double delta, Membership contains) =>
    Planar("outer", iterations, 0, epsilon, delta, contains);

static void Planar(string method, int iterations, double rho, double epsilon, double delta, Membership contains)
{
    // The set's floor, by bisection up the line x[1] = 50.
    double outside = 0, inside = 40;
    while (inside - outside > 1e-9)
    {
        var middle = (outside + inside) / 2;
        (outside, inside) = contains([50, middle]) ? (outside, middle) : (middle, inside);
    }

    Console.WriteLine($"{method,-7}  {iterations,10}  {Figure(rho),7}  {Figure(epsilon),8}  {Figure(delta),8}  {inside,11:F5}");
}

static void Rotor(int obstacles, double gusts, int iterations, double delta, int bytes, Membership contains)
{
    const int Probes = 20_000;
    var random = new Random(1);
    double Between(double low, double high) => low + (high - low) * random.NextDouble();
    var safe = Enumerable.Range(0, Probes)
        .Count(_ => contains([Between(-35, 5), Between(-10, 10), Between(-0.5, 0.5), Between(-0.5, 0.5)]));
    Console.WriteLine(
        $"{obstacles,9}  {gusts,5:F1}  {iterations,10}  {delta,7:F4}  {bytes,11:N0}  {100.0 * safe / Probes,9:F1}%");
}

static string Figure(double value) => value == 0 ? "" : $"{value:G3}";
