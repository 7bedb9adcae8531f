using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using InvariantDsl.Emit.C;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Emit.Gateway;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.Matlab;

/// <summary>Writes a controller as one class for MATLAB and Octave, which holds its C and builds it when first called.</summary>
internal static class MatlabEmitter
{
    /// <summary>MATLAB's <c>namelengthmax</c>.</summary>
    private const int LongestName = 63;

    private const string Keywords =
        "break case catch classdef continue do else elseif end end_try_catch end_unwind_protect endarguments endclassdef "
        + "endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch endwhile for "
        + "function global if otherwise parfor persistent return spmd switch try until unwind_protect unwind_protect_cleanup "
        + "while margin reach estimate_error";

    /// <param name="model">Without errors.</param>
    /// <param name="controller">Proved for it.</param>
    /// <param name="fileName">The model's.</param>
    /// <param name="className">That of the file, for which <see cref="CanName"/> holds.</param>
    public static string Emit(SystemModel model, Composition controller, string fileName, string className)
    {
        var port = new Port(model, controller, fileName, exportsGateway: false);
        var sources = port.Sources("mex_entry.c");
        var gateway = "invariant_" + Fingerprint(string.Concat(sources.Select(file => file.Text)));
        var code = port.Read("class_name.m").Replace("gateway_name", gateway).Replace("class_name", className);
        var constants = port.Constants().Where(constant => constant.Name.Length <= LongestName);
        return Port.Fill(code, new()
        {
            ["notice"] = string.Join("\n", port.Notice.Select(line => $"  % {line}".TrimEnd())),
            ["constants"] = string.Concat(constants.Select(Definition)).Trim('\n'),
            ["sources"] = string.Join("\n", sources.Select(file =>
                $"%== {gateway} {file.Name}\n%|{file.Text.TrimEnd('\n').Replace("\n", "\n%|")}")),
        });
    }

    /// <summary>Whether a class can have this name: an identifier that neither the language nor the class itself uses.</summary>
    public static bool CanName(string name)
    {
        var code = Regex.Replace(new CRuntime(["HAS_INPUTS", "HAS_SENSORS"]).Read("class_name.m"), "'[^'\n]*'|%.*", " ");
        return Regex.IsMatch(name, @"\A[A-Za-z][A-Za-z0-9_]*\z") && name.Length <= LongestName
            && !Regex.IsMatch($"{Keywords} {code}", $@"\b{name}\b");
    }

    private static string Definition(Constant constant) =>
        (constant.Comment is null ? "" : $"\n    % {constant.Comment}\n") + $"    {constant.Name} = " + constant.Value switch
        {
            int number => Literals.Of(number),
            Index index => Literals.Of(index.Value + 1),
            double number => Number(number),
            double[] numbers => $"[{string.Join("; ", numbers.Select(Number))}]",
            string[] texts => $"{{{string.Join(", ", texts.Select(Quoted))}}}",
            var text => Quoted((string)text),
        } + ";\n";

    private static string Number(double value) => double.IsInfinity(value) ? "Inf" : CReal.Literal(default, value);

    /// <summary>The file stays ASCII, since its encoding is read differently from version to version.</summary>
    private static string Quoted(string text) => text.All(c => c is >= ' ' and <= '~')
        ? $"'{text.Replace("'", "''")}'"
        : $"native2unicode(uint8([{string.Join(" ", Encoding.UTF8.GetBytes(text).Select(b => Literals.Of(b)))}]), 'UTF-8')";

    private static string Fingerprint(string text)
    {
        using var hash = SHA256.Create();
        return string.Concat(hash.ComputeHash(Encoding.UTF8.GetBytes(text)).Take(16).Select(b => $"{b:x2}"));
    }
}
