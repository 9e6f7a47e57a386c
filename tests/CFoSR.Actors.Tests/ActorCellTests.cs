using System.Text.Json;
using CFoSR.Actors.Cell;
using CFoSR.Actors.Live;
using CFoSR.Core.Experiments;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Actors.Tests;

public sealed class ActorCellTests : IDisposable
{
    private readonly CellSystem oneThread = new(Hocon.Default);
    private readonly CellSystem manyThreads = new(
        Hocon.Parse("cfosr.cell-dispatcher { throughput = 1, dedicated-thread-pool.thread-count = 4 }", "")
    );

    public static IEnumerable<object[]> Cases =>
        from name in new[]
        {
            "two-arms",
            "series-tracking",
            "uneven-a",
            "uneven-b",
            "capacity",
            "arms/early",
            "arms/chutes",
            "arms/goes-home",
            "arms/pushers",
            "arms/uneven",
        }
        from engine in new[] { "actors", "table kernel", "event kernel", "link" }
        select new object[] { name, engine };

    public static IEnumerable<object[]> CasesWithDelay =>
        from name in new[] { "central-chutes", "central-home", "local-line", "local-one-zone", "uneven" }
        from engine in new[] { "actors", "event kernel" }
        select new object[] { $"control/{name}", engine };

    public void Dispose()
    {
        oneThread.Dispose();
        manyThreads.Dispose();
    }

    [Theory]
    [MemberData(nameof(Cases))]
    [MemberData(nameof(CasesWithDelay))]
    public async Task A_worked_case_matches_pick_for_pick(string name, string engine)
    {
        var setup = Repository.LoadCase(name);
        var (cell, rules, objects) = (new CellModel(setup.Scenario), setup.Scenario.ArmRules(), setup.Objects!.List);
        var run = engine switch
        {
            "actors" => await oneThread.RunAsync(cell, rules, objects, default),
            "table kernel" => new Kernel(cell, objects).Run(rules, default),
            "event kernel" => new RandomCell(setup.Scenario, objects, default).RunOnLoop(),
            _ => (await Emulation.RunAsync(oneThread, setup, 1, new(), new(), new DirectPeer(new(setup.Scenario, new())))).Run,
        };
        var expected = File.ReadLines(Repository.Case($"{name}.picks.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => cells[0]);
        Assert.Equal(expected.Count, run.Measures.Picked);
        Assert.All(run.Outcomes.Where(outcome => outcome.Cause is null), outcome =>
        {
            Assert.Equal(
                (expected[outcome.Id][1], double.Parse(expected[outcome.Id][2], CultureInfo.InvariantCulture)),
                (outcome.Arm, outcome.StartS!.Value)
            );
            Assert.Equal(double.Parse(expected[outcome.Id][3], CultureInfo.InvariantCulture), outcome.SortS!.Value, 6e-7);
        });

        Assert.Equal(name switch { "control/local-line" => 2, "control/local-one-zone" => 17, _ => 0 }, run.Measures.WastedPicks);

        // The cases in folders give their picks alone.
        var measures = name.Contains('/', StringComparison.Ordinal) ? "{}" : File.ReadAllText(Repository.Case($"{name}.expected.json"));
        Assert.All(JsonSerializer.Deserialize<Dictionary<string, double>>(measures)!, entry =>
            Assert.Equal(entry.Value, Measure.All.Single(measure => measure.Name == entry.Key).Of(run.Measures), 6e-10)
        );
    }

    [Theory]
    [InlineData(false, false, false)]
    [InlineData(true, false, false)]
    [InlineData(true, true, false)]
    [InlineData(false, true, true)]
    [InlineData(true, true, true)]
    public void Actors_equal_the_kernel_and_say_the_same_on_one_thread_and_on_many(bool teams, bool faults, bool isLate) =>
        RandomCell.ForAll(isLate ? 60 : 120, teams, faults, drawn =>
        {
            var cell = isLate ? drawn.WithLateness() : drawn;
            var (kernel, (one, oneTrace), (many, manyTrace)) = (cell.Run(), Traced(oneThread, cell), Traced(manyThreads, cell));
            Assert.Equal(kernel.Picks, one.Picks);
            Assert.Equal(kernel.Picks, many.Picks);
            Assert.Equal(kernel.Moves.TripsByArm, one.Moves.TripsByArm);
            Assert.Equal(new Kernel(cell.Cell, cell.Objects).Score(cell.Scenario.ArmRules(), cell.Chance).Fitness, one.Measures.Fitness);
            Assert.Equal(kernel.Outcomes, many.Outcomes);
            Assert.Equal(oneTrace, manyTrace);
        });

    [Fact]
    public void One_pick_is_this_conversation()
    {
        var scenario = new Scenario
        {
            Arms = [new("R1", ArmType.Gangue) { GripS = 0.2 }],
            Motion = MotionModel.Paper,
            VisionLatencyS = 0.11,
        };
        var (_, trace) = Traced(oneThread, new(scenario, new([new(1, ObjectKind.Gangue, 400) { MassKg = 9 }]), default));
        Assert.Equal(
            [
                "100 conveyor vision object-crossed",
                "111 vision allocator object-sighted",
                "500 allocator arms/R1 start-pick",
                "500 arms/R1 allocator tracking",
                "535 arms/R1 allocator gripping",
                "555 arms/R1 allocator returning",
                "589 arms/R1 conveyor pick-ended",
                "589 arms/R1 allocator idle",
            ],
            trace
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => System.Text.Json.Nodes.JsonNode.Parse(line)!)
                .Where(line => (string?)line["from"] != "clock")
                .Select(line => $"{line["tick"]} {line["from"]} {line["to"]} {line["state"] ?? line["message"]}")
        );
    }

    [Fact]
    public async Task An_actor_that_fails_ends_the_run_with_its_name_and_the_cause()
    {
        var setup = Repository.LoadCase("two-arms");
        var error = await Assert.ThrowsAsync<StudyException>(() =>
            oneThread
                .RunAsync(new(setup.Scenario), [new BrokenRule(), Rules.Spt], setup.Objects!.List, default)
                .WaitAsync(TimeSpan.FromMinutes(1))
        );
        Assert.Equal("the cell's allocator failed at tick 411: no score today", error.Message);
    }

    private static (RunResult Run, string Trace) Traced(CellSystem actors, RandomCell cell)
    {
        var stream = new MemoryStream();
        var run = actors
            .RunAsync(
                cell.Cell,
                cell.Scenario.ArmRules(),
                cell.Objects,
                cell.Chance,
                new TraceWriter(stream, cell.Cell, cell.Objects).Write
            )
            .GetAwaiter()
            .GetResult();
        return (run, System.Text.Encoding.UTF8.GetString(stream.ToArray()));
    }

    private sealed class DirectPeer(ShiftInMemory shift) : ILinkPeer
    {
        public bool IsPaced => false;

        public IReadOnlyList<string> Exchange(IReadOnlyList<string> requests, long tick) =>
            [.. requests.Select(request => shift.Say(request))];
    }

    private sealed class BrokenRule : IRule
    {
        public string Name => "broken";

        public double Score(in Match match) => throw new InvalidOperationException("no score today");
    }
}
