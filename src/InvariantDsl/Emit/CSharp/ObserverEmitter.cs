using static InvariantDsl.Emit.CSharp.RuntimeSource;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Writes the members of <c>Lookup</c> that turn readings into an estimate.</summary>
internal static class ObserverEmitter
{
    public static void Write(CodeWriter code, FlatObserver observer)
    {
        code.Paragraph(Members("SensedGuard").Static().Replace("ObserverRunner", "Observer").In(observer.Format));
        code.Paragraph("private static class Observer");
        code.Block(() =>
        {
            code.Paragraph($"""
                public const int ReadingCount = {Literals.Of(observer.ReadingCount)};
                private const int SensorCount = {Literals.Of(observer.SensorCount)};
                private const int Settling = Controller.Settling;
                private const bool IsWholeStateSensed = {(observer.IsWholeStateSensed ? "true" : "false")};
                """);
            code.Paragraph(Members("Observing").Static().In(observer.Format));
            ArrayEmitter.WriteFields(code, TableArray.Of(observer));
        });
    }
}
