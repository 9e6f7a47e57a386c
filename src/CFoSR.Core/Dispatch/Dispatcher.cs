using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The allocator's mind (Eq. 29–30), shared by the actor cell, the kernel and the live link. It knows only what it is told,
/// and being asked at a tick at which nothing is due changes nothing.
/// </summary>
internal sealed class Dispatcher
{
    private readonly CellModel cell;
    private readonly Chance chance;
    private readonly Station[] stations;
    private readonly Station[]? rail;
    private readonly Planner? planner;
    private readonly TeamAssignment? team;
    private readonly List<(Station Station, int Offer)> ready = [];
    private long currentTick = -1;
    private int picksThisTick;

    public Dispatcher(CellModel cell, IReadOnlyList<IRule> rules, Chance chance)
    {
        this.cell = cell;
        this.chance = chance;
        stations = [.. rules.Select((rule, arm) => new Station(cell, arm, rule))];
        rail = cell.Scenario.ClearanceMm > 0 ? stations : null;
        planner = stations.Any(station => station.IsPlanned) ? new Planner(cell, stations) : null;
        team = rules.Contains(Rules.Hungarian)
            ? new TeamAssignment([.. stations.Where(station => station.Rule.Equals(Rules.Hungarian))])
            : null;
    }

    /// <summary>Once <see cref="TryAssign"/> has said no: the first tick at which it may say yes without any news.</summary>
    public long NextDecisionTick { get; private set; } = CellModel.Never;

    public void ObjectSighted(int index, in BeltObject item)
    {
        List(index, item, default);
        planner?.ObjectSighted(index, item);
    }

    /// <summary>A pick was not made after all. These arms are not to have its object.</summary>
    public void ObjectReturned(in Pick pick, in BeltObject item, ArmSet barred)
    {
        List(pick.Object, item, barred);
        planner?.ObjectReturned(pick, item, barred);
    }

    /// <summary>It has left the cell, or the belt.</summary>
    public void ObjectGone(int index, in BeltObject item)
    {
        Forget(index, item.TimeS);
        planner?.ObjectGone(index);
    }

    public void ArmFreed(int arm) => SendHome(stations[arm], isFree: true);

    public void ArmBrokeDown(int arm) => SendHome(stations[arm], isFree: false);

    /// <summary>The arm is not free when it should be, and keeps its stretch of the rail. It is now expected at this tick.</summary>
    public void ArmDelayed(int arm, long freeTick)
    {
        stations[arm].IsFree = false;
        stations[arm].FreeTick = freeTick;
        planner?.Reconsider();
    }

    /// <summary>Has the plan count on a real arm's habits.</summary>
    /// <param name="arm">Which.</param>
    /// <param name="stretch">How long its picks take, as a multiple of the model's time.</param>
    /// <param name="askingTicks">The time between its requests. A start that would fall between two is made at the first.</param>
    public void ArmMeasured(int arm, double stretch, long askingTicks)
    {
        stations[arm].Stretch = stretch;
        stations[arm].SkippedTicks = askingTicks - 1;
    }

    /// <summary>The same pick from a later tick, if it can still be made.</summary>
    public Pick? Restart(in Pick pick, in BeltObject item, long tick)
    {
        var station = stations[pick.Arm];
        var target = station.Arm.TargetOf(item);
        if (!station.Arm.Reaches(target, tick, out var timing))
        {
            return null;
        }

        if (rail is not null && !station.IsClear(station.Arm.SweepOf(target, tick, timing.TrackS), rail))
        {
            return null;
        }

        planner?.Reconsider();
        return Start(station, pick.Object, target, tick, timing);
    }

    /// <summary>Makes one more pick at this tick, if any free arm wants one.</summary>
    public bool TryAssign(long tick, out Pick pick)
    {
        if (tick != currentTick)
        {
            currentTick = tick;
            picksThisTick = 0;
        }

        // Only a real cell asks later than it should.
        if (tick > NextDecisionTick)
        {
            planner?.Reconsider();
        }

        FindReadyArms(tick);
        if (ready.Count == 0)
        {
            pick = default;
            return false;
        }

        var drawn = cell.Scenario.Equalizer == Equalizer.Roulette ? chance.Roulette(tick, picksThisTick, ready.Count) : 0;
        var (station, choice) = ready[drawn];
        var (candidate, timing, _) = station.Offers[choice];
        pick = Start(station, candidate.Object, candidate.Target, tick, timing);
        picksThisTick++;
        Forget(candidate.Object, candidate.Target.TimeS);
        planner?.ObjectTaken(pick);
        return true;
    }

    private Pick Start(Station station, int index, in Target target, long tick, Timing timing)
    {
        station.IsFree = false;
        station.FreeTick = tick + station.BusyTicks(timing);
        if (rail is not null)
        {
            station.Held = station.Arm.SweepOf(target, tick, timing.TrackS);
        }

        return new(station.Index, index, tick, timing, station.FreeTick);
    }

    private void List(int index, in BeltObject item, ArmSet barred)
    {
        var income = cell.Scenario.Limits.IncomeOf(item);
        foreach (var station in stations)
        {
            var arm = station.Arm;
            if (arm.CanTake(item) && !barred.Has(station.Index))
            {
                station.Add(new(index, arm.EntryTick(item.TimeS), arm.TargetOf(item), item.Kind, income, cell.OptimalCapacity(arm, item)));
            }
        }
    }

    private void Forget(int index, double timeS)
    {
        foreach (var station in stations)
        {
            station.Forget(index, timeS);
        }
    }

    private void SendHome(Station station, bool isFree)
    {
        station.IsFree = isFree;
        station.FreeTick = isFree ? 0 : CellModel.Never;
        station.Held = station.Arm.AtHome;
        planner?.Reconsider();
    }

    private void FindReadyArms(long tick)
    {
        NextDecisionTick = CellModel.Never;
        foreach (var station in stations)
        {
            station.Offers.Clear();
            if (station.IsFree)
            {
                station.Survey(tick, rail);
                NextDecisionTick = Math.Min(NextDecisionTick, station.NextMatchTick);
            }
        }

        team?.Solve();
        NextDecisionTick = Math.Min(NextDecisionTick, planner?.Review(tick) ?? CellModel.Never);
        ready.Clear();
        foreach (var station in stations)
        {
            var choice = station.Offers.Count == 0 ? -1 : ChoiceOf(station, tick);
            if (choice >= 0)
            {
                ready.Add((station, choice));
            }
        }
    }

    private int ChoiceOf(Station station, long tick) =>
        station.Rule switch
        {
            BuiltInRule { Kind: RuleKind.Lookahead } => planner!.ChoiceOf(station, tick),
            BuiltInRule { Kind: RuleKind.Hungarian } => team!.ChoiceOf(station),
            _ => station.BestOffer(),
        };
}
