using CFoSR.Core.Model;

namespace CFoSR.Core.Studies;

/// <summary>What picking is worth to a plant, in the currency of its prices. It changes no run.</summary>
internal sealed record Economics
{
    private const double MostMoney = 1e9;

    [Setting("economics.gangue_per_t", "Gain for each tonne of gangue removed", Max = MostMoney)]
    public double GanguePerT { get; init; }

    [Setting("economics.coal_per_t", "Loss for each tonne of coal picked", Max = MostMoney)]
    public double CoalPerT { get; init; }

    [Setting("economics.sundry_each", "Gain for each sundry removed", Max = MostMoney)]
    public double SundryEach { get; init; }

    [Setting(
        "economics.hours_per_year",
        "Running time in a year",
        "h",
        Min = 1,
        Max = 8784,
        IfMissing = "Give the hours that the belt runs."
    )]
    public double HoursPerYear { get; init; }

    [Setting("economics.running_share", "Yearly running cost, as a share of the price", Max = 10)]
    public double RunningShare { get; init; }

    /// <summary>What a year of such runs brings in. Coal that is not known to be lost counts as none.</summary>
    public double YearlyWorth(Measures run)
    {
        var gangue = GanguePerT * (run.GangueFedT - run.GangueLeftT);
        var sundries = SundryEach * (run.SundriesFed - run.SundriesLeft);
        var coal = double.IsNaN(run.CoalLostT) ? 0 : CoalPerT * run.CoalLostT;
        return HoursPerYear * run.PerHour(gangue + sundries - coal);
    }

    public Payback PaybackOf(double price, IEnumerable<Measures> runs) =>
        new(price, Estimate.Of(runs.Select(YearlyWorth)).Mean - (RunningShare * price));
}

/// <param name="Price">What a cell costs.</param>
/// <param name="YearlyGain">What it brings in each year, less its running cost.</param>
internal readonly record struct Payback(double Price, double YearlyGain)
{
    /// <summary>Without interest; NaN if it never pays.</summary>
    public double Years => YearlyGain > 0 ? Price / YearlyGain : double.NaN;
}
