using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Core;

/// <summary>One finished run of the cell.</summary>
public sealed class RunResult
{
    private readonly Lazy<Fates> fates;

    internal RunResult(CellModel cell, IReadOnlyList<IRule> rules, ObjectList objects, Chance chance, List<Pick>[] picksByArm)
    {
        Cell = cell;
        ArmRules = rules;
        Objects = objects;
        Chance = chance;
        PicksByArm = picksByArm;
        var tally = Tally.For(cell, objects);
        foreach (var pick in Picks)
        {
            tally.Add(pick, objects);
        }

        Measures = tally.ToMeasures();
        fates = new(() => new Fates(this));
    }

    /// <summary>How well it went.</summary>
    public Measures Measures { get; }

    /// <summary>What became of each object, in the order in which they were given.</summary>
    public IEnumerable<Outcome> Outcomes => Objects.IndicesByRow().Select(OutcomeOf);

    internal CellModel Cell { get; }

    internal IReadOnlyList<IRule> ArmRules { get; }

    internal ObjectList Objects { get; }

    internal Chance Chance { get; }

    /// <summary>Each arm's picks in order of time, failed ones included.</summary>
    internal List<Pick>[] PicksByArm { get; }

    internal IEnumerable<Pick> Picks => PicksByArm.SelectMany(picks => picks);

    internal Fates Fates => fates.Value;

    internal static List<Pick>[] EmptyPicks(CellModel cell) => [.. cell.Arms.Select(_ => new List<Pick>())];

    internal Outcome OutcomeOf(int index)
    {
        var outcome = new Outcome { Id = Objects.IdOf(index), Cause = Fates.CauseOf(index) };
        return Fates.PickOf(index) is not { } pick
            ? outcome
            : outcome with
            {
                Arm = Cell.Arms[pick.Arm].Spec.Name,
                StartS = Math.Round(pick.StartTick * Cell.StepS, 9),
                SortS = pick.BusyS(Cell.StepS),
                XMm = Math.Round(1000 * Cell.Arms[pick.Arm].PositionAt(Objects.Items[index].TimeS, pick.StartTick), 6),
            };
    }

    /// <summary>The measures of consecutive stretches of the run that hold equally many objects. The arms carry their work across the cuts.</summary>
    internal Measures[] MeasuresByBlock(int blocks) => [.. Objects.Blocks(blocks).Select(MeasuresOf)];

    private Measures MeasuresOf(Range block)
    {
        var first = block.Start.Value;
        var end = block.End.Value;
        var limits = Cell.Scenario.Limits;
        var window = Cell.Window(Objects);
        var period = new Period(Reached(first), Reached(end));
        var tally = new Tally(Cell, Haul.Of(Objects.Items.AsSpan(block), limits), period, feed: null);
        foreach (var pick in Picks)
        {
            var earlyS = Math.Max(0, period.FromS - (pick.StartTick * Cell.StepS));
            tally.AddBusy(pick.Arm, (pick.StartTick * Cell.StepS) + earlyS, pick.BusyS(Cell.StepS) - earlyS);
            if (pick.End == PickEnd.Delivered && pick.Object >= first && pick.Object < end)
            {
                tally.AddPicked(pick.Arm, Haul.Of(Objects.Items[pick.Object], limits));
            }
        }

        return tally.ToMeasures();

        double Reached(int index) =>
            index == Objects.Count ? window.ToS : window.FromS + Objects.Items[index].TimeS - Objects.Items[0].TimeS;
    }
}

/// <summary>What became of one object.</summary>
public readonly record struct Outcome
{
    /// <summary>The object's id.</summary>
    public string Id { get; internal init; }

    /// <summary>Why it stayed in the coal; null if it was picked.</summary>
    public LossCause? Cause { get; internal init; }

    /// <summary>The arm that went for it, if any did.</summary>
    public string? Arm { get; internal init; }

    /// <summary>When that arm set off.</summary>
    public double? StartS { get; internal init; }

    /// <summary>How long that arm was busy with it.</summary>
    public double? SortS { get; internal init; }

    /// <summary>Where the object was along the belt when the arm set off.</summary>
    public double? XMm { get; internal init; }
}

/// <summary>Why an object stayed in the coal. The first that is true counts.</summary>
public enum LossCause
{
    /// <summary>The grip failed, or the arm broke down with it.</summary>
    Dropped,

    /// <summary>Vision missed it.</summary>
    Unseen,

    /// <summary>No arm has the gripper or the load for it.</summary>
    NoCapableArm,

    /// <summary>No arm would have matched it even if idle.</summary>
    OutOfReach,

    /// <summary>A free arm matched it, and the planner let it go.</summary>
    Passed,

    /// <summary>A free arm would have come too close to another.</summary>
    Blocked,

    /// <summary>An arm that could have reached it was down.</summary>
    ArmDown,

    /// <summary>Every arm that could have reached it was busy.</summary>
    ArmsBusy,
}
