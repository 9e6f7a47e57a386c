using CFoSR.Core.Model;

namespace CFoSR.Core.Studies;

/// <summary>What a cell costs, and what it gains over the plant's way of today. Without the hours in a year, the gain is NaN.</summary>
/// <param name="Economics">The values that it is at.</param>
/// <param name="Investment">The arms' prices and the fixed price.</param>
/// <param name="Worth">What its picks bring in a year.</param>
internal sealed record Money(Economics Economics, double Investment, YearlyWorth Worth)
{
    /// <summary>The fields and columns in which result files give it.</summary>
    public static readonly (string Name, Func<Money, double> Of)[] Fields =
    [
        ("yearly_gain", money => money.YearlyGain),
        ("payback_years", money => money.PaybackYears),
        ("investment", money => money.Investment),
        ("npv", money => money.Npv),
    ];

    public double RunningCost => Economics.RunningShare * Investment;

    public double YearlyGain => Worth.Total + Economics.TodayCostPerYear - RunningCost;

    /// <summary>The time to earn the investment back, without interest. It is NaN if that never happens.</summary>
    public double PaybackYears => YearlyGain > 0 ? Investment / YearlyGain : double.NaN;

    /// <summary>The net present value. It is NaN where the scenario gives no years.</summary>
    public double Npv
    {
        get
        {
            var rate = Economics.DiscountRate;
            var years = Economics.Years ?? double.NaN;

            // The factor is rounded, as a power may differ between platforms.
            var factor = rate < 1e-9 ? years : Math.Round((1 - Math.Pow(1 + rate, -years)) / rate, 12);
            return (YearlyGain * factor) - Investment;
        }
    }

    /// <summary>Whether it pays back, and with interest within its years if those are given. It is null where the gain is not known.</summary>
    public bool? IsWorthIt => double.IsNaN(YearlyGain) ? null : YearlyGain > 0 && !(Npv < 0);

    /// <summary>Returns null where the cell has no price.</summary>
    public static Money? Of(Scenario cell, IEnumerable<Measures> runs)
    {
        var economics = cell.Economics;
        return cell.HasPrice()
            ? new(economics, economics.InvestmentFor(cell.Arms.Sum(arm => arm.Price ?? 0)), YearlyWorth.Of(economics, runs))
            : null;
    }
}

/// <summary>What a year of picking brings in beyond today's, by source. Coal that is not known to be lost counts as none.</summary>
/// <param name="Gangue">The worth of the rock removed.</param>
/// <param name="Sundries">The worth of the sundries removed.</param>
/// <param name="Coal">The worth of the coal lost, which is not above zero.</param>
/// <param name="Total">The sum of the three.</param>
internal readonly record struct YearlyWorth(double Gangue, double Sundries, double Coal, double Total)
{
    /// <summary>Returns the mean over these runs.</summary>
    public static YearlyWorth Of(Economics economics, IEnumerable<Measures> runs)
    {
        var all = runs.Select(run => Of(economics, run)).ToList();
        return new(Mean(run => run.Gangue), Mean(run => run.Sundries), Mean(run => run.Coal), Mean(run => run.Total));

        double Mean(Func<YearlyWorth, double> part) => Estimate.Of(all.Select(part)).Mean;
    }

    public static YearlyWorth Of(Economics economics, Measures run)
    {
        var gangue = economics.GanguePerT * ((run.GangueFedT * (1 - (economics.TodayGangueRemoved ?? 0))) - run.GangueLeftT);
        var sundries = economics.SundryEach * ((run.SundriesFed * (1 - economics.TodaySundriesRemoved)) - run.SundriesLeft);
        var coal = double.IsNaN(run.CoalLostT) ? 0 : -economics.CoalPerT * run.CoalLostT;
        return new(Yearly(gangue), Yearly(sundries), Yearly(coal), Yearly(gangue + sundries + coal));

        double Yearly(double inRun) => (economics.HoursPerYear ?? double.NaN) * run.PerHour(inRun);
    }
}
