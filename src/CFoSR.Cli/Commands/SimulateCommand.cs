using CFoSR.Actors.Cell;
using CFoSR.Actors.Studies;
using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Files.Results;
using CFoSR.Reports.Runs;

namespace CFoSR.Cli.Commands;

internal sealed class SimulateCommand()
    : ScenarioCommand(
        "simulate",
        "Run the cell once. Writes outcomes.csv and report.html.",
        [Objects, RulesOption, Replication, OutputFolder.ReplayFrom, OutputFolder.ReplayLength],
        [OutputFolder.Out, EngineName, Trace, StateAt, NodeOptionSet.HoconFile]
    )
{
    private static readonly Option<string> RulesOption = Text(
        "--rules",
        "A,B,…",
        $"One rule for all arms, or one each. The rules are {Rules.Listing}."
    );
    private static readonly Option<string> EngineName = Text(
        "--engine",
        "actors|kernel",
        "What runs it. Both give the same picks. [default: actors]"
    );
    private static readonly Option<string> Trace = Text("--trace", "FILE", "Write the actors' messages as JSON Lines.");
    private static readonly Option<double?> StateAt = new("--state-at")
    {
        HelpName = "SECONDS",
        Description = "Write state.csv: the matching, capacity, benefit and state matrices at this time.",
    };

    public override async Task RunAsync(Call call)
    {
        var engine = call.Choice<Engine>(EngineName) ?? Engine.Actors;
        var output = OutputOf(call);
        var replication = ReplicationOf(call);
        var tracePath = call.Get(Trace) is { } path ? OutputFolder.ReplaceableFileAt(path, Trace.Name, "{\"tick\":") : null;
        Bounds.Require(Trace.Name, tracePath is null || engine == Engine.Actors, $"the kernel sends no messages. Use --engine actors.");
        Bounds.Require(StateAt.Name, call.Get(StateAt) ?? 0, 0, Bounds.BeltTimeS);
        using var actors = new CellSystem(NodeOptionSet.HoconOf(call));
        if (engine == Engine.Actors)
        {
            actors.WarmUp();
        }

        var file = Read(call, (RulesOption, "rules"));
        var setup = file.ReadSetup();
        var cell = new CellModel(setup.Scenario);
        var rules = setup.Scenario.ArmRules();
        var objects = setup.ObjectsFor(replication);
        var chance = new Chance(setup.Seed, replication);
        file.Check(() => Bounds.Require("flow", objects.Count > 0, $"this flow holds no objects. Raise its duration or its shares."));
        RunResult run = null!;
        if (tracePath is null)
        {
            run =
                engine == Engine.Kernel
                    ? new Kernel(cell, objects).Run(rules, chance)
                    : await actors.RunAsync(cell, rules, objects, chance, null, call.Interruption);
        }
        else
        {
            AtomicFile.Write(tracePath, stream =>
                run = actors
                    .RunAsync(cell, rules, objects, chance, new TraceWriter(stream, cell, objects).Write, call.Interruption)
                    .GetAwaiter()
                    .GetResult()
            );
        }

        ResultTables.WriteOutcomes(output["outcomes.csv"], run);
        if (call.Get(StateAt) is { } timeS)
        {
            var state = EnvironmentState.At(run, timeS);
            ResultTables.WriteState(output["state.csv"], run, state);
            if (state.ObjectIds.Count == 0)
            {
                Serilog.Log.Warning("No object is in view at {Seconds} s, so state.csv has no rows.", timeS);
            }
        }

        var page = output.Save(RunPage.Of(run, output.Replay, ProvenanceOf(call, file)));
        call.Print(
            () => ToJson(run),
            terminal =>
            {
                terminal.Answer(page).Table(RunPage.Measures(run)).Table(RunPage.Arms(run));
                (run.Measures.Lost > 0 ? terminal.Table(RunPage.Causes(run)) : terminal).Lines($"Report: {output.Report}");
            }
        );
    }

    private static JsonObject ToJson(RunResult run) =>
        new JsonObject()
            .WithMeans([run.Measures])
            .With("arms", JsonForms.ListOf(run.Measures.Arms.Index(), arm => new JsonObject
            {
                ["name"] = run.Cell.Arms[arm.Index].Spec.Name,
                ["rule"] = run.ArmRules[arm.Index].Name,
                ["picks"] = arm.Item.Picks,
                ["rur"] = arm.Item.Rur,
                ["picks_per_min"] = JsonForms.Number(run.Measures.PicksPerMin(arm.Index)),
            }))
            .With(
                "causes",
                new JsonObject(run.Fates.Ranked().Select(loss => KeyValuePair.Create(Names.Of(loss.Cause), (JsonNode?)loss.Lost.Objects)))
            );
}
