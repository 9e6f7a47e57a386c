using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>OcB-MTAM (Eq. 24) as a plain loop over the ticks at which something is due.</summary>
internal sealed class EventKernel
{
    private readonly CellModel cell;
    private readonly ObjectList objects;
    private readonly Chance chance;
    private readonly Action<Pick> record;
    private readonly Dispatcher dispatcher;
    private readonly ArmState[] arms;
    private readonly IEnumerator<int> reported;
    private readonly long lastTick;
    private long sightingTick;

    /// <param name="cell">The cell.</param>
    /// <param name="rules">Each arm's rule.</param>
    /// <param name="objects">What comes down the belt.</param>
    /// <param name="chance">The run's chance.</param>
    /// <param name="record">Takes each pick as it starts, with the end that its faults will give it.</param>
    public EventKernel(CellModel cell, IReadOnlyList<IRule> rules, ObjectList objects, Chance chance, Action<Pick> record)
    {
        this.cell = cell;
        this.objects = objects;
        this.chance = chance;
        this.record = record;
        dispatcher = new(cell, rules, chance);
        arms = [.. cell.Arms.Select(arm => new ArmState(Outages.Of(arm.Spec, cell, chance).GetEnumerator()))];
        reported = objects.Reported(cell.Scenario, chance).GetEnumerator();
        sightingTick = NextSighting();
        lastTick = cell.Ticks(cell.Window(objects).ToS);
    }

    /// <summary>Takes each trip home as it starts.</summary>
    public Action<HomeTrip>? RecordTrip { get; init; }

    public bool VisitsEveryTick { get; init; }

    /// <summary>The run ends early once its <see cref="Work"/> is past this.</summary>
    public long MostWork { get; init; } = long.MaxValue;

    public long Work => dispatcher.Work;

    public long Tick { get; private set; }

    /// <summary>Runs to the end, or until an arm with an <see cref="AgentRule"/> must choose.</summary>
    /// <returns>That arm, or null at the end. After the agent's answer, call this again: it visits the same tick once more.</returns>
    public DispatchedArm? Run(CancellationToken cancellation = default)
    {
        for (; Tick <= lastTick && Work <= MostWork; Tick = VisitsEveryTick ? Tick + 1 : NextDueTick())
        {
            cancellation.ThrowIfCancellationRequested();
            Transition();
            while (dispatcher.NextChoice(Tick) is var (chooser, offer))
            {
                if (chooser.Rule is AgentRule)
                {
                    return chooser;
                }

                Start(chooser, offer);
            }

            for (var arm = 0; cell.HasChutes && arm < arms.Length; arm++)
            {
                if (dispatcher.TrySendHome(arm, Tick) is { } trip)
                {
                    arms[arm].FreeTick = trip.EndTick;
                    RecordTrip?.Invoke(trip.WithFaults(arms[arm].Outage.From));
                }
            }
        }

        return null;
    }

    /// <summary>Starts the arm whose turn it is on one of its offers.</summary>
    public void Start(DispatchedArm chooser, int offer)
    {
        var pick = dispatcher.Assign(chooser, offer);
        var arm = arms[pick.Arm];
        arm.FreeTick = pick.EndTick;
        record(pick.WithFaults(chooser.Model, chance, arm.Outage.From));
    }

    /// <summary>
    /// Eq. 31, the state transition: the state at this tick follows from the last. Arms come free or break down, and objects come
    /// into view. Where an object is follows from the tick alone, so a tick at which nothing is due can be skipped.
    /// </summary>
    private void Transition()
    {
        for (var arm = 0; arm < arms.Length; arm++)
        {
            arms[arm].Advance(Tick, arm, dispatcher);
        }

        for (; sightingTick <= Tick; sightingTick = NextSighting())
        {
            dispatcher.ObjectSighted(reported.Current, objects[reported.Current]);
        }
    }

    private long NextSighting() => reported.MoveNext() ? cell.SightingTick(objects[reported.Current]) : CellModel.Never;

    private long NextDueTick()
    {
        var next = Math.Min(dispatcher.NextDecisionTick, sightingTick);
        foreach (var arm in arms)
        {
            next = Math.Min(next, Math.Min(arm.FreeTick, arm.Outage.From));
        }

        return next;
    }

    private sealed class ArmState(IEnumerator<TickSpan> outages)
    {
        public TickSpan Outage { get; private set; } = outages.MoveNext() ? outages.Current : default;

        /// <summary>When the present pick, trip or outage ends.</summary>
        public long FreeTick { get; set; } = CellModel.Never;

        public void Advance(long tick, int arm, Dispatcher dispatcher)
        {
            if (tick == FreeTick)
            {
                FreeTick = CellModel.Never;
                dispatcher.ArmFreed(arm);
            }

            if (tick == Outage.From)
            {
                FreeTick = Outage.To;
                dispatcher.ArmBrokeDown(arm);
                Outage = outages.MoveNext() ? outages.Current : default;
            }
        }
    }
}
