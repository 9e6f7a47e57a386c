using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>Finds what to expect of a cell beyond one run, from as many replications as an honest interval needs.</summary>
internal static class FurtherRuns
{
    private const int UsualRuns = 20;
    private const int LeastRuns = 10;
    private const int TimesNeededForBreakdowns = 4;
    private const int RunsForRareLosses = 200;

    /// <summary>Returns how many runs an interval needs.</summary>
    public static double NeededBy(Setup cell) => Math.Max(LeastRuns, Sampling.RunsForBreakdowns(cell));

    /// <summary>Returns a trial from replication 1 on. It has no runs where they would tell nothing or take too long.</summary>
    public static async Task<Trial> RunAsync(IJobRunner runner, Setup cell)
    {
        // A log is the same in every replication, so they tell something only of its breakdowns.
        var affordable = cell is { Objects: not null, BreaksDownAtRandom: false } ? 0 : Affordable(cell);
        var wanted = Math.Max(UsualRuns, TimesNeededForBreakdowns * Sampling.RunsForBreakdowns(cell));
        var count = affordable < NeededBy(cell) ? 0 : (int)Math.Min(affordable, wanted);
        var trial = await runner.EvaluateAsync(cell, Workload.First(count));
        var more = Math.Min(affordable, RunsForRareLosses) - count;
        return more > 0 && trial.Share(Measure.GangueRemoved).WhyNoInterval == NoInterval.RareLosses
            ? Trial.Join(trial, await runner.EvaluateAsync(cell, Workload.From(count + 1, more)))
            : trial;
    }

    private static int Affordable(Setup cell)
    {
        var (scenario, budget) = (cell.Scenario, Budget.FurtherRuns);
        var affordable = budget.RunsOf(scenario, cell.ExpectedObjects());
        if (affordable < NeededBy(cell) || (scenario.ArmRules().All(TableKernel.Suits) && !scenario.Sets(RunPart.BeyondTables)))
        {
            return affordable;
        }

        var model = new CellModel(scenario);
        var first = new EventKernel(new(model, scenario.ArmRules(), cell.ObjectsFor(1), new(cell.Seed, 1), new ArmMoves(model)))
        {
            MostWork = (long)(budget.DispatcherSteps / NeededBy(cell)),
        };
        first.Run();
        return (int)Math.Min(affordable, budget.DispatcherSteps / Math.Max(1, first.Work));
    }
}
