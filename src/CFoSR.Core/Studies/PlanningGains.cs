using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>
/// What planning would gain over a cell's own rules, and what a camera further upstream would add to the better of the two.
/// </summary>
/// <param name="PlannerGain">The share that planning gains; zero if it gains none.</param>
/// <param name="CameraGain">The share that moving the camera adds; zero if no gain was clear.</param>
/// <param name="CameraM">The shortest move of the camera that gains most of what the longest does.</param>
internal sealed record PlanningGains(double PlannerGain, double CameraGain, double CameraM)
{
    /// <summary>The least effort that the planner gets in these trials, as it needs more to make use of a longer view.</summary>
    public const int LeastEffort = 300;

    public static readonly IReadOnlyList<double> MovesM = [2, 5, 10];

    private const double LeastGain = 0.001;
    private const double MostOfIt = 0.75;

    /// <summary>What the usual delay would cost the planner, where that gains anything and the scenario gives no network.</summary>
    public double? DelayCost { get; init; }

    public static async Task<PlanningGains> RunAsync(IJobRunner runner, Setup setup, Workload runs, Measure measure)
    {
        var subset = runs.Within(Budget.CameraMoves, setup);
        var planning = PlannedAsync(0);
        var isAllPlanned = setup.Scenario.ArmRules().All(Rules.Lookahead.Equals);
        var asItIs = isAllPlanned ? planning : runner.EvaluateAsync(setup.With(WithCameraMoved(setup.Scenario, 0)), subset);
        var trials = await Task.WhenAll(asItIs, planning, PlannedAsync(MovesM[^1]));
        var (own, planned, furthest) = (trials[0], trials[1], trials[2]);
        var plannerGain = Math.Max(0, planned.Score(measure) - own.Score(measure));
        var best = plannerGain > 0 ? planned : own;
        var delayed = plannerGain > 0 && !setup.Scenario.HasNetwork() ? await PlannedAsync(0, DelayCheck.WithDelay(setup.Scenario)) : null;
        var gains = new PlanningGains(plannerGain, 0, 0) { DelayCost = planned.Score(measure) - delayed?.Score(measure) };
        var most = GainOf(furthest);
        if (!most.Matters(LeastGain))
        {
            return gains;
        }

        foreach (var moveM in MovesM.SkipLast(1))
        {
            if (GainOf(await PlannedAsync(moveM)).Mean is var gain && gain >= MostOfIt * most.Mean)
            {
                return gains with { CameraGain = gain, CameraM = moveM };
            }
        }

        return gains with { CameraGain = most.Mean, CameraM = MovesM[^1] };

        Task<Trial> PlannedAsync(double moveM, Scenario? cell = null) =>
            runner.EvaluateAsync(Variant.OnEveryArm(setup.With(WithCameraMoved(cell ?? setup.Scenario, moveM)), Rules.Lookahead), subset);

        // The stretches of a log count as samples here, as the gain claims no more than that log.
        Estimate GainOf(Trial moved) => moved.Sample(measure).LeadOver(best.Sample(measure)).Plain;
    }

    // Moves the arms downstream by whole ticks, so that every pick stays possible. Random breakdowns are turned off, as they would meet
    // other objects and drown the gain.
    private static Scenario WithCameraMoved(Scenario cell, double moveM)
    {
        var laterS = Math.Round(moveM / cell.BeltSpeedMS / cell.StepS) * cell.StepS;
        var arms = cell.Arms.Select(arm =>
            arm.MovedBy(1000 * laterS * cell.BeltSpeedMS) with
            {
                MtbfS = 0,
                Downtime = [.. arm.Downtime.Select(stop => new Period(stop.FromS + laterS, stop.ToS + laterS))],
            }
        );
        return cell with { Arms = [.. arms], PlannerEffort = Math.Max(LeastEffort, cell.PlannerEffort) };
    }
}
