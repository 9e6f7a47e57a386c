using Akka.Cluster;
using CFoSR.Actors.Studies;
using CFoSR.Core.Studies;
using Google.Protobuf;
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
    private readonly TaskCompletionSource<Parting> parted;
    private readonly Link link = new();
    private readonly LoanReader loans = new();
    private readonly IActorRef crew;
    private int silentSeconds;
    private bool isWelcome;
    private bool isMember;

    /// <param name="coordinator">Where the study is.</param>
    /// <param name="credentials">What this node says of itself, with the number of its workers.</param>
    /// <param name="worker">One of those.</param>
    /// <param name="parted">Done when its time with this coordinator is over.</param>
    public Uplink(Address coordinator, Proto.Hello credentials, Props worker, TaskCompletionSource<Parting> parted)
    {
        var self = Self;
        this.coordinator = coordinator;
        this.parted = parted;
        gateway = Context.ActorSelection(new RootActorPath(coordinator) / "user" / Gateway.Name);
        crew = Context.ActorOf(Actor.Of(() => new Crew(self, credentials.Workers, worker)));
        Receive<Heartbeat>(_ => Beat());
        Receive<Knock>(_ => gateway.Tell(new Envelope { Hello = credentials }));
        Receive<Envelope>(Hear);
        Receive<Leave>(_ => Part(Parting.Left));
        Receive<Done>(Report);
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
                    Log.Information("Joined the study at {Coordinator} with {Count} worker(s).", Where, credentials.Workers);
                }
            }
        );
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private static double NowS => Context.System.Uptime.TotalSeconds;

    private string Where => $"{coordinator.Host}:{coordinator.Port}";

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Timers.StartPeriodicTimer(nameof(Heartbeat), new Heartbeat(), TimeSpan.FromSeconds(1));

        // Often, or a short study would be half over before this worker knew of it.
        Timers.StartPeriodicTimer(nameof(Knock), new Knock(), TimeSpan.Zero, TimeSpan.FromSeconds(0.2));
    }

    protected override void PreRestart(Exception reason, object message) =>
        parted.TrySetException(new StudyException($"the worker cannot go on: {reason.Message.TrimEnd('.')}.", reason));

    protected override void PostRestart(Exception reason) => Context.Stop(Self);

    private void Beat()
    {
        Flush(isBeat: isWelcome);
        if (++silentSeconds > mostSilentSeconds && isWelcome)
        {
            parted.TrySetResult(Parting.Lost);
        }
        else if (silentSeconds == SecondsBeforeAdvice && !isWelcome)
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
            case Envelope.BodyOneofCase.Welcome when !isWelcome:
                isWelcome = true;
                Timers.Cancel(nameof(Knock));
                cluster.Join(coordinator);
                break;
            case Envelope.BodyOneofCase.Forgotten:
                parted.TrySetResult(Parting.Lost);
                break;
            case Envelope.BodyOneofCase.Refusal:
                parted.TrySetException(new StudyException($"the study at {Where} turned this worker away: {envelope.Refusal}"));
                break;
            case Envelope.BodyOneofCase.Finished:
                Part(Parting.Finished);
                break;
            case Envelope.BodyOneofCase.Frame:
                Take(envelope.Frame);
                break;
        }
    }

    private void Take(Proto.Frame frame)
    {
        if (link.Receive(frame, NowS) is not { } messages)
        {
            Part(Parting.Lost);
            return;
        }

        // First, as unpacking a long log takes a while.
        Flush();
        foreach (var loan in messages.Select(loans.Read).OfType<Loan>())
        {
            crew.Tell(loan);
        }
    }

    private void Report(Done done)
    {
        var message = new Proto.Done { Id = done.Id, Seconds = done.Seconds };
        foreach (var (jobs, results) in done.Blocks)
        {
            message.Blocks.Add(new Proto.Block { Jobs = jobs, Results = UnsafeByteOperations.UnsafeWrap(results) });
        }

        if (done.Error is not null)
        {
            message.Error = done.Error;
        }

        link.Send([new() { Done = message }]);
        Flush();
    }

    private void Flush(bool isBeat = false)
    {
        if (link.NextFrame(NowS, isBeat) is { } frame)
        {
            gateway.Tell(new Envelope { Frame = frame });
        }
    }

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
