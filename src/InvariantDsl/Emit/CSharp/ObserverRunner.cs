using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Runs an observer on the very code that is emitted. It is thread-safe.</summary>
internal sealed partial class ObserverRunner(Observer observer, int inputs, int readings, FloatFormat format)
    : FlatObserver(observer, inputs, readings, format);
