using CFoSR.Actors.Cluster;
using CFoSR.Actors.Studies;
using CFoSR.Core.Experiments;
using CFoSR.Core.Flow;
using CFoSR.Core.Model;
using Google.Protobuf;

namespace CFoSR.Actors.Tests;

public class FrameStreamTests
{
    [Fact]
    public void Under_any_schedule_messages_arrive_once_and_in_order_or_the_link_says_that_it_is_broken()
    {
        var broken = Enumerable.Range(1, 1000).Count(seed => !Survives(new((ulong)seed), isWild: seed % 2 == 0));
        Assert.InRange(broken, 100, 500);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    [InlineData(1000)]
    public void A_link_uses_the_networks_speed_and_holds_no_heartbeat_up_for_long(double mbitS)
    {
        const double RoundTripS = 0.002;
        var (sender, receiver, nowS, bytes) = (new FrameStream(), new FrameStream(), 0.0, 0L);
        sender.Send(Enumerable.Repeat(new Proto.Message { ObjectsPart = ByteString.CopyFrom(new byte[100_000]) }, 100));
        while (sender.NextFrame(nowS) is { } frame)
        {
            Assert.Null(sender.NextFrame(nowS));
            var underWayS = frame.Content.Length * 8 / mbitS / 1e6;
            Assert.InRange(underWayS, 0, 1);
            nowS += RoundTripS + underWayS;
            bytes += receiver.Receive(frame, nowS)!.Sum(message => message.ObjectsPart.Length);
            sender.Receive(receiver.NextFrame(nowS)!, nowS);
        }

        Assert.Equal(10_000_000, bytes);
        Assert.InRange(bytes * 8 / nowS / 1e6, 0.6 * mbitS, mbitS);
    }

    [Fact]
    public void Each_setup_and_each_log_is_sent_once_until_there_are_too_many_to_keep()
    {
        var twoArms = Repository.LoadCase("two-arms");
        ScaleReading[] readings =
        [
            .. Enumerable.Range(0, 5000).Select(second => new ScaleReading(second, 70.5, second % 2 == 0 ? 0.2 : null)),
        ];
        var scenario = twoArms.Scenario with
        {
            Flow = new() { DurationS = 5000, ScaleLog = new(readings) },
        };
        var setup = new Setup(scenario, new(FlowGenerator.Generate(scenario, default)), 5);
        var (writer, reader) = (new LeaseWriter(), new LeaseReader());
        Assert.InRange(BytesFor(new([new(setup, 2, "spt,bf"), new(twoArms, 1, "bf,bf", 3)], 5)), 500_000, 2_000_000);
        Assert.InRange(BytesFor(new(new Combinations(setup, 3, [Rules.Bf, Rules.Weighted(0.5)], 1, 3), 3) { IsForScores = true }), 1, 100);
        Assert.InRange(BytesFor(new([.. Enumerable.Range(1, 4100).Select(Another)], 4100)), 1, 4100 * 2000);
        Assert.InRange(BytesFor(new([Another(1)], 1)), 500, 2000);

        Job Another(int seed) => new(new(scenario, setup.Objects, seed), 1, "spt,bf");

        int BytesFor(JobGrid grid)
        {
            var messages = writer.Write(new("", 1, Engine.Actors, [grid])).ToList();
            var arrived = Assert.Single(Assert.Single(messages.Select(reader.Read).OfType<Lease>()).Grids);
            Assert.Equal(grid.Jobs.Select(job => job.Key), arrived.Jobs.Select(job => job.Key));
            Assert.Equal(grid.IsForScores, arrived.IsForScores);
            return messages.Sum(message => message.CalculateSize());
        }
    }

    private static bool Survives(RandomStream random, bool isWild)
    {
        const int Messages = 6;
        FrameStream[] ends = [new(), new()];
        List<Proto.Frame>[] towards =
        [
            [],
            [],
        ];
        var (sent, arrived) = (new int[2], new int[2]);
        for (var step = 0; arrived.Sum() < 2 * Messages; step++)
        {
            Assert.InRange(step, 0, 10_000);
            var end = random.Next(2);
            if (sent[end] < Messages && random.Next(3) == 0)
            {
                ends[end]
                    .Send([
                        new()
                        {
                            Done = new() { Id = sent[end]++, Error = new('x', random.Next(4) == 0 ? random.Next(100_000) : 1) },
                        },
                    ]);
            }

            towards[1 - end].AddRange(ends[end].NextFrame(step / 10.0, isBeat: random.Next(5) == 0) is { } next ? [next] : []);
            for (var frames = random.Next(towards[end].Count + 1); frames > 0; frames--)
            {
                // One in ten is lost, repeated, or overtakes others.
                var outcome = isWild ? random.Next(30) : 3;
                var at = outcome == 2 ? random.Next(towards[end].Count) : 0;
                var frame = towards[end][at];
                towards[end].RemoveRange(at, outcome == 1 ? 0 : 1);
                if ((outcome == 0 ? [] : ends[end].Receive(frame, step / 10.0)) is not { } messages)
                {
                    Assert.True(isWild);
                    return false;
                }

                Assert.All(messages, message => Assert.Equal(arrived[end]++, message.Done.Id));
            }
        }

        return true;
    }
}
