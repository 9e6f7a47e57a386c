using System.Runtime.Serialization;
using Akka.TestKit.Xunit2;
using CFoSR.Actors.Cluster;
using CFoSR.Actors.Hosting;
using CFoSR.Actors.Stores;
using CFoSR.Actors.Studies;
using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Tests;

public class StudyActorTests()
    : TestKit(
        Hocon.Default.Build(
            "akka.test.single-expect-default = 30s\nakka.loggers = [\"Akka.TestKit.TestEventListener, Akka.TestKit\"]",
            "serialization.conf"
        )
    )
{
    private static readonly Setup TwoArms = Repository.LoadCase("two-arms");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_worker_pulls_computes_and_answers_a_repeated_batch_from_memory(bool onActors)
    {
        var worker = Sys.ActorOf(Worker.For(TestActor, Hocon.Default));
        var batch = new Batch(ExpectMsg<Pull>().Worker, 7, onActors ? Engine.Actors : Engine.Kernel, [new(TwoArms, 1, "spt,spt")]);
        worker.Tell(batch);
        var done = FishForMessage<Done>(_ => true);
        Assert.Equal(0.761715375, done.Results.Single().OrThrow().Fitness, 1e-9);
        worker.Tell(batch);
        Assert.Same(done, FishForMessage<Done>(_ => true));
        worker.Tell(batch with { Id = 8, Jobs = [new(TwoArms, 1, "spt,nonsense")] });
        Assert.Contains("unknown rule", FishForMessage<Done>(_ => true).Results.Single().Error);
    }

    [Fact]
    public async Task A_coordinator_answers_once_a_result_is_stored_and_from_the_store_ever_after()
    {
        using var folder = new TempFolder();
        Job[] jobs = [new(TwoArms, 1, "spt,spt", 3), new(TwoArms, 1, "bf,fifo")];
        var (first, firstProgress) = await RunAsync(workers: 2);
        var (second, secondProgress) = await RunAsync(workers: 0);
        Assert.Equivalent(first, second, strict: true);
        Assert.Equal(((2, 0), (2, 2)), ((firstProgress.Done, firstProgress.Reused), (secondProgress.Done, secondProgress.Reused)));

        async Task<(JobResult[], StudyProgress)> RunAsync(int workers)
        {
            using var store = Store.Open(folder["study.db"], "test");
            var host = new StudyHost(store, new(Hocon.Default, Engine.Kernel, workers, null));
            return (
                await host.RunAsync(runner => runner.RunAsync(jobs), default).WaitAsync(TimeSpan.FromMinutes(1)),
                (await host.CloseAsync(isFinished: true))!
            );
        }
    }

    [Theory]
    [InlineData("model", "model versions cell 99")]
    [InlineData("proof", "another result")]
    public async Task The_gateway_turns_away_a_worker_that_would_compute_otherwise_and_the_uplink_says_why(string difference, string reason)
    {
        var (node, hello) = (new NodeOptions(new("127.0.0.1", 0), null, null), Credentials.Own.Clone());
        (hello.Versions, hello.Proof) = difference == "model" ? ("cell 99", hello.Proof) : (hello.Versions, UInt128.One.ToProto());
        using var study = node.StartSystem("coordinator", Hocon.Default);
        using var worker = node.StartSystem("worker", Hocon.Default);
        var parted = new TaskCompletionSource<Parting>(TaskCreationOptions.RunContinuationsAsynchronously);
        study.ActorOf(Actor.Of(() => new Gateway(ActorRefs.Nobody, Credentials.Own)), Gateway.Name);
        worker.ActorOf(Actor.Of(() => new Uplink(node.AddressOf(NodeOptions.EndpointOf(study)), hello, 1, Hocon.Default, parted)));
        Assert.Contains(reason, (await Assert.ThrowsAsync<StudyException>(() => parted.Task.WaitAsync(TimeSpan.FromMinutes(1)))).Message);
        Assert.Single(Akka.Cluster.Cluster.Get(study).State.Members);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7401)]
    public void A_node_deserializes_only_our_own_types(int serializer)
    {
        using var node = new NodeOptions(new("127.0.0.1", 0), null, null).StartSystem("worker", Hocon.Default);
        var error = Assert.ThrowsAny<SerializationException>(() =>
            node.Serialization.Deserialize("{}"u8.ToArray(), serializer, typeof(Version).AssemblyQualifiedName!)
        );
        Assert.Matches("own messages|unknown kind of message", error.ToString());
    }

    [Fact]
    public void Every_measure_survives_the_store_and_a_field_from_a_later_release_is_passed_over() =>
        RandomCell.ForAll(50, teams: false, faults: true, cell =>
        {
            var run = new KernelCache().Evaluate(new(new(cell.Scenario, null, 1), 1, Rules.Join(cell.Scenario.ArmRules()))).OrThrow();
            var withField99 = Google.Protobuf.ByteString.CopyFrom([.. MeasuresCodec.Pack(run), 0x98, 0x06, 0x01]);
            var stored = MeasuresCodec.Unpack(withField99);
            Assert.Equal(run.Arms, stored.Arms);
            Assert.Equal(run, stored with { Arms = run.Arms });
        });

    [Fact]
    public void Large_setups_travel_in_parts_that_fit_a_frame()
    {
        var scenario = TwoArms.Scenario with
        {
            Flow = new()
            {
                DurationS = 20_000,
                ScaleLog = new([
                    .. Enumerable.Range(0, 20_000).Select(second => new ScaleReading(second, 70.5, second % 2 == 0 ? 0.2 : null)),
                ]),
            },
        };
        var setup = new Setup(scenario, new(FlowGenerator.Generate(scenario, default)), 5);
        var (shelf, collector, fetches) = (new BlobShelf(), new BlobCollector(), 0);
        var batch = shelf.Describe(new("w", 1, Engine.Kernel, [new(setup, 2, "spt,bf"), new(TwoArms, 1, "bf,bf")]));
        for (; collector.Lacking(batch) is { } fetch; fetches++)
        {
            var part = shelf.Read(fetch)!;
            Assert.InRange(part.CalculateSize(), 1, 300_000);
            Assert.Equal((true, false), (collector.Add(part), collector.Add(part)));
        }

        Assert.InRange(fetches, 8, 20);
        Assert.Equal([setup.Digest, TwoArms.Digest], collector.Unpack(batch).Jobs.Select(job => job.Setup.Digest));

        // Another point of the same study brings its logs' names alone.
        var next = shelf.Describe(
            new("w", 2, Engine.Kernel, [new(new(scenario with { BeltSpeedMS = 0.7 }, setup.Objects, 5), 1, "spt,bf")])
        );
        Assert.Null(collector.Lacking(next));
        Assert.InRange(next.CalculateSize(), 1, 5000);
    }

    [Theory]
    [InlineData("postgres://ann:s3c:ret@db.example:5433/coal", "postgres://ann@db.example:5433/coal")]
    [InlineData("postgresql://ann@db.example:5433/coal?password=s3cret", "postgres://ann@db.example:5433/coal")]
    [InlineData("Host=db.example;Password='s3c;ret';Username=ann;Database=coal", "postgres://ann@db.example:5432/coal")]
    public void A_stores_name_never_holds_its_password(string address, string name)
    {
        Assert.Equal(name, new PostgresAddress(address).ToString());
        Assert.DoesNotMatch("s3c|ret", PostgresAddress.WithoutPassword(address));
    }

    [Theory]
    [InlineData("127.0.0.1:7400", true)]
    [InlineData("LocalHost:7400", true)]
    [InlineData("[::1]:7400", true)]
    [InlineData("7400", true)]
    [InlineData("0.0.0.0:7400", false)]
    [InlineData("127.0.0.1.example:7400", false)]
    public void Only_loopback_goes_without_tls(string text, bool isAllowed) =>
        Assert.Equal(
            isAllowed,
            Record.Exception(() => NodeOptions.CheckSafe(Endpoint.Parse(text, "--listen"), "--listen", hasTls: false, insecure: false))
                is null
        );
}
