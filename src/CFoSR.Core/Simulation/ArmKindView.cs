using System.Numerics;
using System.Runtime.CompilerServices;
using CFoSR.Core.Motion;
using static CFoSR.Core.Simulation.LoopSpecialisations;

namespace CFoSR.Core.Simulation;

/// <summary>The belt as the arms of one kind see it during a run: the objects that are still theirs to take.</summary>
/// <remarks>Its matching is the tuned twin of <see cref="ArmModel.TryStart"/>, and tests hold the two equal.</remarks>
/// <param name="cell">The cell.</param>
/// <param name="tables">Its tables.</param>
/// <param name="arms">
/// The arms, which always have the same matches. An arm with a chute is alone, as its matches depend on its place.
/// </param>
/// <param name="rail">What the arms hold, where they must keep a clearance.</param>
internal sealed class ArmKindView(CellModel cell, KernelTables tables, int[] arms, Rail? rail)
{
    private readonly ArmModel arm = cell.Arms[arms[0]];
    private readonly bool isRound = cell.Arms[arms[0]].Spec.Reach is not null;
    private readonly bool isPlain = rail is null && GeometryTable.IsPlain(cell.Arms[arms[0]].Spec);
    private readonly GeometryTable geometries = tables.KindOf(arms[0]).Geometries;
    private readonly long[] entryTicks = tables.KindOf(arms[0]).EntryTicks;
    private readonly double[] incomes = tables.Incomes;
    private readonly ObjectSet[]? tiers = tables.Tiers;
    private readonly ObjectSet capable = tables.KindOf(arms[0]).Capable;
    private readonly ObjectSet live = tables.KindOf(arms[0]).Capable.Clone();

    // By object, the fewest ticks after its entry at which any run has found it out of reach for good. Later runs need not time it.
    private readonly int[] goneAfter = Enumerable.Repeat(int.MaxValue, tables.Items.Length).ToArray();

    // No object before this index is still to be taken.
    private int first;

    public int[] Arms => arms;

    public TurnQueue.Group Turns { get; } = new(cell.Arms.Length, arms);

    public bool IsPlainWithoutTiers => isPlain && tiers is null;

    /// <summary>The objects that are still to be taken.</summary>
    public ObjectSet Live => live;

    /// <summary>Where the arms are, or will be when they are next free.</summary>
    public ArmPlace Place { get; set; }

    public void Reset(ObjectSet coming)
    {
        live.BecomeOverlapOf(capable, coming);
        Place = arm.Home;
        first = 0;
    }

    public PickGeometry GeometryOf(int index) => geometries[index];

    public RailSpan SpanOf(int index, long tick, Timing timing) => arm.SpanOf(Place, geometries[index], tick, timing);

    /// <summary>Whether vision has reported an object that the arm waits for, after a choice that found no match.</summary>
    public bool Awaits(in Choice choice, long tick) => choice.Awaited >= 0 && IsSighted(choice.Awaited, tick);

    /// <summary>Returns the first object that is still to be taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int First() => first = live.Next(first);

    /// <summary>A tick before which these arms can have no match.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EarliestMatchTick() => entryTicks[First()];

    /// <summary>Makes the same choice as <see cref="Dispatch.DispatchedArm.BestOffer"/>. Ticks must not go back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Choose(BuiltInRule rule, long tick, out Choice choice)
    {
        choice = new();
        if (tiers is null)
        {
            Scan<ByRule>(live, rule, null!, tick, ref choice);
        }
        else
        {
            ScanTiers(tiers, rule, tick, ref choice);
        }
    }

    /// <summary>Makes that choice where <see cref="IsPlainWithoutTiers"/> is known to hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ChoosePlain(BuiltInRule rule, long tick, out Choice choice)
    {
        choice = new();
        Scan<PlainArm, ByRule>(live, rule, null!, tick, ref choice);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(FormulaChooser chooser, long tick, out Choice choice)
    {
        choice = new();
        chooser.Begin(tick);
        Scan<ByFormula>(live, null!, chooser, tick, ref choice);
        if (!chooser.HasMatch)
        {
            return;
        }

        for (var index = first; chooser.Formula.SeesOthers && IsSighted(index, tick); index = live.Next(index + 1))
        {
            if (entryTicks[index] > tick)
            {
                chooser.AddComing(index, geometries[index]);
            }
        }

        chooser.Choose(tick, ref choice);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ScanTiers(ObjectSet[] byTask, BuiltInRule rule, long tick, ref Choice choice)
    {
        for (var tier = 0; tier < byTask.Length && choice.Object < 0; tier++)
        {
            Scan<ByRule>(byTask[tier], rule, null!, tick, ref choice);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scan<TJudge>(ObjectSet tier, BuiltInRule rule, FormulaChooser chooser, long tick, ref Choice choice)
        where TJudge : struct
    {
        if (isPlain)
        {
            Scan<PlainArm, TJudge>(tier, rule, chooser, tick, ref choice);
        }
        else if (arm.StartsEarly)
        {
            Scan<EarlyArm, TJudge>(tier, rule, chooser, tick, ref choice);
        }
        else
        {
            Scan<AnyArm, TJudge>(tier, rule, chooser, tick, ref choice);
        }
    }

    // This is compiled once for each shape and judge. For a plain arm under a built-in rule it makes no call, and so stays in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan<TShape, TJudge>(ObjectSet tier, BuiltInRule rule, FormulaChooser chooser, long tick, ref Choice choice)
        where TShape : struct
        where TJudge : struct
    {
        var isPlainArm = typeof(TShape) == typeof(PlainArm);
        var isEarlyArm = typeof(TShape) == typeof(EarlyArm);
        var isFormula = typeof(TJudge) == typeof(ByFormula);

        // With the travel across the belt from a table, an early arm is timed as if it stood level with its home.
        var from = isEarlyArm ? Place with { YM = arm.Home.YM } : Place;
        var acrossS = isEarlyArm ? geometries.AcrossFrom(Place.YM) : null!;
        var passS = isEarlyArm ? arm.PassS(from, arm.FromM) : 0;
        var best = double.NegativeInfinity;
        var (start, bits) = live.WindowFrom(first);
        first = start + BitOperations.TrailingZeroCount(bits);
        for (; ; start += ObjectSet.Window, bits = live.From(start))
        {
            for (bits &= tiers is null ? ulong.MaxValue : tier.From(start); bits != 0; bits &= bits - 1)
            {
                var index = start + BitOperations.TrailingZeroCount(bits);
                var sinceEntry = tick - entryTicks[index];
                if (isEarlyArm)
                {
                    choice.LastSeen = Math.Max(choice.LastSeen, index);
                }

                // An early start comes well after the entry, so an arm without a match looks further for its true wake.
                if (sinceEntry < 0 && (!isEarlyArm || best > double.NegativeInfinity || entryTicks[index] >= choice.WakeTick))
                {
                    Await(ref choice, index, entryTicks[index]);
                    return;
                }

                if (sinceEntry >= goneAfter[index])
                {
                    live.Remove(index);
                    continue;
                }

                var income = incomes[index];
                if (!isFormula && rule.Kind == RuleKind.Bf && income <= best + BuiltInRule.Tie)
                {
                    continue;
                }

                // No call may take this copy's address, or it could not stay in registers.
                var geometry =
                    isPlainArm ? geometries.OfPlainArm(index)
                    : isEarlyArm ? geometries[index] with { AcrossS = acrossS[index] }
                    : geometries[index];
                var firstTick =
                    isEarlyArm ? arm.EarliestStartTick(geometry, isRound ? arm.PassS(from, arm.FromM + geometry.InsetM) : passS)
                    : !isPlainArm && isRound ? arm.FirstStartTick(from, geometries[index])
                    : 0;
                if (!isPlainArm && firstTick > tick)
                {
                    AwaitComing(ref choice, index, firstTick, isFormula && sinceEntry >= 0 ? chooser : null);
                    continue;
                }

                var x = arm.PositionAt(geometry.TimeS, tick);
                var reaches = arm.ReachesAt(from, geometry, x, out var timing, isPlainArm);
                if (isEarlyArm && arm.ComesDownEarly(geometry, x, timing))
                {
                    AwaitComing(ref choice, index, tick + 1, isFormula ? chooser : null);
                }
                else if (!reaches)
                {
                    if (arm.MayComeIntoReach(geometry, tick))
                    {
                        choice.WakeTick = tick + 1;
                    }
                    else if (!isEarlyArm || !arm.MayReachFromElsewhere(geometry, tick))
                    {
                        goneAfter[index] = int.CreateSaturating(sinceEntry);
                        live.Remove(index);
                    }
                }
                else if (!isPlainArm && rail is not null && !rail.IsClear(arm.Index, Place, SpanOf(index, tick, timing), tick))
                {
                    Await(ref choice, index, tick + 1);
                }
                else if (isFormula)
                {
                    best = 0;
                    chooser.Add(index, geometries[index], timing);
                }
                else
                {
                    var quickness = rule.Kind is RuleKind.Fifo or RuleKind.Bf or RuleKind.Spt ? 0 : arm.Quickness(timing.SortS);
                    var score = rule.Score(income, timing.SortS, quickness);
                    if (score > best + BuiltInRule.Tie)
                    {
                        best = score;
                        choice.Object = index;
                        choice.Timing = timing;
                    }

                    if (rule.Kind == RuleKind.Fifo)
                    {
                        return;
                    }
                }
            }
        }
    }

    private bool IsSighted(int index, long tick) => index < geometries.Count && cell.SightingTick(tables.Items[index].TimeS) <= tick;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AwaitComing(ref Choice choice, int index, long tick, FormulaChooser? chooser)
    {
        Await(ref choice, index, tick);
        chooser?.AddComing(index, geometries[index]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Await(ref Choice choice, int index, long tick)
    {
        choice.WakeTick = Math.Min(choice.WakeTick, tick);
        choice.Awaited = (int)Math.Min((uint)choice.Awaited, (uint)index);
    }
}
