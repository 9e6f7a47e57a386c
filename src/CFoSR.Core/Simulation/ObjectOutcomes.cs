using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>What a run over the live link knows, and the scenario does not.</summary>
/// <param name="Causes">The causes of loss that were observed, by object. Any other is worked out from the run.</param>
/// <param name="OutagesByArm">Each arm's observed outages; null where they are the scenario's.</param>
internal sealed record LiveObservations(IReadOnlyDictionary<int, LossCause> Causes, List<TickSpan>[]? OutagesByArm = null)
{
    public int SkippedPicks { get; init; }
}

/// <summary>Each object's pick or cause of loss. Causes are worked out from the finished run, so no engine pays for them.</summary>
internal sealed class ObjectOutcomes
{
    private readonly RunResult run;
    private readonly CellModel cell;
    private readonly (int Arm, int Place)[] picks;
    private readonly LossCause[] causes;

    public ObjectOutcomes(RunResult run, LiveObservations? observed)
    {
        this.run = run;
        cell = run.Cell;
        var lastTick = cell.LastTick(run.Objects);
        OutagesByArm =
            observed?.OutagesByArm ?? Array.ConvertAll(cell.Arms, arm => Outages.Until(lastTick, arm.Spec, cell, run.Chance).ToList());
        picks = new (int, int)[run.Objects.CountWithFalseAlarms];
        Array.Fill(picks, (-1, 0));
        for (var arm = 0; arm < cell.Arms.Length; arm++)
        {
            for (var place = 0; place < run.PicksByArm[arm].Count; place++)
            {
                var pick = run.PicksByArm[arm][place];
                if (PickOf(pick.Object) is not { } rival || RankOf(pick).CompareTo(RankOf(rival)) < 0)
                {
                    picks[pick.Object] = (arm, place);
                }
            }
        }

        Timeline = new(cell, run.Moves, OutagesByArm);
        var missCauses = new MissCauses(cell, Timeline, index => run.Objects[index], run.OrderDelayTicks);
        var skipped = run.Moves.Skips.ToHashSet();
        causes = [.. Enumerable.Range(0, run.Objects.Count).Select(CauseIfLost)];

        LossCause CauseIfLost(int index) =>
            observed is not null && observed.Causes.TryGetValue(index, out var cause) ? cause
            : PickOf(index) is { } pick ? (pick.End == PickEnd.Overran ? LossCause.Overran : LossCause.Dropped)
            : skipped.Contains(index) ? LossCause.Skipped
            : run.Chance.VisionMisses(cell.Scenario, index) ? LossCause.Unseen
            : missCauses.WhyNoArmWent(run.Objects.Items[index]);
    }

    public List<TickSpan>[] OutagesByArm { get; }

    public ArmTimeline Timeline { get; }

    /// <summary>Returns the pick of an object. Of several, it is the one that got there first.</summary>
    public Pick? PickOf(int index) => picks[index].Arm < 0 ? null : run.PicksByArm[picks[index].Arm][picks[index].Place];

    public LossCause? CauseOf(int index) => PickOf(index) is { End: PickEnd.Delivered } ? null : causes[index];

    /// <summary>The causes that occurred, commonest first.</summary>
    public IReadOnlyList<(LossCause Cause, ObjectTotals Lost)> Ranked()
    {
        var losses = new ObjectTotals[Enum.GetValues<LossCause>().Length];
        for (var index = 0; index < causes.Length; index++)
        {
            if (CauseOf(index) is { } cause)
            {
                losses[(int)cause].Add(ObjectTotals.Of(run.Objects.Items[index], cell.Scenario.Limits));
            }
        }

        return
        [
            .. losses
                .Select((lost, cause) => ((LossCause)cause, Lost: lost))
                .Where(loss => loss.Lost.Objects > 0)
                .OrderByDescending(loss => loss.Lost.Objects),
        ];
    }

    // An arm that broke down before its grip took no part in the race.
    private (bool IsWasted, bool TookNoPart, long GripTick) RankOf(in Pick pick) =>
        (pick.End == PickEnd.Wasted, pick.EndTick < pick.PlannedGripTick(cell.StepS), pick.PlannedGripTick(cell.StepS));
}
