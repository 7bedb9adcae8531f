namespace InvariantDsl.Tests.Sensing;

internal static class Cart
{
    /// <summary>Eight lines, without sensors.</summary>
    public const string Plant = """
        state p, v
        input a
        disturbance drag, noise
        sample 50 ms
        der p = v
        der v = a + drag
        require abs(p) <= 1 and abs(v) <= 1.5 and abs(a) <= 2
        assume abs(drag) <= 0.1 and abs(noise) <= 0.001

        """;

    public const string Encoder = "sensor y = p + noise\n";

    public const string Start = "start abs(p) <= 0.5 and abs(v) <= 0.1\n";
}
