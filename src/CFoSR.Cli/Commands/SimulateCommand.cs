using CFoSR.Actors.Cell;
using CFoSR.Actors.Studies;
using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Reports.Runs;

namespace CFoSR.Cli.Commands;

internal sealed class SimulateCommand()
    : ScenarioCommand(
        "simulate",
        "Run the cell once. Writes outcomes.csv and report.html.",
        [Objects, RulesOption, Replication, RunOutput.WithCeiling, OutputFolder.ReplayFrom, OutputFolder.ReplayLength],
        [OutputFolder.Out, EngineName, Trace, StateAt, States, NodeOptionSet.HoconFile]
    )
{
    private static readonly Option<string> EngineName = Text(
        "--engine",
        "actors|kernel",
        "What runs it. Both give the same picks. [default: actors]"
    );
    private static readonly Option<string> Trace = Text("--trace", "FILE", "Write the actors' messages as JSON Lines.");
    private static readonly Option<double?> StateAt = Number(
        "--state-at",
        "SECONDS",
        "Write state.csv: the matching, capacity, benefit and state matrices at this time."
    );

    private static readonly Option<string> States = Text("--states", "FILE", "Write those matrices at every tick at which a pick starts.");

    public override async Task RunAsync(Invocation call)
    {
        var engine = call.Choice<Engine>(EngineName) ?? Engine.Actors;
        var output = OutputOf(call);
        var replication = ReplicationOf(call);
        var tracePath = call.Get(Trace) is { } path ? OutputFile.ReplaceableAt(path, Trace.Name, "{\"tick\":") : null;
        var statesPath = call.Get(States) is { } named ? OutputFile.ReplaceableAt(named, States.Name, ResultTables.StatesHeader) : null;
        Bounds.Require(Trace.Name, tracePath is null || engine == Engine.Actors, $"the kernel sends no messages. Use --engine actors.");
        Bounds.Require(StateAt.Name, call.Get(StateAt) ?? 0, 0, Bounds.BeltTimeS);
        using var actors = new CellSystem(NodeOptionSet.HoconOf(call));
        if (engine == Engine.Actors)
        {
            actors.WarmUp();
        }

        var file = Read(call, (RulesOption, "rules"));
        var setup = file.ReadSetup();
        var objects = setup.ObjectsFor(replication);
        file.Check(() => Bounds.Require("flow", objects.Count > 0, $"this flow holds no objects. Raise its duration or its shares."));
        var cell = new CellModel(setup.Scenario);
        var rules = setup.Scenario.ArmRules();
        var chance = new Chance(setup.Seed, replication);
        RunResult run = null!;
        if (engine == Engine.Kernel)
        {
            run = new Kernel(cell, objects).Run(rules, chance);
        }
        else if (tracePath is null)
        {
            run = await OnActorsAsync(trace: null);
        }
        else
        {
            AtomicFile.Write(tracePath, stream => run = OnActorsAsync(new(stream, cell, objects)).GetAwaiter().GetResult());
        }

        ResultTables.WriteOutcomes(output["outcomes.csv"], run);
        if (call.Get(StateAt) is { } timeS)
        {
            WriteState(output["state.csv"], run, timeS);
        }

        if (statesPath is not null)
        {
            ResultTables.WriteStates(statesPath, run);
        }

        var runner = new LocalRunner(Environment.ProcessorCount, call.Interruption);
        var further = await FurtherRuns.RunAsync(runner, setup);
        var measure = Measure.PickingFor(file.Search.Objective);
        var losses = call.Get(RunOutput.WithCeiling)
            ? await LossSplit.RunAsync(runner, setup, Workload.From(replication, 1), measure, measure.Of(run.Measures), Budget.Unlimited)
            : null;
        var page = output.Save(RunPage.Of(run, further, losses, output.Replay, ProvenanceOf(call, file)));
        call.Print(
            () => RunOutput.ToJson(run, further, losses, page),
            terminal => RunOutput.Show(terminal, run, page, [output.ReportLine])
        );

        Task<RunResult> OnActorsAsync(TraceWriter? trace) =>
            actors.RunAsync(cell, rules, objects, chance, trace is null ? null : trace.Write, call.Interruption);
    }

    private static void WriteState(string path, RunResult run, double timeS)
    {
        var state = EnvironmentState.At(run, timeS);
        ResultTables.WriteState(path, run, state);
        if (state.ObjectIds.Count == 0)
        {
            Serilog.Log.Warning("No object is in view at {Seconds} s, so state.csv has no rows.", timeS);
        }
    }
}
