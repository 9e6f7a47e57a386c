using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>A run in which an outside agent makes every arm's choices, one at a time.</summary>
internal sealed class AgentRun
{
    private readonly EventKernel kernel;
    private readonly MeasureSums sums;
    private readonly Measure objective;
    private readonly int mostRows;
    private readonly double stepS;
    private readonly List<int> shownOffers = [];
    private DispatchedArm? chooser;
    private int topRank;
    private double paid;

    /// <param name="cell">The cell. Its arms' rules are not used.</param>
    /// <param name="objects">What comes down the belt.</param>
    /// <param name="chance">The run's chance.</param>
    /// <param name="objective">What the rewards add up to.</param>
    /// <param name="mostRows">The most matches that the agent is shown.</param>
    public AgentRun(CellModel cell, ObjectList objects, Chance chance, Measure objective, int mostRows)
    {
        this.objective = objective;
        this.mostRows = mostRows;
        stepS = cell.StepS;
        sums = MeasureSums.For(cell, objects);

        // Where messages take no time, arms that choose for themselves pick as under one controller.
        var central = cell.Scenario.Control == Control.Central ? cell : new(cell.Scenario with { Control = Control.Central });
        kernel = new(new(central, [.. cell.Arms.Select(_ => new AgentRule())], objects, chance, new PaidAtStart(sums, objects)));
        RunToNextChoice();
    }

    /// <summary>The index of the arm that must choose. It is 0 where there is none.</summary>
    public int Arm => chooser?.Index ?? 0;

    public double TimeS => kernel.Tick * stepS;

    /// <summary>How many matches are shown. A run in which no arm ever has a match starts with none, and still takes one step.</summary>
    public int Rows => shownOffers.Count;

    /// <summary>How many matches there was no room for.</summary>
    public int Hidden => (chooser?.Offers.Count ?? 0) - Rows;

    /// <summary>The run's measures, once a step has ended it.</summary>
    public Measures? Result { get; private set; }

    public ref readonly Match MatchAt(int row) => ref chooser!.Matches!.Items[shownOffers[row]];

    /// <summary>Whether this is a row that may be taken. Under capacity priority, only those of the highest capacity may.</summary>
    public bool MayTake(int row) => row >= 0 && row < Rows && chooser!.Offers[shownOffers[row]].Rank == topRank;

    /// <summary>Takes this row. Any row that may not be taken leaves the arm idle until its matches change.</summary>
    /// <returns>What the step added to the objective.</returns>
    public double Step(int row)
    {
        if (MayTake(row))
        {
            kernel.Start(chooser!, shownOffers[row]);
        }
        else
        {
            chooser?.Declined.AddRange(chooser.Offers.Select(offer => offer.Object));
        }

        RunToNextChoice();
        var measures = sums.ToMeasures();
        Result = chooser is null ? measures : null;
        var before = paid;
        paid = Measure.AsScore(objective.Of(measures));
        return paid - before;
    }

    private void RunToNextChoice()
    {
        chooser = kernel.Run();
        shownOffers.Clear();
        if (chooser is not { Offers: var offers })
        {
            return;
        }

        topRank = offers[chooser.BestOffer()].Rank;
        shownOffers.AddRange(Enumerable.Range(0, offers.Count));
        if (offers.Count > mostRows)
        {
            var kept = shownOffers.OrderBy(offer => offers[offer].Rank < topRank).Take(mostRows).ToHashSet();
            shownOffers.RemoveAll(offer => !kept.Contains(offer));
        }
    }

    // A step's reward is for the pick that it started.
    private sealed class PaidAtStart(MeasureSums sums, ObjectList objects) : IMoveLog
    {
        public void Add(in Pick pick) { }

        public void Foresee(in Pick pick) => sums.Add(pick, objects);
    }
}
