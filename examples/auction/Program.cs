using Auction;
using CFoSR.Actors;
using CFoSR.Core;
using CFoSR.Files;

// Give a scenario file, and then any settings as KEY=VALUE.
var experiment = Experiment.Load(args.FirstOrDefault() ?? "one-zone.toml").With(args.Skip(1));
var (central, local) = (experiment.With("allocation.control=central").Scenario, experiment.With("allocation.control=local").Scenario);
var auction = new OpenCell { ArmController = _ => new Bidder() };

const int Runs = 10;
await ShowAsync("central", central, new OpenCell());
await ShowAsync("local", local, new OpenCell());
var last = await ShowAsync("auction", local, auction);
Console.WriteLine($"In the last run, no scheduler could remove more than {OpenCell.CeilingOf(last, "gangue_removed"):P1}.");

async Task<RunResult> ShowAsync(string name, Scenario scenario, OpenCell cell)
{
    List<RunResult> runs = [];
    for (var replication = 1; replication <= Runs; replication++)
    {
        runs.Add(await cell.RunAsync(scenario, experiment.Objects ?? Simulator.Generate(scenario, 1, replication), 1, replication));
    }

    var (removed, wasted) = (runs.Average(run => run.Measures.GangueRemoved), runs.Sum(run => run.Measures.WastedPicks));
    Console.WriteLine($"{name}: {removed:P1} of the gangue removed, and {wasted} picks wasted in {Runs} runs");
    return runs[^1];
}
