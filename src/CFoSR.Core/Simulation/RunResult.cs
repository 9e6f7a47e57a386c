using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core;

/// <summary>One finished run of the cell.</summary>
public sealed class RunResult
{
    private readonly Lazy<ObjectOutcomes> outcomes;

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

        // Engines stop at different ticks once the last object has gone. Only late trips home would differ, so they are dropped.
        var lastTick = cell.Ticks(cell.Window(objects).ToS);
        Array.ForEach(moves.TripsByArm, trips => trips.RemoveAll(trip => trip.StartTick > lastTick));
        IsLive = observed is not null;
        var sums = MeasureSums.For(cell, objects);
        foreach (var pick in Picks)
        {
            sums.Add(pick, objects);
        }

        Measures = sums.ToMeasures();
        outcomes = new(() => new ObjectOutcomes(this, observed));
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

    internal ArmMoves Moves { get; }

    internal List<Pick>[] PicksByArm => Moves.PicksByArm;

    internal IEnumerable<Pick> Picks => PicksByArm.SelectMany(picks => picks);

    internal ObjectOutcomes ObjectOutcomes => outcomes.Value;

    internal Outcome OutcomeOf(int index) =>
        Outcome.Of(Cell, Objects.IdOf(index), Objects.Items[index].TimeS, ObjectOutcomes.CauseOf(index), ObjectOutcomes.PickOf(index));

    /// <summary>
    /// Returns the measures of consecutive blocks of the run with equally many objects. Arms carry their work across the cuts.
    /// </summary>
    internal Measures[] MeasuresByBlock(int blocks) => [.. Objects.Blocks(blocks).Select(MeasuresOf)];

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
            if (Objects.IsFalseAlarm(pick.Object) ? HoldsTime(Objects[pick.Object].TimeS) : pick.Object >= first && pick.Object < end)
            {
                sums.AddEnd(pick, Objects);
            }
        }

        return sums.ToMeasures();

        bool HoldsTime(double timeS) =>
            (first == 0 || timeS >= Objects[first].TimeS) && (end == Objects.Count || timeS < Objects[end].TimeS);

        double Reached(int index)
        {
            var timeS = index == 0 ? Objects.Arrivals.FromS : Objects.Items.ElementAtOrDefault(index).TimeS;
            return index == Objects.Count ? window.ToS : window.FromS + timeS - Objects.Arrivals.FromS;
        }
    }
}
