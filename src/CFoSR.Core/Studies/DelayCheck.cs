using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A policy as an answer ran it, beside the same policy where its messages take time or it has no controller.</summary>
/// <param name="Offered">The policy's trial in the answer.</param>
/// <param name="Before">That trial again, on as many of its runs as a budget allows.</param>
/// <param name="After">The changed cell on those runs.</param>
internal sealed record DelayCheck(Trial Offered, Trial Before, Trial After)
{
    /// <summary>The delay that is tried on a cell that gives none. A PLC's scan and a network make it plausible.</summary>
    public const double UsualDelayS = 0.05;

    /// <summary>Returns the cell with its own network, or with the usual delay where it gives none.</summary>
    public static Scenario WithDelay(Scenario cell) => cell.HasNetwork() ? cell : cell with { DelayS = UsualDelayS };

    /// <summary>Tries the usual delay on a policy that plans, and takes messages to be instant. Returns null for any other.</summary>
    public static async Task<DelayCheck?> OfPlannerAsync(IJobRunner runner, Trial policy) =>
        policy.Rules.Contains(Rules.Lookahead) && !policy.Setup.Scenario.HasNetwork() ? await RunAsync(runner, policy, WithDelay) : null;

    /// <summary>
    /// Tries simple rules on each arm's own controller, with messages that take time. Returns null where the answer ran them so already,
    /// or they cannot be.
    /// </summary>
    public static async Task<DelayCheck?> OfArmsAloneAsync(IJobRunner runner, Trial policy)
    {
        var cell = policy.Setup.Scenario;
        var isNews = Alone(cell).RunsLocally(policy.Rules) && !(cell.Control == Control.Local && cell.HasNetwork());
        return isNews ? await RunAsync(runner, policy, Alone) : null;

        static Scenario Alone(Scenario given) => WithDelay(given) with { Control = Control.Local };
    }

    /// <summary>Returns by how much the change lowers a share.</summary>
    public double CostIn(Measure share) => Before.Mean(share) - After.Mean(share);

    /// <summary>Returns the answer's own figure, less that cost.</summary>
    public double ShareAfter(Measure share) => Math.Clamp(Offered.Mean(share) - CostIn(share), 0, 1);

    private static async Task<DelayCheck> RunAsync(IJobRunner runner, Trial policy, Func<Scenario, Scenario> change)
    {
        var cell = policy.Setup.With(policy.Setup.Scenario.WithRules(policy.Rules));
        var runs = policy.Workload.Within(Budget.Delays, cell);
        var trials = await runner.ForChecks().EvaluateAsync([cell, cell.With(change(cell.Scenario))], runs);
        return new(policy, trials[0], trials[1]);
    }
}
