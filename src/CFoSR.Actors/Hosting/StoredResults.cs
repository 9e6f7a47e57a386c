using CFoSR.Actors.Studies;

namespace CFoSR.Actors.Hosting;

/// <summary>Turns answered requests into results. It reads their missing packs from the store, and caches the last few.</summary>
internal sealed class StoredResults(IActorRef coordinator)
{
    private const int PacksKept = 16;

    private readonly FeedBackfill filler = new();
    private readonly OrderedDictionary<UInt128, Task<byte[]>> packs = [];

    public async Task<IJobResults> OfAsync(JobRequest request)
    {
        var unread = request.Blocks.Where(block => block.Value.Results.IsEmpty).GroupBy(block => block.Key.Pack);
        foreach (var blocks in unread.ToList())
        {
            var pack = await ReadAsync(blocks.Key);
            foreach (var (stored, reader) in blocks)
            {
                reader.Results = pack[stored.Bytes];
            }
        }

        return new Results(request, filler);
    }

    private Task<byte[]> ReadAsync(UInt128 checksum)
    {
        lock (packs)
        {
            if (!packs.Remove(checksum, out var pack))
            {
                var read = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
                coordinator.Tell(new ReadPack(checksum, read.SetResult));
                pack = read.Task;
            }

            if (packs.Count == PacksKept)
            {
                packs.RemoveAt(0);
            }

            return packs[checksum] = pack;
        }
    }

    private sealed class Results(JobRequest request, FeedBackfill filler) : IJobResults
    {
        public JobResult this[int index] => filler.Fill(request.Grid[index], request.ResultOf(index));

        public bool HasOnlyScores(int index) => request.ScoresOf(index) is not null;

        public Scores ScoresOf(int index) => request.ScoresOf(index) ?? Scores.Of(this[index].OrThrow());
    }
}
