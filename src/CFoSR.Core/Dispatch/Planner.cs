using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>
/// The rule <c>lookahead</c>. It cuts the planned arms into sections, and each searches for its own best picks. An object's price
/// tells a section what the others would make of it. A small cell is one section, and needs no prices.
/// </summary>
internal sealed class Planner
{
    // Where objects stay in a zone for this many picks, arms have many more plans to choose among.
    private const double PicksInLongStay = 1.25;

    private readonly CellModel cell;
    private readonly DispatchedArm[] cellArms;
    private readonly Appraiser appraiser;
    private readonly ObjectPrices? prices;
    private readonly Section[] sections;
    private readonly Section?[] sectionOfArm;
    private long sectionsWork;

    public Planner(CellModel cell, DispatchedArm[] cellArms, Rail? rail)
    {
        this.cell = cell;
        this.cellArms = cellArms;
        appraiser = new(cell, cellArms);
        PlannedArm[] arms =
        [
            .. from dispatched in cellArms
            where dispatched.IsPlanned
            select new PlannedArm(cell, cellArms, dispatched.Index, rail, appraiser.Demand),
        ];
        var sizes = SizesFor(cell, arms);
        var isLong = arms.Length > sizes.MostUncut;
        arms = isLong ? [.. arms.OrderBy(arm => arm.Dispatched.Model.FromM)] : arms;
        Range[] cut = isLong ? [.. Cut(arms, sizes.InSection).Reverse()] : [0..arms.Length];
        prices = cut.Length > 1 ? new(cell, arms, appraiser) : null;
        sections = Array.ConvertAll(cut, places => new Section(cell, arms, places, rail, appraiser, prices));
        sectionOfArm = Array.ConvertAll(cellArms, arm => Array.Find(sections, section => section.Has(arm)));
    }

    /// <summary>A count of the steps that planning has taken.</summary>
    public long Work => sectionsWork + (prices?.Work ?? 0);

    public void ObjectSighted(int index, in BeltObject item)
    {
        appraiser.Quota.Sighted(index, item);
        appraiser.Demand.Observe(item, bonus: item.IsSundry ? appraiser.Quota.Bonus : 0);
        Add(index, item, default);
    }

    public void ObjectReturned(in Pick pick, in BeltObject item, ArmSet barred)
    {
        appraiser.Quota.Returned(pick.Object, item, cell.Arms[pick.Arm].Spec);
        Add(pick.Object, item, barred);
    }

    /// <param name="index">The object.</param>
    /// <param name="taker">The section that took it by its own plan, which still holds.</param>
    public void ObjectGone(int index, Section? taker = null)
    {
        appraiser.Quota.Gone(index);
        prices?.Remove(index);
        foreach (var section in sections)
        {
            section.Remove(index, isPlanned: section == taker);
        }
    }

    public void ObjectTaken(in Pick pick)
    {
        appraiser.Quota.Taken(pick.Object, cell.Arms[pick.Arm].Spec);
        ObjectGone(pick.Object, sectionOfArm[pick.Arm]);
        if (!cellArms[pick.Arm].IsPlanned || cell.ClearanceM > 0)
        {
            Reconsider();
        }
    }

    /// <summary>Asks for a new plan at the first chance from this tick on.</summary>
    public void Reconsider(long fromTick = 0)
    {
        foreach (var section in sections)
        {
            section.Reconsider(fromTick);
        }
    }

    /// <summary>
    /// Plans again where that is due, once the free arms have their matches. Returns the next tick at which the planner must be asked.
    /// </summary>
    public long Review(long tick)
    {
        var next = CellModel.Never;
        var isUpToDate = false;
        prices?.ForgetPassed(tick);
        foreach (var section in sections)
        {
            section.ForgetPassed(tick);
            if (section.IsDue(tick))
            {
                if (!isUpToDate)
                {
                    appraiser.Forecast.Update(tick);
                    prices?.Update(tick);
                    isUpToDate = true;
                }

                sectionsWork += section.Plan(tick);
            }

            next = Math.Min(next, section.NextDecision(tick));
        }

        return next;
    }

    /// <summary>The index of the offer that the plan has this arm start now, or -1.</summary>
    public int ChoiceOf(DispatchedArm dispatched, long tick) => sectionOfArm[dispatched.Index]!.ChoiceOf(dispatched, tick);

    // Up to the first count of arms, one search over all does better than prices. Rough prices leave more to the search.
    private static (int MostUncut, int InSection) SizesFor(CellModel cell, PlannedArm[] arms) =>
        (IsStayLong: arms.Average(arm => arm.PicksInStay) >= PicksInLongStay, IsRough: ObjectPrices.AreRough(cell)) switch
        {
            (IsStayLong: true, IsRough: false) => (4, 1),
            (IsStayLong: true, IsRough: true) => (4, 2),
            (IsStayLong: false, IsRough: false) => (8, 2),
            (IsStayLong: false, IsRough: true) => (12, 3),
        };

    // Arms whose zones begin at one place choose among the same objects at the same time, so they stay together.
    private static IEnumerable<Range> Cut(PlannedArm[] inOrder, int leastArms)
    {
        var end = inOrder.Length;
        for (var first = end - 1; first >= 0; first--)
        {
            if (first == 0 || (end - first >= leastArms && FromM(first - 1) < FromM(first)))
            {
                yield return first..end;
                end = first;
            }
        }

        double FromM(int place) => inOrder[place].Dispatched.Model.FromM;
    }

    private void Add(int index, in BeltObject item, ArmSet barred)
    {
        prices?.Add(index, item, barred);
        foreach (var section in sections)
        {
            section.Add(index, item, barred);
        }
    }
}
