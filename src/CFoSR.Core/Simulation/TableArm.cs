using System.Runtime.CompilerServices;
using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;
using static CFoSR.Core.Simulation.LoopSpecialisations;

namespace CFoSR.Core.Simulation;

/// <summary>One arm of the <see cref="TableKernel"/>. Its faults are known before a run starts, so they are looked up as it goes.</summary>
internal sealed class TableArm(
    CellModel cell,
    int index,
    ArmKindView view,
    KernelTables tables,
    long lastTick,
    UntakenObjects? untaken = null
)
{
    // A log of choices takes about as much memory as the tables.
    private const int MostObjectsLogged = 100_000;

    private readonly ArmModel model = cell.Arms[index];
    private readonly ObjectTotals[] totalsOfEach = tables.TotalsOfEach;
    private readonly double stepS = cell.StepS;
    private Chance chance;
    private TickSpan[]? outages;
    private int nextOutage;
    private TickSpan outage;
    private ArmMoves? moves;
    private ArmWork work;
    private BuiltInRule? builtIn;
    private FormulaChooser? chooser;
    private ChoiceLog? choices;
    private bool hasRun;

    public ArmKindView View => view;

    /// <summary>Whether it is a plain arm under a built-in rule, for which the methods here may be told to leave out the rest.</summary>
    public bool IsPlain => builtIn is not null && view.IsPlainWithoutTiers;

    public ref readonly ArmWork Work => ref work;

    /// <summary>When its next outage begins.</summary>
    public long BreakdownTick => outage.From;

    public void Start(IRule rule, Chance run, ArmMoves? kept)
    {
        // The first outage after the run's last tick can still cut a pick short.
        if (outages is null || (run != chance && model.Spec.MtbfS > 0))
        {
            var during = Outages.Until(lastTick, model.Spec, cell, run);
            outages = [.. during, Outages.Of(model.Spec, cell, run).ElementAt(during.Length), new(long.MaxValue, long.MaxValue)];
        }

        builtIn = rule as BuiltInRule;
        chooser =
            rule is not Formula formula ? null
            : formula.Equals(chooser?.Formula) ? chooser
            : new(cell, model, tables, formula, untaken);

        // Most kernels of a design make one run. A rail, or a formula that sees others, rests a choice on more than the log holds.
        var mayRepeat = hasRun && model.StartsEarly && cell.ClearanceM == 0 && !DispatchedArm.SeesOthers(rule);
        choices = mayRepeat && tables.Items.Length <= MostObjectsLogged ? choices ?? new() : null;
        choices?.Begin(rule);
        hasRun = true;
        chance = run;
        moves = kept;
        nextOutage = 0;
        outage = outages[0];
        work = default;
    }

    /// <summary>The first tick from this one on at which it is in service. Ticks must not go back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long UpFrom(long tick)
    {
        while (outage.From <= tick)
        {
            tick = Math.Max(tick, outage.To);
            outage = outages![++nextOutage];
            view.Place = model.Home;
        }

        return tick;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Choose(long tick, out Choice choice, bool isPlain)
    {
        if (isPlain)
        {
            view.ChoosePlain(builtIn!, tick, out choice);
        }
        else if (choices is null)
        {
            ChooseAfresh(tick, out choice);
        }
        else
        {
            RepeatOrChoose(choices, tick, out choice);
        }
    }

    /// <summary>Makes the chosen pick, and returns the tick at which it ends or is cut short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Take(long tick, in Choice choice, bool isPlain)
    {
        var place = !isPlain && model.HasChute ? model.PlaceAfter(view.GeometryOf(choice.Object), tick, choice.Timing) : model.Home;
        var pick = model.PickOf(tables.IndexAt(choice.Object), tick, choice.Timing, place).WithFaults(model, chance, outage.From);
        if (!isPlain && model.HasChute)
        {
            view.Place = pick.EndPlace;
            work.SweptM2 += pick.End == PickEnd.BrokeDown ? 0 : model.SweptM2(view.GeometryOf(choice.Object).YM);
        }

        work.EarlierBusyS += work.LastBusyS;
        work.LastStartS = tick * stepS;
        work.LastBusyS = pick.BusyS(stepS);
        if (pick.End == PickEnd.Delivered)
        {
            work.Picked.Add(totalsOfEach[choice.Object]);
        }

        moves?.Add(pick);
        return pick.EndTick;
    }

    /// <summary>Returns the tick at which the trip ends, or is cut short.</summary>
    public long GoHome(HomeTrip planned)
    {
        var trip = planned.WithFaults(outage.From);
        view.Place = model.Home;
        moves?.Add(trip);
        return trip.EndTick;
    }

    /// <summary>Makes all its picks, with the belt to itself.</summary>
    /// <param name="coming">The objects that reach the arm.</param>
    /// <param name="left">A copy of those, from which the arm removes what it takes; null if no arm follows it.</param>
    public void RunAlone(ObjectSet coming, ObjectSet? left)
    {
        view.Reset(coming);
        if (IsPlain)
        {
            RunAlone<PlainArm>(left);
        }
        else
        {
            RunAlone<AnyArm>(left);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunAlone<TShape>(ObjectSet? left)
        where TShape : struct
    {
        for (var tick = UpFrom(0); tick < CellModel.Never; tick = UpFrom(tick))
        {
            Choose(tick, out var choice, isPlain: typeof(TShape) == typeof(PlainArm));
            if (choice.Object < 0)
            {
                tick = choice.WakeTick;
                continue;
            }

            view.Live.Remove(choice.Object);
            left?.Remove(choice.Object);
            tick = Take(tick, choice, isPlain: typeof(TShape) == typeof(PlainArm));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RepeatOrChoose(ChoiceLog log, long tick, out Choice choice)
    {
        var first = view.First();
        if (!log.TryRepeat(tick, view.Place, first, view.Live, out choice))
        {
            var before = view.Live.From(first);
            ChooseAfresh(tick, out choice);
            log.Add(tick, view.Place, first, before, view.Live.From(first), choice);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ChooseAfresh(long tick, out Choice choice)
    {
        if (builtIn is not null)
        {
            view.Choose(builtIn, tick, out choice);
        }
        else
        {
            view.Choose(chooser!, tick, out choice);
        }
    }
}
