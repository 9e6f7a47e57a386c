using Akka.Cluster;
using CFoSR.Actors.Studies;
using CFoSR.Core.Studies;
using Serilog;
using Envelope = CFoSR.Actors.Proto.Envelope;

namespace CFoSR.Actors.Cluster;

/// <summary>Why a worker node's time with one coordinator is over.</summary>
internal enum Parting
{
    Finished,
    Lost,
    Left,
}

/// <summary>A worker node's link to one coordinator. It proves itself, joins the cluster, and stands in for the coordinator towards its workers.</summary>
internal sealed class Uplink : ReceiveActor, IWithTimers
{
    private const int SecondsBeforeAdvice = 7;

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly double mostSilentSeconds = Context.System.Settings.Config.GetTimeSpan("cfosr.coordinator-silence").TotalSeconds;
    private readonly Address coordinator;
    private readonly ActorSelection gateway;
    private readonly Proto.Hello credentials;
    private readonly TaskCompletionSource<Parting> parted;
    private readonly BlobCollector blobs = new();
    private readonly Dictionary<string, IActorRef> workers = [];
    private readonly Dictionary<string, Proto.Batch> awaitingBlobs = [];
    private long? incarnation;
    private int silentSeconds;
    private bool isMember;

    public Uplink(Address coordinator, Proto.Hello credentials, int workerCount, Hocon hocon, TaskCompletionSource<Parting> parted)
    {
        this.coordinator = coordinator;
        this.credentials = credentials;
        this.parted = parted;
        gateway = Context.ActorSelection(new RootActorPath(coordinator) / "user" / Gateway.Name);
        Receive<Heartbeat>(_ => Beat());
        Receive<Knock>(_ => gateway.Tell(new Envelope { Hello = credentials }));
        Receive<Envelope>(Hear);
        Receive<Leave>(_ => Part(Parting.Left));
        Receive<Pull>(pull =>
        {
            workers[pull.Worker] = Sender;
            gateway.Tell(
                new Envelope
                {
                    Pull = new() { Worker = pull.Worker, Holding = pull.Holding },
                }
            );
        });
        Receive<Done>(Report);
        Receive<ClusterEvent.UnreachableMember>(news => news.Member.Address == coordinator, _ => parted.TrySetResult(Parting.Lost));
        Receive<ClusterEvent.IMemberEvent>(
            news => news.Member.UniqueAddress == cluster.SelfUniqueAddress,
            news =>
            {
                if (news.Member.Status is MemberStatus.Down or MemberStatus.Removed)
                {
                    parted.TrySetResult(Parting.Lost);
                }
                else if (!isMember)
                {
                    isMember = true;
                    Log.Information("Joined the study at {Coordinator} with {Count} worker(s).", Where, workerCount);
                    for (var worker = 0; worker < workerCount; worker++)
                    {
                        Context.ActorOf(Worker.For(Self, hocon));
                    }
                }
            }
        );
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private string Where => $"{coordinator.Host}:{coordinator.Port}";

    protected override void PreStart()
    {
        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.UnreachableMember)
        );
        Timers.StartPeriodicTimer(nameof(Heartbeat), new Heartbeat(), TimeSpan.FromSeconds(1));

        // More often until the first welcome, or a short study would be half over before this worker knew of it.
        Timers.StartPeriodicTimer(nameof(Knock), new Knock(), TimeSpan.Zero, TimeSpan.FromSeconds(0.2));
    }

    protected override void PreRestart(Exception reason, object message) =>
        parted.TrySetException(new StudyException($"the worker cannot go on: {reason.Message.TrimEnd('.')}.", reason));

    protected override void PostRestart(Exception reason) => Context.Stop(Self);

    private void Beat()
    {
        gateway.Tell(new Envelope { Hello = credentials });
        StartWhatHasArrived();
        if (++silentSeconds > mostSilentSeconds && incarnation is not null)
        {
            parted.TrySetResult(Parting.Lost);
        }
        else if (silentSeconds == SecondsBeforeAdvice)
        {
            Log.Warning(
                "No answer from {Coordinator} yet; still trying. --join must be spelt as the study prints it, and both sides need --tls files from one CA, or neither.",
                Where
            );
        }
    }

    private void Hear(Envelope envelope)
    {
        silentSeconds = 0;
        switch (envelope.BodyCase)
        {
            case Envelope.BodyOneofCase.Welcome when incarnation is null:
                incarnation = envelope.Welcome;
                Timers.Cancel(nameof(Knock));
                cluster.Join(coordinator);
                break;
            case Envelope.BodyOneofCase.Welcome when incarnation != envelope.Welcome:
                parted.TrySetResult(Parting.Lost);
                break;
            case Envelope.BodyOneofCase.Refusal:
                parted.TrySetException(new StudyException($"the study at {Where} turned this worker away: {envelope.Refusal}"));
                break;
            case Envelope.BodyOneofCase.Finished:
                Part(Parting.Finished);
                break;
            case Envelope.BodyOneofCase.Batch:
                awaitingBlobs[envelope.Batch.Worker] = envelope.Batch;
                StartWhatHasArrived();
                break;
            case Envelope.BodyOneofCase.Part when blobs.Add(envelope.Part):
                StartWhatHasArrived();
                break;
        }
    }

    private void StartWhatHasArrived()
    {
        var asked = new HashSet<Proto.Fetch>();
        foreach (var (worker, batch) in awaitingBlobs.ToList())
        {
            if (blobs.Lacking(batch) is not { } fetch)
            {
                awaitingBlobs.Remove(worker);
                workers.GetValueOrDefault(worker)?.Tell(blobs.Unpack(batch));
            }
            else if (asked.Add(fetch))
            {
                gateway.Tell(new Envelope { Fetch = fetch });
            }
        }
    }

    private void Report(Done done) =>
        gateway.Tell(
            new Envelope
            {
                Done = new()
                {
                    Worker = done.Worker,
                    Id = done.Id,
                    Results = { done.Results.Select(Mapping.ToProto) },
                    Seconds = done.Seconds,
                },
            }
        );

    private void Part(Parting parting)
    {
        gateway.Tell(new Envelope { Goodbye = true });
        parted.TrySetResult(parting);
        Context.Stop(Self);
    }

    /// <summary>Hand back the jobs and go.</summary>
    internal sealed record Leave;

    private sealed record Knock;
}
