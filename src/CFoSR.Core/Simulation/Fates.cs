using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Each object's pick or cause of loss. Causes are worked out from the finished run, so no engine pays for them.</summary>
internal sealed class Fates
{
    private readonly RunResult run;
    private readonly CellModel cell;
    private readonly (int Arm, int Place)[] picks;
    private readonly LossCause[] causes;

    public Fates(RunResult run)
    {
        this.run = run;
        cell = run.Cell;
        var lastTick = cell.Ticks(cell.Window(run.Objects).ToS);
        OutagesByArm = Array.ConvertAll(cell.Arms, arm => Outages.Until(lastTick, arm.Spec, cell, run.Chance));
        picks = new (int, int)[run.Objects.Count];
        Array.Fill(picks, (-1, 0));
        for (var arm = 0; arm < cell.Arms.Length; arm++)
        {
            for (var place = 0; place < run.PicksByArm[arm].Count; place++)
            {
                picks[run.PicksByArm[arm][place].Object] = (arm, place);
            }
        }

        causes = [.. Enumerable.Range(0, picks.Length).Select(index => picks[index].Arm >= 0 ? LossCause.Dropped : WhyNoArmWent(index))];
    }

    public TickSpan[][] OutagesByArm { get; }

    public Pick? PickOf(int index) => picks[index].Arm < 0 ? null : run.PicksByArm[picks[index].Arm][picks[index].Place];

    public LossCause? CauseOf(int index) => PickOf(index) is { End: PickEnd.Delivered } ? null : causes[index];

    /// <summary>The causes that occurred, commonest first.</summary>
    public IReadOnlyList<(LossCause Cause, Haul Lost)> Ranked()
    {
        var losses = new Haul[Enum.GetValues<LossCause>().Length];
        for (var index = 0; index < picks.Length; index++)
        {
            if (CauseOf(index) is { } cause)
            {
                losses[(int)cause].Add(Haul.Of(run.Objects.Items[index], cell.Scenario.Limits));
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

    private LossCause WhyNoArmWent(int index)
    {
        if (run.Chance.VisionMisses(cell.Scenario, index))
        {
            return LossCause.Unseen;
        }

        ref readonly var item = ref run.Objects.Items[index];
        LossCause? first = null;
        var capable = false;
        for (var arm = 0; arm < cell.Arms.Length; arm++)
        {
            if (!cell.Arms[arm].CanTake(item))
            {
                continue;
            }

            capable = true;
            var target = cell.Arms[arm].TargetOf(item);
            var (early, late) = cell.Arms[arm].Reach(target);
            foreach (var reach in (ReadOnlySpan<TickSpan>)[early, late])
            {
                for (var tick = reach.From; tick < reach.To;)
                {
                    (var cause, tick) = Hindrance(arm, target, tick);
                    first = first < cause ? first : cause;
                }
            }
        }

        return first ?? (capable ? LossCause.OutOfReach : LossCause.NoCapableArm);
    }

    // What kept this arm from a target within its reach, and the next tick at which that may differ.
    private (LossCause Cause, long Until) Hindrance(int arm, in Target target, long tick)
    {
        if (PickAt(arm, tick) is { } pick)
        {
            return (LossCause.ArmsBusy, pick.EndTick);
        }

        var outage = OutagesByArm[arm].AsSpan().BinarySearch(new During(tick));
        if (outage >= 0)
        {
            return (LossCause.ArmDown, OutagesByArm[arm][outage].To);
        }

        return (cell.Scenario.ClearanceMm > 0 && IsBlocked(arm, target, tick) ? LossCause.Blocked : LossCause.Passed, tick + 1);
    }

    private bool IsBlocked(int arm, in Target target, long tick)
    {
        var sweep = cell.Arms[arm].SweepOf(target, tick);
        for (var other = 0; other < cell.Arms.Length; other++)
        {
            var model = cell.Arms[other];
            var held = PickAt(other, tick) is { } pick
                ? model.SweepOf(model.TargetOf(run.Objects.Items[pick.Object]), pick.StartTick, pick.Timing.TrackS)
                : model.AtHome;
            if (other != arm && !sweep.Clears(held, cell.ClearanceM))
            {
                return true;
            }
        }

        return false;
    }

    private Pick? PickAt(int arm, long tick) =>
        CollectionsMarshal.AsSpan(run.PicksByArm[arm]).BinarySearch(new During(tick)) is >= 0 and var place
            ? run.PicksByArm[arm][place]
            : null;

    private readonly struct During(long tick) : IComparable<TickSpan>, IComparable<Pick>
    {
        public int CompareTo(TickSpan other) =>
            tick < other.From ? -1
            : tick >= other.To ? 1
            : 0;

        public int CompareTo(Pick other) => CompareTo(new TickSpan(other.StartTick, other.EndTick));
    }
}
