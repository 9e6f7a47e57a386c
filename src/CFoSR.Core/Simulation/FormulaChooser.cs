using System.Runtime.CompilerServices;
using CFoSR.Core.Dispatch;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Simulation;

/// <summary>Gathers an arm's matches in the table kernel, and lets a formula choose among them as <see cref="DispatchedArm"/> does.</summary>
internal sealed class FormulaChooser(CellModel cell, ArmModel arm, KernelTables tables, Formula formula, UntakenObjects? untaken)
{
    private readonly MatchList matches = new(cell, arm, formula, untaken);
    private readonly List<int> objects = [];
    private readonly BeltObject[] items = tables.Items;
    private readonly double[] incomes = tables.Incomes;
    private readonly bool byCapacity = cell.Scenario.Priority == Priority.Capacity;
    private (int Object, int Task, double Score, Timing Timing) best;

    public Formula Formula => formula;

    public bool HasMatch => best.Object >= 0 || objects.Count > 0;

    public void Begin(long tick)
    {
        best.Object = -1;
        objects.Clear();
        matches.Begin(tick);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int index, in PickGeometry geometry, Timing timing)
    {
        if (matches.ScoresAlone)
        {
            Weigh(index, matches.MatchOf(CandidateOf(index, geometry), timing));
        }
        else
        {
            objects.Add(index);
            matches.Add(CandidateOf(index, geometry), timing);
        }
    }

    public void AddComing(int index, in PickGeometry geometry)
    {
        if (formula.SeesOthers)
        {
            matches.AddComing(CandidateOf(index, geometry));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(long tick, ref Choice choice)
    {
        matches.Complete();
        for (var match = 0; match < objects.Count; match++)
        {
            Weigh(objects[match], matches.Items[match]);
        }

        choice.Declines = !formula.Accepts(best.Score);
        choice.Object = choice.Declines ? -1 : best.Object;
        choice.Timing = best.Timing;
        choice.WakeTick = tick + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Weigh(int index, in Match match)
    {
        var score = formula.Score(match);
        var lead = byCapacity ? match.Task - best.Task : 0;
        if (best.Object < 0 || lead > 0 || (lead == 0 && Formula.IsBetter(score, best.Score)))
        {
            best = (index, match.Task, score, new(match.TrackS, match.SortS));
        }
    }

    // A plain arm's table leaves out y.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Candidate CandidateOf(int index, in PickGeometry geometry)
    {
        ref readonly var item = ref items[index];
        var capacity = (int)arm.Spec.Type + cell.TaskClass(item);
        return new(index, 0, geometry with { YM = item.YMm / 1000 }, item.Kind, incomes[index], capacity, item.MassKg);
    }
}
