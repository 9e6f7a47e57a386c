using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CFoSR.Core.Motion;

namespace CFoSR.Core.Dispatch;

/// <summary>An object that the arm could start on now.</summary>
/// <param name="At">Its index among the arm's candidates.</param>
/// <param name="Object">Its index in order of arrival.</param>
/// <param name="Rank">A rank that outweighs the score. It is the optimal capacity where that has priority, and otherwise 0.</param>
/// <param name="Score">What the arm's rule gives it.</param>
internal readonly record struct Offer(int At, int Object, int Rank, double Score);

/// <summary>What the allocator knows of one arm: its state, and the objects that are coming its way.</summary>
internal sealed class DispatchedArm(CellModel cell, int index, IRule rule, UntakenObjects? untaken)
{
    private readonly bool byCapacity = cell.Scenario.Priority == Priority.Capacity;

    private readonly BuiltInRule? builtIn = rule as BuiltInRule;
    private readonly Formula? formula = rule as Formula;

    public int Index => index;

    /// <summary>What a rule of the user's own sees of the <see cref="Offers"/>. A built-in rule needs less, and has null.</summary>
    public MatchList? Matches { get; } = rule is BuiltInRule ? null : new(cell, cell.Arms[index], rule, untaken);

    public UntakenObjects? Untaken => untaken;

    public ArmModel Model { get; } = cell.Arms[index];

    public IRule Rule => rule;

    public bool IsPlanned { get; } = rule is BuiltInRule { Kind: RuleKind.Lookahead };

    /// <summary>The objects that the arm may yet take, in order of arrival.</summary>
    public List<Candidate> Candidates { get; } = [];

    /// <summary>The matches found by the last <see cref="FindMatches"/>, in order of arrival.</summary>
    public List<Offer> Offers { get; } = [];

    /// <summary>The objects of the offers that an agent has declined. The arm is idle while they are still exactly its offers.</summary>
    public List<int> Declined { get; } = [];

    public bool IsFree { get; set; } = true;

    /// <summary>
    /// When the arm is expected to be free; <see cref="CellModel.Never"/> while it is down, as nobody knows how long a repair takes.
    /// </summary>
    public long FreeTick { get; set; }

    /// <summary>
    /// The ticks from the end of a move until the next can start: its answer's way, the next order's, and the mean overrun.
    /// </summary>
    public long RestTicks { get; } =
        cell.Network.RoundTripTicks + (long)Math.Round(((2 * cell.Network.MeanLateS) + cell.Arms[index].Spec.OverrunS) / cell.StepS);

    /// <summary>How many ticks a real arm lets pass between two requests.</summary>
    public long SkippedTicks { get; set; }

    /// <summary>How long a real arm's picks take, as a multiple of the model's time.</summary>
    public double TimeFactor { get; set; } = 1;

    /// <summary>Where the arm is, or will be when it is next free.</summary>
    public ArmPlace Place { get; set; } = cell.Arms[index].Home;

    /// <summary>The first tick after the last <see cref="FindMatches"/> at which another match could appear, or a wait end.</summary>
    public long NextMatchTick { get; private set; } = CellModel.Never;

    /// <summary>Whether the last <see cref="FindMatches"/> found an object that is still too far upstream, or only blocked.</summary>
    public bool AwaitsObject => NextMatchTick != CellModel.Never;

    /// <summary>Whether it is free, away from home, and waits for nothing.</summary>
    public bool MayGoHome => IsFree && Place != Model.Home && !AwaitsObject;

    public static bool SeesOthers(IRule rule) => rule is not (BuiltInRule or Formula { SeesOthers: false });

    /// <summary>Finds the matches at this tick, and forgets the objects that are out of reach for good.</summary>
    /// <param name="tick">The current tick.</param>
    /// <param name="rail">What the other arms hold, where they must keep a clearance.</param>
    public void FindMatches(long tick, Rail? rail)
    {
        Offers.Clear();
        Matches?.Begin(tick);
        NextMatchTick = CellModel.Never;
        var candidates = CollectionsMarshal.AsSpan(Candidates);
        int kept = 0;
        int seen = 0;
        for (; seen < candidates.Length && candidates[seen].EntryTick <= tick; seen++)
        {
            ref readonly var candidate = ref candidates[seen];
            if (TryStart(candidate, tick, rail, out var why) is { } pick)
            {
                var score = builtIn?.Score(candidate.Income, pick.Timing.SortS, Model.Quickness(pick.Timing.SortS)) ?? 0;
                Offers.Add(new(kept, candidate.Object, byCapacity ? candidate.Capacity : 0, score));
                Matches?.Add(candidate, pick.Timing);
            }
            else if (why != SkipReason.OutOfReach || Model.MayComeIntoReach(candidate.Geometry, tick))
            {
                NextMatchTick = Math.Min(
                    NextMatchTick,
                    why == SkipReason.TooEarly ? Model.FirstStartTick(Place, candidate.Geometry) : tick + 1
                );
                if (why == SkipReason.TooEarly)
                {
                    Matches?.AddComing(candidate);
                }
            }
            else if (!Model.MayReachFromElsewhere(candidate.Geometry, tick))
            {
                continue;
            }

            candidates[kept++] = candidate;
        }

        if (seen < candidates.Length)
        {
            NextMatchTick = Math.Min(NextMatchTick, candidates[seen].EntryTick);
        }

        if (Declined.Count > 0 && !OffersAreDeclined())
        {
            Declined.Clear();
        }

        if (Matches is not null && Offers.Count > 0)
        {
            ScoreOffers(Matches, candidates[seen..], tick);
        }

        Candidates.RemoveRange(kept, seen - kept);
    }

    /// <summary>Returns the index of the offer that the arm's own rule takes, or -1 if there is none or the rule waits.</summary>
    public int BestOffer()
    {
        var offers = CollectionsMarshal.AsSpan(Offers);
        var best = offers.IsEmpty ? -1 : 0;
        for (var offer = 1; offer < offers.Length; offer++)
        {
            var lead = offers[offer].Rank - offers[best].Rank;
            var isBetter = formula is null
                ? offers[offer].Score > offers[best].Score + BuiltInRule.Tie
                : Formula.IsBetter(offers[offer].Score, offers[best].Score);
            if (lead > 0 || (lead == 0 && isBetter))
            {
                best = offer;
            }
        }

        var waits = Declined.Count > 0 || (best >= 0 && formula?.Accepts(offers[best].Score) == false);
        return waits ? -1 : best;
    }

    /// <summary>Asks <see cref="ArmModel.TryStart"/> from the arm's place, and has the pick end as a real arm's would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pick? TryStart(in Candidate candidate, long tick, Rail? rail, out SkipReason? why)
    {
        var planned = Model.TryStart(Place, candidate, tick, rail, out why);
        return TimeFactor != 1 && planned is { } pick
            ? pick with
            {
                EndTick = tick + Model.BusyTicks(TimeFactor * pick.Timing.SortS),
            }
            : planned;
    }

    /// <summary>Returns an offer's candidate and its pick, at the tick at which it was found.</summary>
    public (Candidate Candidate, Pick Pick) Accept(int offer, long tick)
    {
        var candidate = Candidates[Offers[offer].At];
        return (candidate, TryStart(candidate, tick, rail: null, out _)!.Value);
    }

    public int IndexOfOffer(int objectIndex)
    {
        var offer = Offers.Count - 1;
        while (offer >= 0 && Offers[offer].Object != objectIndex)
        {
            offer--;
        }

        return offer;
    }

    public void Add(in Candidate candidate)
    {
        var sought = new Sought(candidate.Object, candidate.Geometry.TimeS);
        var isLast = Candidates.Count == 0 || sought.CompareTo(Candidates[^1]) > 0;
        Candidates.Insert(isLast ? Candidates.Count : ~CollectionsMarshal.AsSpan(Candidates).BinarySearch(sought), candidate);
    }

    public void Forget(int objectIndex, double timeS)
    {
        var place = CollectionsMarshal.AsSpan(Candidates).BinarySearch(new Sought(objectIndex, timeS));
        if (place >= 0)
        {
            Candidates.RemoveAt(place);
        }
    }

    private bool OffersAreDeclined() => Offers.Select(offer => offer.Object).SequenceEqual(Declined);

    private void ScoreOffers(MatchList matches, ReadOnlySpan<Candidate> upstream, long tick)
    {
        foreach (ref readonly var candidate in matches.SeesOthers ? upstream : [])
        {
            matches.AddComing(candidate);
        }

        matches.Complete();
        for (var offer = 0; offer < Offers.Count; offer++)
        {
            Offers[offer] = Offers[offer] with { Score = rule.Score(matches.Items[offer]) };
        }

        // Scores change as the belt moves, so an arm that waits looks again at every tick.
        NextMatchTick = BestOffer() < 0 ? tick + 1 : NextMatchTick;
    }

    private readonly struct Sought(int objectIndex, double timeS) : IComparable<Candidate>
    {
        public int CompareTo(Candidate other) =>
            timeS == other.Geometry.TimeS ? objectIndex.CompareTo(other.Object) : timeS.CompareTo(other.Geometry.TimeS);
    }
}
