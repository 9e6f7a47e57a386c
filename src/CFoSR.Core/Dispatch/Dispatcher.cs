using CFoSR.Core.Model;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The allocator's mind (Eq. 29–30), shared by the actor cell and the kernel. It knows only what it is told,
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

    /// <summary>Vision reports objects in order of arrival.</summary>
    public void ObjectSighted(int index, in BeltObject item)
    {
        var income = cell.Scenario.Limits.IncomeOf(item);
        foreach (var station in stations)
        {
            var arm = station.Arm;
            if (arm.CanTake(item))
            {
                station.Candidates.Add(
                    new(index, arm.EntryTick(item.TimeS), arm.TargetOf(item), item.Kind, income, cell.OptimalCapacity(arm, item))
                );
            }
        }

        planner?.ObjectSighted(index, item);
    }

    public void ArmFreed(int arm) => SendHome(stations[arm], isFree: true);

    public void ArmBrokeDown(int arm) => SendHome(stations[arm], isFree: false);

    /// <summary>Makes one more pick at this tick, if any free arm wants one.</summary>
    public bool TryAssign(long tick, out Pick pick)
    {
        if (tick != currentTick)
        {
            currentTick = tick;
            picksThisTick = 0;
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
        pick = new(station.Index, candidate.Object, tick, timing, tick + station.Arm.BusyTicks(timing.SortS));
        picksThisTick++;
        station.IsFree = false;
        station.FreeTick = pick.EndTick;
        if (rail is not null)
        {
            station.Held = station.Arm.SweepOf(candidate.Target, tick, timing.TrackS);
        }

        foreach (var other in stations)
        {
            other.Forget(candidate.Object);
        }

        planner?.ObjectTaken(pick);
        return true;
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
