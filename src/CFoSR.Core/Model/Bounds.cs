namespace CFoSR.Core.Model;

/// <summary>The sizes past which input is refused.</summary>
internal static class Bounds
{
    public const int Arms = 128;
    public const int Objects = 5_000_000;
    public const double BeltTimeS = 100 * 86_400;
    public const double LengthMm = 1_000_000;
    public const double HeightMm = 10_000;
    public const double Price = 1e12;
    public const double MassKg = 5_000;
    public const double LeastAccelMS2 = 0.01;
    public const double AccelMS2 = 1000;
    public const int Replications = 100_000;
    public const int Jobs = 100_000_000;

    /// <summary>For a search that holds all its candidates in memory.</summary>
    public const int ListedJobs = 2_000_000;

    // This many objects take one core about a day.
    public const double ObjectsInSearch = 1e12;

    /// <summary>Refuses a value outside the closed range, NaN included.</summary>
    public static void Require(string key, double value, double min, double max)
    {
        if (!(value >= min && value <= max))
        {
            throw new InputException(key, Invariant($"{value} is out of range. Give a number from {min:0.#####} to {max:0.#####}."));
        }
    }

    public static void Require(string key, bool holds, FormattableString cause)
    {
        if (!holds)
        {
            throw new InputException(key, Invariant(cause));
        }
    }
}
