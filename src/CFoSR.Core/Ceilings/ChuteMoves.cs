using System.Runtime.InteropServices;

namespace CFoSR.Core.Ceilings;

/// <summary>
/// The grips of an arm that stays where it lets go, and the moves between them. It moves with the belt until it grips, so the least
/// time from one grip to the next is the same wherever in the zone the first was.
/// </summary>
/// <param name="Grips">The grips, by their first step.</param>
/// <param name="FirstMove">Where the moves to each grip begin, and where the last ones end.</param>
/// <param name="Moves">The moves to each grip from those that are not released before it, by the soonest that they arrive.</param>
internal sealed record ChuteMoves(ChuteMoves.Window[] Grips, int[] FirstMove, ChuteMoves.Move[] Moves)
{
    /// <summary>The steps of the shortest move that takes any.</summary>
    public int ShortestSteps => Moves.Aggregate(int.MaxValue, (least, move) => move.Steps > 0 ? Math.Min(least, move.Steps) : least);

    /// <summary>The objects that a move reaches in less than a step. The bound must count them as taken.</summary>
    public IEnumerable<int> TakenInNoTime =>
        from to in Enumerable.Range(0, Grips.Length)
        where Array.FindIndex(Moves, FirstMove[to], FirstMove[to + 1] - FirstMove[to], move => move.Steps == 0) >= 0
        select Grips[to].Object;

    /// <param name="windows">Gives the arm's moves.</param>
    /// <param name="found">The windows of the objects that it may take.</param>
    public static ChuteMoves Of(GripWindows windows, IEnumerable<Grip> found)
    {
        Grip[] grips = [.. found.OrderBy(grip => grip.First)];
        var firstMove = new int[grips.Length + 1];
        List<Move> moves = [];
        List<long> arrivals = [];
        var oldest = 0;
        foreach (var (to, grip) in grips.Index())
        {
            while (oldest < to && grips[oldest].Release <= grip.First)
            {
                oldest++;
            }

            arrivals.Clear();
            for (var from = oldest; from < grips.Length && grips[from].First <= grip.Last; from++)
            {
                var steps = windows.StepsBetween(grips[from], grip);
                if (grips[from].Object != grip.Object && grip.First < grips[from].Release && grips[from].First + steps <= grip.Last)
                {
                    moves.Add(new(from, (int)steps));
                    arrivals.Add(((grips[from].First + steps - grip.First) << 24) + arrivals.Count);
                }
            }

            CollectionsMarshal.AsSpan(arrivals).Sort(CollectionsMarshal.AsSpan(moves)[firstMove[to]..]);
            firstMove[to + 1] = moves.Count;
        }

        return new(Array.ConvertAll(grips, grip => new Window(grip.Object, grip.First, grip.Last, grip.Release)), firstMove, [.. moves]);
    }

    /// <summary>
    /// Returns a coarse copy, with this many steps in the shortest move. It rounds to the nearest, so it gives no true bound.
    /// </summary>
    public ChuteMoves Roughened(int stepsInMove)
    {
        var shortest = ShortestSteps;
        var grid = shortest == int.MaxValue ? 1 : Math.Max(1, shortest / stepsInMove);
        return new(
            Array.ConvertAll(Grips, grip => new Window(grip.Object, grip.First / grid, grip.Last / grid, grip.Release / grid)),
            FirstMove,
            Array.ConvertAll(Moves, move => move with { Steps = (move.Steps + (grid / 2)) / grid })
        );
    }

    /// <summary>The times of a <see cref="Grip"/>.</summary>
    internal readonly record struct Window(int Object, long First, long Last, long Release)
    {
        public int Steps => (int)(Last - First + 1);
    }

    /// <summary>The least time from a grip to another.</summary>
    internal readonly record struct Move(int From, int Steps);
}
