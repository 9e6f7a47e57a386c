namespace CFoSR.Core.Experiments;

/// <summary>Whether a cell earns its price back.</summary>
internal enum Payback
{
    NotKnown,
    Never,

    /// <summary>It does, but with interest not within the scenario's years.</summary>
    TooLate,

    /// <summary>It does on average, but the interval of its gain reaches down to zero.</summary>
    InDoubt,
    InTime,
}

/// <summary>What a cell costs, and what it gains over the plant's way of today. Without the hours in a year, the gain is NaN.</summary>
/// <param name="Economics">The values that it is at.</param>
/// <param name="Investment">The arms' prices and the fixed price.</param>
/// <param name="Worth">What its picks bring in a year.</param>
internal sealed record Money(Economics Economics, double Investment, YearlyWorth Worth)
{
    public static readonly (string Name, Func<Money, double> Of)[] Sums =
    [
        ("yearly_gain", money => money.YearlyGain),
        ("payback_years", money => money.PaybackYears),
        ("investment", money => money.Investment),
        ("npv", money => money.Npv),
    ];

    public static readonly (string Name, Func<Money, double> Of)[] EndsOfGain =
    [
        ("yearly_gain_low", money => money.Gain?.Interval?.Low ?? double.NaN),
        ("yearly_gain_high", money => money.Gain?.Interval?.High ?? double.NaN),
    ];

    /// <summary>The fields and columns in which result files give a mean.</summary>
    public static readonly (string Name, Func<Money, double> Of)[] Fields = [.. Sums, .. EndsOfGain];

    /// <summary>The worth in each run, where this is the mean of a trial.</summary>
    public Sample? Worths { get; init; }

    public double RunningCost => Economics.RunningShare * Investment;

    public double YearlyGain => Worth.Total + Economics.TodayCostPerYear - RunningCost;

    public Estimate? Gain => Worths is null ? null : Worths.Widened with { Mean = YearlyGain };

    /// <summary>The time to earn the investment back, without interest. It is NaN if that never happens.</summary>
    public double PaybackYears => Earns ? Investment / YearlyGain : double.NaN;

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

    public Payback Payback =>
        this switch
        {
            { YearlyGain: double.NaN } => Payback.NotKnown,
            { YearlyGain: <= 0 } => Payback.Never,
            { Npv: < 0 } => Payback.TooLate,
            { Gain.Interval.Low: <= 0 } => Payback.InDoubt,
            _ => Payback.InTime,
        };

    /// <summary>Whether it pays back at all, with no interest.</summary>
    public bool Earns => YearlyGain > 0;

    /// <summary>Returns null where the cell has no price.</summary>
    public static Money? Of(Scenario cell, IEnumerable<Measures> runs)
    {
        var economics = cell.Economics;
        return cell.HasPrice()
            ? new(economics, economics.InvestmentFor(cell.Arms.Sum(arm => arm.Price ?? 0)), YearlyWorth.Of(economics, runs))
            : null;
    }

    /// <summary>Whether it gains more in a year than a rival on the same runs, by more than chance.</summary>
    public bool ClearlyGainsMoreThan(Money rival) => Gains(1).WidenedLeadOver(rival.Gains(1)).IsClearLead;

    /// <summary>Whether it gains more for its price than a rival on the same runs, by more than chance.</summary>
    public bool ClearlyPaysBackBefore(Money rival) => Gains(rival.Investment).WidenedLeadOver(rival.Gains(Investment)).IsClearLead;

    private Sample Gains(double factor) => Worths!.Scaled(Economics.TodayCostPerYear - RunningCost, factor);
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

    /// <summary>Returns what a year of this run's rock and sundries would bring, were all of them picked.</summary>
    public static double OfAllFed(Economics economics, Measures run) =>
        (economics.HoursPerYear ?? 0) * run.PerHour((economics.GanguePerT * run.GangueFedT) + (economics.SundryEach * run.SundriesFed));

    public static YearlyWorth Of(Economics economics, Measures run)
    {
        var gangue = economics.GanguePerT * ((run.GangueFedT * (1 - (economics.TodayGangueRemoved ?? 0))) - run.GangueLeftT);
        var sundries = economics.SundryEach * ((run.SundriesFed * (1 - economics.TodaySundriesRemoved)) - run.SundriesLeft);
        var coal = double.IsNaN(run.CoalLostT) ? 0 : -economics.CoalPerT * run.CoalLostT;
        return new(Yearly(gangue), Yearly(sundries), Yearly(coal), Yearly(gangue + sundries + coal));

        double Yearly(double inRun) => (economics.HoursPerYear ?? double.NaN) * run.PerHour(inRun);
    }
}
