namespace CFoSR.Tests;

/// <summary>How many seeds a property test tries.</summary>
internal static class SeedCount
{
    private static readonly bool TriesAll = Environment.GetEnvironmentVariable("CFOSR_TEST_REQUIRE_ALL") is not null;

    /// <summary>Returns all of them in CI, and elsewhere the first quarter, though no fewer than 25.</summary>
    public static int Of(int all) => TriesAll ? all : Math.Max(Math.Min(all, 25), all / 4);
}
