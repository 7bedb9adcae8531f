using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace InvariantDsl.Numerics;

/// <summary>
/// The time, iterations, memory and threads that a run may use. It is ambient on the threads that work for the run,
/// so that the innermost loops can stop without every signature carrying it.
/// </summary>
internal sealed class Budget
{
    public const int Megabytes = 768;

    /// <summary>
    /// About what two slow cores get through. Counted work is stated in seconds by this rate, on every machine.
    /// </summary>
    public const double WorkPerSecond = 0.85e9;
    private const int WorkBetweenChecks = 100_000;

    [ThreadStatic]
    private static Budget? current;

    [ThreadStatic]
    private static long workSinceCheck;

    private readonly WorkLimit limit;
    private readonly int threads;
    private readonly CancellationToken cancellation;
    private readonly Stopwatch clock;
    private readonly long memoryCeiling;
    private long work;

    public Budget(WorkLimit limit, int threads, CancellationToken cancellation)
    {
        (this.limit, this.threads, this.cancellation, clock) = (limit, threads, cancellation, Stopwatch.StartNew());

        // The collector needs the rest, for its own tables and the gaps between objects.
        memoryCeiling = GC.GetTotalMemory(forceFullCollection: false) + (((long)Megabytes << 20) / 8 * 7);
    }

    private Budget(Budget outer, double seconds) =>
        (limit, threads, cancellation, clock, memoryCeiling, SecondsAllowed) =
            (outer.limit, outer.threads, outer.cancellation, outer.clock, outer.memoryCeiling, seconds);

    /// <summary>Of counted work.</summary>
    public double SecondsAllowed { get; set; } = double.PositiveInfinity;

    /// <summary>Exact on the thread that runs the work, outside <see cref="Map"/>.</summary>
    public double SecondsOfWork => (Interlocked.Read(ref work) + (current == this ? workSinceCheck : 0)) / WorkPerSecond;

    /// <summary>Accounts for about so many nanoseconds of one core, and throws where the run must end.</summary>
    public static void Spend(long work)
    {
        if ((workSinceCheck += work) > WorkBetweenChecks)
        {
            Settle();
            current?.Check(0);
        }
    }

    /// <summary>Throws where the run cannot take so many bytes more.</summary>
    public static void Expect(long bytes)
    {
        if (bytes > 1 << 20)
        {
            current?.Check(bytes);
        }
    }

    /// <summary>For work whose amount depends on the threads, or on who is watching.</summary>
    public static T Uncounted<T>(Func<T> work) => current is null ? work() : current.Metered(double.PositiveInfinity).Run(work);

    /// <summary>The resource that an exception says has run out, if it does.</summary>
    public static Resource? Exhausted(Exception exception) =>
        exception switch
        {
            BudgetExceededException exceeded => exceeded.Resource,
            OutOfMemoryException or InsufficientExecutionStackException => Resource.Memory,
            _ => null,
        };

    /// <summary>
    /// The same limits, with a count of its own. Whether work fits into that count is the same on every machine.
    /// </summary>
    public Budget Metered(double seconds) => new(this, seconds);

    /// <summary>Applies a pure function to 0, 1, ... on all threads. The result does not depend on their number.</summary>
    public static T[] Map<T>(int count, Func<int, T> function)
    {
        var results = new T[count];
        var budget = current;
        var taken = -1;
        bool Work()
        {
            try
            {
                for (int i; (i = Interlocked.Increment(ref taken)) < count;)
                {
                    results[i] = function(i);
                }

                return true;
            }
            finally
            {
                Interlocked.Exchange(ref taken, count);
            }
        }

        var helpers = new Helper[Math.Max(0, Math.Min(budget?.threads ?? 1, count) - 1)];
        for (var i = 0; i < helpers.Length; i++)
        {
            helpers[i] = new Helper(() => budget!.Run(Work));
        }

        try
        {
            Work();
        }
        finally
        {
            Array.ForEach(helpers, helper => helper.Finish());
        }

        Array.ForEach(helpers, helper => helper.Fault?.Throw());
        return results;
    }

    /// <param name="work">What to run.</param>
    /// <param name="mayOverrun">Picks the results that stand even though the count was passed on the way to them.</param>
    public T Run<T>(Func<T> work, Func<T, bool>? mayOverrun = null)
    {
        Settle();
        var outer = current;
        current = this;
        try
        {
            var result = work();
            return SecondsOfWork > SecondsAllowed && mayOverrun?.Invoke(result) != true
                ? throw new BudgetExceededException(Resource.Work)
                : result;
        }
        finally
        {
            Settle();
            current = outer;
        }
    }

    /// <summary>Throws unless an iteration with this number may begin.</summary>
    public void Step(int iteration)
    {
        Check(0);
        if (iteration > limit.Iterations)
        {
            throw new BudgetExceededException(Resource.Iterations);
        }
    }

    private static void Settle()
    {
        if (current is { } budget)
        {
            Interlocked.Add(ref budget.work, workSinceCheck);
        }

        workSinceCheck = 0;
    }

    private void Check(long bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        if (SecondsOfWork > SecondsAllowed)
        {
            throw new BudgetExceededException(Resource.Work);
        }

        if (clock.Elapsed.TotalSeconds > limit.Seconds)
        {
            throw new BudgetExceededException(Resource.Time);
        }

        if (
            GC.GetTotalMemory(forceFullCollection: false) + bytes > memoryCeiling
            && GC.GetTotalMemory(forceFullCollection: true) + bytes > memoryCeiling
        )
        {
            throw new BudgetExceededException(Resource.Memory);
        }
    }

    /// <summary>Work offered to the thread pool, and withdrawn if a busy pool has not begun it in time.</summary>
    private sealed class Helper
    {
        private const int Offered = 0,
            Running = 1,
            Done = 2;

        private int state;

        public Helper(Action work) => ThreadPool.UnsafeQueueUserWorkItem(_ => Take(work), null);

        public ExceptionDispatchInfo? Fault { get; private set; }

        public void Finish()
        {
            var spinner = default(SpinWait);
            while (Interlocked.CompareExchange(ref state, Done, Offered) == Running)
            {
                if (spinner.Count < 10)
                {
                    spinner.SpinOnce();
                    continue;
                }

                lock (this)
                {
                    if (Volatile.Read(ref state) == Running)
                    {
                        Monitor.Wait(this);
                    }
                }
            }
        }

        private void Take(Action work)
        {
            if (Interlocked.CompareExchange(ref state, Running, Offered) != Offered)
            {
                return;
            }

            try
            {
                work();
            }
            catch (Exception exception)
            {
                Fault = ExceptionDispatchInfo.Capture(exception);
            }

            lock (this)
            {
                Volatile.Write(ref state, Done);
                Monitor.Pulse(this);
            }
        }
    }
}

/// <summary>The <c>limit</c> line.</summary>
internal sealed record WorkLimit(double Seconds = 120, int Iterations = 2000);

internal enum Resource
{
    Time,
    Work,
    Iterations,
    Memory,
}

internal sealed class BudgetExceededException(Resource resource) : Exception("The work limit was reached: " + resource)
{
    public Resource Resource => resource;
}
