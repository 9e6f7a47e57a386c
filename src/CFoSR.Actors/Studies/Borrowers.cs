namespace CFoSR.Actors.Studies;

/// <summary>The nodes and their loans. Each worker has one, and one more ahead where jobs are so short that a round trip would tell.</summary>
internal sealed class Borrowers
{
    // A loan lasts long enough to hide a round trip.
    private const double LoanSeconds = 0.25;
    private const int MostJobsInLoan = 32_000;
    private const int MostGrowth = 8;

    private readonly Dictionary<string, Node> nodes = [];

    // Nodes that had room when last seen. Those with an idle worker come first.
    private readonly Queue<Node> idle = [];
    private readonly Queue<Node> busy = [];

    public int Workers { get; private set; }

    public void Add(NodeJoined joined)
    {
        var node = new Node(joined.Node, joined.Workers);
        nodes.Add(node.Name, node);
        Workers += node.Workers;
        Line(node);
    }

    /// <summary>Returns the jobs that it had.</summary>
    public IEnumerable<Stretch> Remove(string name)
    {
        if (!nodes.Remove(name, out var node))
        {
            return [];
        }

        Workers -= node.Workers;
        node.Workers = 0;
        return node.Loans.Values.SelectMany(lent => lent);
    }

    /// <summary>The node whose turn it is to borrow, if any has room. It must then be given a loan.</summary>
    public Node? Next()
    {
        while (idle.TryDequeue(out var node))
        {
            node.IsAmongIdle = false;
            if (node.HasIdleWorker)
            {
                return node;
            }
        }

        while (busy.TryDequeue(out var node))
        {
            node.IsAmongBusy = false;
            if (node.HasRoomAhead)
            {
                return node;
            }
        }

        return null;
    }

    public void Lend(Node node, long id, List<Stretch> jobs)
    {
        node.Loans.Add(id, jobs);
        Line(node);
    }

    /// <summary>The jobs of the loan that this answers; null if there is no such loan.</summary>
    public List<Stretch>? TakeBack(Done report)
    {
        if (!nodes.TryGetValue(report.Node, out var node) || !node.Loans.Remove(report.Id, out var lent))
        {
            return null;
        }

        var jobs = report.Blocks.Sum(block => block.Jobs);
        var jobsInLoanTime = jobs * LoanSeconds / Math.Max(report.Seconds, 1e-6);
        var most = Math.Min(MostJobsInLoan, Math.Max(node.JobsInLoan, MostGrowth * jobs));
        node.JobsInLoan = (int)Math.Clamp(jobsInLoanTime, 1, most);
        node.HasShortJobs = jobsInLoanTime >= 1;
        Line(node);
        return lent;
    }

    private void Line(Node node)
    {
        if (node.HasIdleWorker && !node.IsAmongIdle)
        {
            node.IsAmongIdle = true;
            idle.Enqueue(node);
        }
        else if (node.HasRoomAhead && !node.IsAmongBusy)
        {
            node.IsAmongBusy = true;
            busy.Enqueue(node);
        }
    }

    internal sealed class Node(string name, int workers)
    {
        public string Name => name;

        /// <summary>None once it has gone.</summary>
        public int Workers { get; set; } = workers;

        public Dictionary<long, List<Stretch>> Loans { get; } = [];

        public int JobsInLoan { get; set; } = 1;

        public bool HasShortJobs { get; set; }

        public bool IsAmongIdle { get; set; }

        public bool IsAmongBusy { get; set; }

        public bool HasIdleWorker => Loans.Count < Workers;

        public bool HasRoomAhead => HasShortJobs && Loans.Count < 2 * Workers;
    }
}
