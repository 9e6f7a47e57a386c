using Akka.Cluster;
using CFoSR.Actors.Studies;
using Serilog;
using Envelope = CFoSR.Actors.Proto.Envelope;

namespace CFoSR.Actors.Cluster;

/// <summary>The coordinator's door to the cluster. It admits worker nodes, speaks for their workers, and downs the nodes that go silent.</summary>
internal sealed class Gateway : ReceiveActor, IWithTimers
{
    public const string Name = "gateway";

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly long incarnation = Random.Shared.NextInt64(1, long.MaxValue);
    private readonly IActorRef coordinator;
    private readonly Proto.Hello credentials;
    private readonly BlobShelf shelf = new();
    private readonly Dictionary<Address, Node> nodes = [];
    private readonly Dictionary<Address, UniqueAddress> members = [];
    private IActorRef? dismisser;

    public Gateway(IActorRef coordinator, Proto.Hello credentials)
    {
        this.coordinator = coordinator;
        this.credentials = credentials;
        Receive<Envelope>(envelope => envelope.BodyCase == Envelope.BodyOneofCase.Hello, envelope => Greet(envelope.Hello));
        Receive<Envelope>(Relay);
        Receive<Batch>(batch =>
            nodes
                .Values.FirstOrDefault(node => node.Workers.Contains(batch.Worker))
                ?.Uplink.Tell(new Envelope { Batch = shelf.Describe(batch) })
        );
        Receive<ClusterEvent.UnreachableMember>(news => Lose(news.Member));
        Receive<ClusterEvent.IMemberEvent>(
            news => news.Member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up,
            news => members[news.Member.Address] = news.Member.UniqueAddress
        );
        Receive<ClusterEvent.IMemberEvent>(news => Lose(news.Member));
        Receive<Dismiss>(_ =>
        {
            dismisser = Sender;
            nodes.Values.ToList().ForEach(node => node.Uplink.Tell(new Envelope { Finished = true }));
            Timers.StartSingleTimer(nameof(Dismissed), new Dismissed(), TimeSpan.FromSeconds(nodes.Count > 0 ? 2 : 0));
        });
        Receive<Dismissed>(dismissed => dismisser.Tell(dismissed));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.UnreachableMember)
        );
        cluster.Join(cluster.SelfAddress);
    }

    private void Greet(Proto.Hello hello)
    {
        var address = Sender.Path.Address;
        if (Credentials.Objection(credentials, hello) is { } objection)
        {
            Log.Warning("Turned away {Node}: {Reason}", $"{address.Host}:{address.Port}", objection);
            Sender.Tell(new Envelope { Refusal = objection });
            return;
        }

        if (nodes.TryGetValue(address, out var earlier) && !earlier.Uplink.Equals(Sender))
        {
            Release(address, saidGoodbye: false);
        }

        nodes.TryAdd(address, new(Sender, []));
        Sender.Tell(dismisser is null ? new Envelope { Welcome = incarnation } : new Envelope { Finished = true });
    }

    private void Relay(Envelope envelope)
    {
        var address = Sender.Path.Address;
        if (!nodes.TryGetValue(address, out var node))
        {
            return;
        }

        // Only members get work, as only they are watched.
        switch (envelope.BodyCase)
        {
            case Envelope.BodyOneofCase.Goodbye:
                cluster.Down(address);
                Release(address, saidGoodbye: true);
                break;
            case Envelope.BodyOneofCase.Pull when members.ContainsKey(address):
                if (node.Workers.Add(envelope.Pull.Worker) && node.Workers.Count == 1)
                {
                    Log.Information("The worker at {Node} joined.", $"{address.Host}:{address.Port}");
                }

                coordinator.Tell(new Pull(envelope.Pull.Worker, envelope.Pull.Holding));
                break;
            case Envelope.BodyOneofCase.Done:
                coordinator.Tell(
                    new Done(
                        envelope.Done.Worker,
                        envelope.Done.Id,
                        [.. envelope.Done.Results.Select(Mapping.ToResult)],
                        envelope.Done.Seconds
                    )
                );
                break;
            case Envelope.BodyOneofCase.Fetch when shelf.Read(envelope.Fetch) is { } part:
                Sender.Tell(new Envelope { Part = part });
                break;
        }
    }

    private void Lose(Member member)
    {
        if (member.Address == cluster.SelfAddress || members.GetValueOrDefault(member.Address) != member.UniqueAddress)
        {
            return;
        }

        members.Remove(member.Address);
        cluster.Down(member.Address);
        Release(member.Address, saidGoodbye: false);
    }

    private void Release(Address address, bool saidGoodbye)
    {
        if (!nodes.Remove(address, out var node))
        {
            return;
        }

        foreach (var worker in node.Workers)
        {
            coordinator.Tell(new WorkerGone(worker, saidGoodbye));
        }

        if (dismisser is null && node.Workers.Count > 0)
        {
            Log.Information(
                "The worker at {Node} {Fate}. Its jobs go to others.",
                $"{address.Host}:{address.Port}",
                saidGoodbye ? "left" : "is lost"
            );
        }
        else if (nodes.Count == 0)
        {
            dismisser?.Tell(new Dismissed());
        }
    }

    /// <summary>Tell the workers that the study is finished.</summary>
    internal sealed record Dismiss;

    internal sealed record Dismissed;

    private sealed record Node(IActorRef Uplink, HashSet<string> Workers);
}
