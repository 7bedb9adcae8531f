using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof;

/// <summary>Suggests an input of a cell at a state and its products, by writing it over a guess. It is not trusted.</summary>
internal delegate void InputOracle(int cell, ReadOnlySpan<double> state, Span<double> input);

internal sealed class FlawException(Flaw flaw) : Exception(flaw.Claim)
{
    public FlawException(string claim, double[]? state)
        : this(new Flaw(claim, state))
    {
    }

    public Flaw Flaw => flaw;
}

/// <summary>Proves a table against the exact problem. docs/guarantees.md says what that means.</summary>
internal static class Checker
{
    /// <summary>Returns null where the table is proved.</summary>
    public static Flaw? Check(Problem problem, Solution solution, Func<Table, InputOracle> oracleFor)
    {
        try
        {
            WellFormed.Require(problem, solution);
            DeltaIsAsAsked.Require(problem, solution.Figures.Delta);
            if (solution.Split is { } split)
            {
                SplitChecker.Require(problem, solution, split, oracleFor);
                return null;
            }

            if (solution.Hints.Landing is { } landing && problem.FirstStates is { } first)
            {
                RequireLanding(problem, solution, landing);
                problem = problem with { SafeStates = first };
            }

            var claim = new Claim(problem, solution);
            PiecesAreSafe.Require(claim);
            var planned = solution.Hints.Hull is { } hull ? new Claim(problem, PlannedInputs.Of(problem, solution, hull)) : claim;
            InputsExist.Require(planned, oracleFor(planned.Table));
            InputsAreAdmissible.Require(claim);
            SuccessorsStay.Require(claim);
            return null;
        }
        catch (FlawException failure)
        {
            return failure.Flaw;
        }
    }

    /// <summary>Every successor is in X, so the set itself need only be in the first states.</summary>
    private static void RequireLanding(Problem problem, Solution solution, Landing landing)
    {
        var all = new LookupLeaf([.. Enumerable.Range(0, landing.Pieces.Length)], []);
        var own =
            solution with { Table = solution.Table with { StatePlanes = landing.Planes, Pieces = landing.Pieces, Lookup = all } };
        WellFormed.Require(problem, own);
        var claim = new Claim(problem, own);
        PiecesAreSafe.Require(claim);
        SuccessorsStay.Require(claim);
    }

    /// <summary>Proves many parts at once. The flaw reported is the first in order, whichever thread finds it.</summary>
    public static void ForEach(int count, Action<int> require) => ForEach(count, index =>
        {
            require(index);
            return true;
        });

    /// <inheritdoc cref="ForEach(int, Action{int})"/>
    public static T[] ForEach<T>(int count, Func<int, T> require)
    {
        var flaws = new FlawException?[count];
        var failed = count;
        var results = Budget.Map(count, index =>
        {
            try
            {
                return index > Volatile.Read(ref failed) ? default! : require(index);
            }
            catch (FlawException failure)
            {
                flaws[index] = failure;
                Volatile.Write(ref failed, index);
                return default!;
            }
        });
        return Array.Find(flaws, flaw => flaw is not null) is { } first ? throw first : results;
    }
}
