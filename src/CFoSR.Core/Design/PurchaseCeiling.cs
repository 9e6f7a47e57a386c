using CFoSR.Core.Simulation;

namespace CFoSR.Core.Design;

/// <summary>
/// The highest attainment that a purchase could reach on the search's shifts at one belt speed, in any order and with any scheduler.
/// </summary>
internal sealed class PurchaseCeiling
{
    private const int ShiftsAtOnce = 4;

    private readonly IJobRunner runner;
    private readonly DesignTarget target;
    private readonly List<(RunInput Shift, Measures Run)> open;
    private readonly Setup setup;
    private readonly int badShiftsToFail;
    private readonly List<double> attainments = [];

    /// <param name="runner">What runs the jobs.</param>
    /// <param name="question">What was asked.</param>
    /// <param name="shifts">The search's shifts, each with a run of it. With the hardest first, a few are enough to rule most purchases out.</param>
    /// <param name="purchase">The arms.</param>
    /// <param name="speed">The index of the belt speed.</param>
    public PurchaseCeiling(
        IJobRunner runner,
        DesignQuestion question,
        IReadOnlyList<(RunInput Shift, Measures Run)> shifts,
        Purchase purchase,
        int speed
    )
    {
        this.runner = runner;
        open = [.. shifts];
        Speed = speed;
        target = question.Brief.Target;

        // Longer fresh shifts vary less, so a purchase is then ruled out only if it fails in most of these.
        var judged = question.Shifts.AreFreshLonger ? target with { ShareOfShifts = Math.Min(0.5, target.ShareOfShifts) } : target;
        badShiftsToFail = judged.MissesToFail(shifts.Count);

        // What depends on an arm's place in the line is left out, which can only help it.
        var scenario = question.Basis.Scenario with
        {
            Arms = [.. purchase.Arms(question.Brief).Select(arm => arm with { MtbfS = 0, Downtime = [] })],
            BeltSpeedMS = question.Brief.BeltSpeedsMS[speed],
            VisionLatencyS = 0,
            ClearanceMm = 0,
        };
        setup = new(scenario, null, question.Basis.Seed);
    }

    public int Speed { get; }

    public bool IsRuledOut => Attainment < target.AtLeast;

    /// <summary>Whether the ceiling is too far under the target for a try on fresh shifts.</summary>
    public bool IsHopeless => Attainment < target.AtLeast - DesignTarget.NearMiss;

    // The shifts that are not yet worked out may be perfect.
    private double Attainment => attainments.Order().Skip(badShiftsToFail - 1).FirstOrDefault(double.PositiveInfinity);

    /// <summary>Works out the ceilings of the fewest shifts that could rule the purchase out.</summary>
    public Task BeginAsync() => AddAsync(badShiftsToFail);

    /// <summary>Adds shifts until the purchase is ruled out, or no longer can be.</summary>
    /// <param name="reached">The shifts on which a real run of it reached the target, so that their ceiling does too.</param>
    public async Task FinishAsync(IReadOnlyCollection<RunInput> reached)
    {
        open.RemoveAll(entry => reached.Contains(entry.Shift));
        while (!IsRuledOut && attainments.Count(attainment => attainment < target.AtLeast) + open.Count >= badShiftsToFail)
        {
            await AddAsync(ShiftsAtOnce);
        }
    }

    private async Task AddAsync(int count)
    {
        var added = open.Take(count).ToList();
        open.RemoveRange(0, added.Count);
        attainments.AddRange(await Task.WhenAll(added.Select(AttainmentInAsync)));
    }

    // One share that is hopeless settles the shift. Without a sundry arm that is the sundries, and otherwise most often the main one.
    private async Task<double> AttainmentInAsync((RunInput Shift, Measures Run) entry)
    {
        var lacksSundryArm = target.SundriesAtLeast > DesignTarget.NearMiss && setup.Scenario.Arms.All(arm => arm.Type != ArmType.Sundry);
        var share = lacksSundryArm && entry.Run.SundriesRemoved >= 0 ? 1 : await CeilingAsync(target.Main.Share, target.AtLeast);
        var needsSundries = target.SundriesAtLeast > 0 && !(share < target.AtLeast - DesignTarget.NearMiss);
        var sundries = needsSundries ? await CeilingAsync(Measure.SundriesRemoved, target.SundriesAtLeast) : 1;
        return target.HighestAttainment(entry.Run, share, sundries, setup.Scenario.LosesCoal());

        async Task<double> CeilingAsync(Measure measure, double wanted)
        {
            var kind = new CeilingKind(measure, IsAnywhere: true, StopBelow: Math.Round(wanted - DesignTarget.NearMiss, 6));
            return (await runner.CeilingsAsync(setup, new([entry.Shift]), kind))[0];
        }
    }
}
