using System.Runtime.InteropServices;
using CFoSR.Cli.Shell;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;

namespace CFoSR.Cli.Python;

/// <summary>The cells behind <c>cfosr/Cell-v0</c>. A request in JSON starts their runs, and one in bytes has an action for each.</summary>
internal sealed class PipeCellsCommand() : ScenarioCommand("pipe-cells", "Step the Python package's environments.", [Objects, MostRows], [])
{
    private static readonly Option<int> MostRows = new("--max-matches") { Required = true, CustomParser = NumberOptions.Whole<int> };
    private static readonly Lazy<Func<Match, double>[]> Features = new(() => [.. Feature.All.Select(feature => feature.Of.Compile())]);

    public override Task RunAsync(Invocation call)
    {
        Bounds.Require("max_matches", call.Get(MostRows), 1, 10_000);
        var file = Read(call);
        var setup = file.ReadSetup();
        file.Check(() => RefuseNetwork(setup.Scenario));
        var objective = Measure.For(file.Search.Objective);
        using var pipe = new Pipe();
        pipe.Greet(
            new()
            {
                ["features"] = JsonForms.Of(Feature.All.Select(feature => feature.Name)),
                ["arms"] = JsonForms.Of(setup.Scenario.Arms.Select(arm => arm.Name)),
                ["objective"] = objective.Name,
                ["test_runs"] = TestRunsOf(call, setup),
            }
        );

        Cell[] cells = [];
        while (pipe.Read() is { } request)
        {
            if (request.Json is { } start)
            {
                var seeds = start["seeds"]!.AsArray().GetValues<long>().ToList();
                var setups = seeds.Distinct().ToDictionary(seed => seed, seed => SetupFor(seed, cells));
                var replications = start["replications"]!.AsArray().GetValues<int>();
                cells =
                [
                    .. seeds.Zip(replications, (seed, replication) => new Cell(setups[seed], replication, objective, call.Get(MostRows))),
                ];
            }

            var actions = MemoryMarshal.Cast<byte, int>(request.Bytes);
            for (var cell = 0; cell < actions.Length; cell++)
            {
                cells[cell].Step(actions[cell]);
            }

            Describe(cells, pipe);
        }

        return Task.CompletedTask;

        // What a log leaves out is drawn from the seed, so a log is read again for each.
        Setup SetupFor(long seed, Cell[] earlier) =>
            setup.Objects is null ? new(setup.Scenario, null, seed)
            : seed == setup.Seed ? setup
            : Array.Find(earlier, cell => cell.Setup.Seed == seed)?.Setup ?? file.WithSeed(seed).ReadSetup();
    }

    private static void RefuseNetwork(Scenario cell)
    {
        var key = cell.DelayS > 0 ? "network.delay_s" : (cell.JitterS > 0 ? "network.jitter_s" : "network.loss_share");
        Bounds.Require(key, !cell.HasNetwork(), $"the environment's agent gives its orders without delay. Set the network's keys to 0.");
    }

    // First comes a line for each cell, then the rows of all their matches, and then the measures of those that have ended.
    private static void Describe(Cell[] cells, Pipe pipe)
    {
        Array.ForEach(cells, cell => cell.AddState(pipe.Numbers));
        Array.ForEach(cells, cell => cell.AddMatches(pipe.Numbers));

        foreach (var result in cells.Select(cell => cell.Run.Result).OfType<Measures>())
        {
            pipe.Add(result);
        }

        pipe.Reply();
    }

    /// <summary>One environment. A step after the end of its run starts the next replication.</summary>
    private sealed class Cell
    {
        private readonly CellModel model;
        private readonly Measure objective;
        private readonly int mostRows;

        public Cell(Setup setup, int replication, Measure objective, int mostRows)
        {
            Setup = setup;
            Replication = replication;
            model = new(setup.Scenario);
            this.objective = objective;
            this.mostRows = mostRows;
            Run = NewRun();
        }

        public Setup Setup { get; }

        public int Replication { get; private set; }

        public AgentRun Run { get; private set; }

        public double Reward { get; private set; }

        public bool WasIllegal { get; private set; }

        public void Step(int action)
        {
            if (Run.Result is null)
            {
                WasIllegal = action != mostRows && !Run.MayTake(action);
                Reward = Run.Step(action);
                return;
            }

            Replication++;
            Run = NewRun();
            Reward = 0;
            WasIllegal = false;
        }

        public void AddState(List<double> numbers)
        {
            var hasEnded = Run.Result is not null;
            numbers.AddRange(Reward, Run.TimeS, Run.Arm, Run.Rows, Run.Hidden, Replication, WasIllegal ? 1 : 0, hasEnded ? 1 : 0);
        }

        public void AddMatches(List<double> numbers)
        {
            var features = Features.Value;
            for (var row = 0; row < Run.Rows; row++)
            {
                var match = Run.MatchAt(row);
                foreach (var feature in features)
                {
                    numbers.Add(feature(match));
                }

                numbers.Add(Run.MayTake(row) ? 1 : 0);
            }
        }

        private AgentRun NewRun() => new(model, Setup.ObjectsFor(Replication), new(Setup.Seed, Replication), objective, mostRows);
    }
}
