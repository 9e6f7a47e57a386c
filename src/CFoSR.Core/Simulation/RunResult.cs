using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Simulation;

namespace CFoSR.Core;

/// <summary>One finished run of the cell.</summary>
public sealed class RunResult
{
    private readonly Lazy<ObjectOutcomes> outcomes;
    private readonly Lazy<double[][]> timeShares;

    internal RunResult(
        CellModel cell,
        IReadOnlyList<IRule> rules,
        ObjectList objects,
        Chance chance,
        ArmMoves moves,
        LiveObservations? observed = null
    )
    {
        Cell = cell;
        ArmRules = rules;
        Objects = objects;
        Chance = chance;
        Moves = moves;

        // Over the live link, an arm may be sent home after the last object has gone. That is no part of the run.
        var lastTick = cell.LastTick(objects);
        Array.ForEach(moves.TripsByArm, trips => trips.RemoveAll(trip => trip.StartTick > lastTick));
        IsLive = observed is not null;
        HasAllocator = IsLive || !cell.Scenario.RunsLocally(rules);
        var sums = MeasureSums.For(cell, objects);
        sums.SkippedPicks = moves.Skips.Count + (observed?.SkippedPicks ?? 0);
        foreach (var pick in Picks)
        {
            sums.Add(pick, objects);
        }

        Measures = sums.ToMeasures();
        outcomes = new(() => new ObjectOutcomes(this, observed));
        timeShares = new(() => Array.ConvertAll(cell.Arms, arm => SumTime(arm.Index)));
    }

    /// <summary>The run's measures.</summary>
    public Measures Measures { get; }

    /// <summary>What became of each object, in the order in which they were given.</summary>
    public IEnumerable<Outcome> Outcomes => Objects.IndicesByRow().Select(OutcomeOf);

    internal CellModel Cell { get; }

    internal IReadOnlyList<IRule> ArmRules { get; }

    internal ObjectList Objects { get; }

    internal Chance Chance { get; }

    /// <summary>Whether its picks went over the live link.</summary>
    internal bool IsLive { get; }

    /// <summary>Whether an allocator gave the orders.</summary>
    internal bool HasAllocator { get; init; }

    /// <summary>The least ticks from the allocator's decision to an arm's start.</summary>
    internal long OrderDelayTicks => HasAllocator && !IsLive ? Cell.Network.DelayTicks : 0;

    internal ArmMoves Moves { get; }

    internal List<Pick>[] PicksByArm => Moves.PicksByArm;

    internal IEnumerable<Pick> Picks => PicksByArm.SelectMany(picks => picks);

    internal ObjectOutcomes ObjectOutcomes => outcomes.Value;

    internal Outcome OutcomeOf(int index) =>
        Outcome.Of(Cell, Objects.IdOf(index), Objects.Items[index].TimeS, ObjectOutcomes.CauseOf(index), ObjectOutcomes.PickOf(index));

    /// <summary>Returns the share of the run's window that an arm spent on each <see cref="Activity"/>.</summary>
    internal double[] TimeSharesOf(int arm) => timeShares.Value[arm];

    /// <summary>
    /// Returns the messages that are on their way in these ticks. It runs the cell again up to there, as no engine keeps them.
    /// </summary>
    internal List<Letter> LettersIn(TickSpan ticks)
    {
        List<Letter> letters = [];
        new EventKernel(new(Cell, ArmRules, Objects, Chance, new ArmMoves(Cell)), Keep) { LastTick = ticks.To }.Run();
        return letters;

        void Keep(Letter letter)
        {
            if (letter.ArrivalTick >= ticks.From)
            {
                letters.Add(letter);
            }
        }
    }

    /// <summary>
    /// Returns the measures of consecutive blocks of the run with equally many objects. Arms carry their work across the cuts.
    /// </summary>
    internal Measures[] MeasuresByBlock(int blocks) => [.. Objects.Blocks(blocks).Select(MeasuresOf)];

    private double[] SumTime(int arm)
    {
        var window = new TickSpan(Cell.Ticks(Cell.Window(Objects).FromS), Cell.LastTick(Objects));
        var ticks = new long[Enum.GetValues<Activity>().Length];
        foreach (var (activity, span) in ObjectOutcomes.Timeline.Activities(arm, window))
        {
            ticks[(int)activity] += span.To - span.From;
        }

        return Array.ConvertAll(ticks, spent => (double)spent / Math.Max(1, window.To - window.From));
    }

    private Measures MeasuresOf(Range block)
    {
        var first = block.Start.Value;
        var end = block.End.Value;
        var limits = Cell.Scenario.Limits;
        var window = Cell.Window(Objects);
        var period = new Period(Reached(first), Reached(end));
        var sums = new MeasureSums(Cell, ObjectTotals.Of(Objects.Items.AsSpan(block), limits), period, feed: null);
        foreach (var pick in Picks)
        {
            var earlyS = Math.Max(0, period.FromS - (pick.StartTick * Cell.StepS));
            sums.AddBusy(pick.Arm, (pick.StartTick * Cell.StepS) + earlyS, pick.BusyS(Cell.StepS) - earlyS);
            if (Holds(pick.Object))
            {
                sums.AddEnd(pick, Objects);
            }
        }

        sums.SkippedPicks = Moves.Skips.Count(Holds);
        return sums.ToMeasures();

        bool Holds(int index) => Objects.IsFalseAlarm(index) ? HoldsTime(Objects[index].TimeS) : index >= first && index < end;

        bool HoldsTime(double timeS) =>
            (first == 0 || timeS >= Objects[first].TimeS) && (end == Objects.Count || timeS < Objects[end].TimeS);

        double Reached(int index)
        {
            var timeS = index == 0 ? Objects.Arrivals.FromS : Objects.Items.ElementAtOrDefault(index).TimeS;
            return index == Objects.Count ? window.ToS : window.FromS + timeS - Objects.Arrivals.FromS;
        }
    }
}
