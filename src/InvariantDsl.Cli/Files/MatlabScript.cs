using InvariantDsl.Audit;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>A set as a script for MATLAB and Octave.</summary>
internal static class MatlabScript
{
    private const string Contains = """
        safeSet.contains = @(x) any(cellfun(@(H, h) all(H * x(:) <= h), safeSet.H, safeSet.h));

        """;

    // A script can define no named function in both languages. The solver only suggests a plan, which is then checked.
    private const string ContainsLifted = """

        % safeSet.deepest(G, b) is [v; t] with the least t >= -1 such that G * v - t <= b.
        if exist('glpk', 'file')
          safeSet.deepest = @(G, b) glpk([zeros(size(G, 2), 1); 1], [G .* (abs(G) > 1e-12), -ones(size(b))], b, ...
            [-Inf(size(G, 2), 1); -1], [], repmat('U', 1, numel(b)), repmat('C', 1, size(G, 2) + 1), 1, struct('msglev', 0));
        else
          safeSet.deepest = @(G, b) linprog([zeros(size(G, 2), 1); 1], [G, -ones(size(b))], b, [], [], ...
            [-Inf(size(G, 2), 1); -1], [], optimset('Display', 'off'));
        end
        safeSet.hasPlan = @(G, b) all(b(~any(G, 2)) >= 0) ...
          && all([G, zeros(size(b))] * safeSet.deepest(G(any(G, 2), :), b(any(G, 2))) <= b);
        safeSet.contains = @(x) safeSet.contains(x) ...
          || any(cellfun(@(piece) safeSet.hasPlan(piece.G, piece.h - piece.H * x(:)), safeSet.lifted));
        safeSet = rmfield(safeSet, {'deepest', 'hasPlan'});

        """;

    private const string WithinReach = """
        safeSet.contains = @(x) all(abs(x(:)) <= safeSet.reach) && safeSet.contains(x);

        """;

    private const string Polyhedra = """

        % With MPT3 on the path, the pieces come as an array of Polyhedron too.
        if exist('Polyhedron', 'file')
          safeSet.P = cellfun(@(H, h) Polyhedron('A', H, 'b', h), safeSet.H, safeSet.h, 'UniformOutput', false);
          safeSet.P = [safeSet.P{:}];
        end

        """;

    public static void Write(
        TextWriter script, string title, Problem problem, ConvexPiece[] set, double[] reach, double[]? estimateError)
    {
        script.Write(
            $$"""
            % The safe set of {{title}}, written by invc.
            % It is the union over k of the pieces safeSet.H{k} * x <= safeSet.h{k},
            % and of the pieces in safeSet.lifted, each of which holds the x for which some v has H * x + G * v <= h.
            safeSet = struct();
            safeSet.states = {{Names(problem.States)}};
            safeSet.inputs = {{Names(problem.Inputs)}};
            safeSet.reach = [{{string.Join("; ", reach.Select(size => double.IsFinite(size) ? Notation.Exact(size) : "Inf"))}}];
            safeSet.H = {};
            safeSet.h = {};
            safeSet.lifted = {};

            """
        );
        if (problem.MeasuredNames() is [_, ..] measured)
        {
            script.Write($"safeSet.measured = {Names(measured)};\n");
        }

        if (estimateError is not null)
        {
            script.Write("% The set is one of the guard's estimates, and the true state is within this of its estimate.\n");
            script.Write($"safeSet.estimateError = [{string.Join("; ", estimateError.Select(Notation.Exact))}];\n");
        }

        var (n, isLifted) = (problem.States.Length, set.ToLookup(piece => piece.IsLifted, piece => piece.Rows));
        foreach (var (index, piece) in isLifted[false].Index())
        {
            script.Write($"safeSet.H{{{index + 1}}} = {Matrix(piece.Select(row => row.Normal))};\n");
            script.Write($"safeSet.h{{{index + 1}}} = {Matrix(piece.Select(row => new[] { row.Offset }))};\n");
        }

        foreach (var (index, piece) in isLifted[true].Index())
        {
            script.Write($"safeSet.lifted{{{index + 1}}}.H = {Matrix(piece.Select(row => row.Normal[..n]))};\n");
            script.Write($"safeSet.lifted{{{index + 1}}}.G = {Matrix(piece.Select(row => row.Normal[n..]))};\n");
            script.Write($"safeSet.lifted{{{index + 1}}}.h = {Matrix(piece.Select(row => new[] { row.Offset }))};\n");
        }

        var withinReach = reach.Any(double.IsFinite) ? WithinReach : "";
        script.Write(Contains + (isLifted.Contains(true) ? ContainsLifted : "") + withinReach + Polyhedra);
    }

    private static string Names(string[] names) =>
        $"{{{string.Join(", ", names.Select(name => $"'{DisplayText.Printable(name).Replace("'", "''")}'"))}}}";

    private static string Matrix(IEnumerable<double[]> rows) =>
        $"[\n{string.Concat(rows.Select(row => $"  {string.Join(", ", row.Select(Notation.Exact))}\n"))}]";
}
