using CFoSR.Actors.Cell;
using CFoSR.Actors.Cluster;
using CFoSR.Actors.Live;
using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Live;
using CFoSR.Core.Motion;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Reports.Runs;

namespace CFoSR.Cli.Commands;

internal sealed class EmulateCommand()
    : ScenarioCommand(
        "emulate",
        "Run the cell once under a dispatcher that is reached over TCP: cfosr serve, or your own. Writes outcomes.csv and report.html.",
        [
            Objects,
            Replication,
            RunOutput.WithCeiling,
            Late,
            Slower,
            StopEvery,
            StopFor,
            DropEvery,
            OutputFolder.ReplayFrom,
            OutputFolder.ReplayLength,
        ],
        [Join, Pace, OutputFolder.Out, NodeOptionSet.HoconFile]
    )
{
    private const double UsualStopS = 5;

    private static readonly Option<string> Join = Text("--join", "HOST:PORT", $"The dispatcher. [default: {ServeCommand.UsualAddress}]");
    private static readonly Option<double?> Pace = Number("--pace", "N", "Run at N times real time. [default: as fast as it goes]");
    private static readonly Option<double?> Late = Number("--late", "SECONDS", "Each report and request is late by up to this.");
    private static readonly Option<double?> Slower = Number(
        "--slower",
        "SHARE",
        "The arms take this much longer than the scenario says, such as 0.1."
    );
    private static readonly Option<double?> StopEvery = Number("--stop-every", "SECONDS", "The belt stops after running so long.");
    private static readonly Option<double?> StopFor = Number(
        "--stop-for",
        "SECONDS",
        Invariant($"How long it stands. [default: {UsualStopS}]")
    );
    private static readonly Option<double?> DropEvery = Number(
        "--drop-every",
        "SECONDS",
        "The connection breaks so often, and its last requests are repeated."
    );

    public override async Task RunAsync(Invocation call)
    {
        var address = Endpoint.Parse(call.Get(Join) ?? ServeCommand.UsualAddress, Join.Name);
        Bounds.Require(Join.Name, address is { Port: > 0, IsWildcard: false }, $"give the host and port on which the dispatcher listens.");
        var imperfections = ImperfectionsOf(call);
        var output = OutputOf(call);
        var replication = ReplicationOf(call);
        using var actors = new CellSystem(NodeOptionSet.HoconOf(call));
        actors.WarmUp();
        var file = Read(call);
        var planned = file.ReadSetup();
        var link = file.ReadLink();
        var setup = planned.With(imperfections.Apply(planned.Scenario));
        Bounds.Require(
            Slower.Name,
            setup.Scenario.Arms.All(arm => arm.SpeedMS > setup.Scenario.BeltSpeedMS),
            $"an arm would be no faster than the belt. Give less."
        );
        var pace = PaceOf(call, link, imperfections);
        var stepS = setup.Scenario.StepS;
        using var client = new LinkClient(address, TimeSpan.FromSeconds(link.SilenceS))
        {
            WallSPerTick = stepS / pace,
            DropEveryTicks = CellModel.Ticks(imperfections.DropEveryS, stepS),
        };
        var shift = await Emulation.RunAsync(actors, setup, replication, link, imperfections, client, call.Interruption);
        client.Dispose();
        var run = shift.Run;
        ResultTables.WriteOutcomes(output["outcomes.csv"], run);
        var measure = Measure.PickingFor(file.Search.Objective);
        var losses = call.Get(RunOutput.WithCeiling)
            ? await LossSplit
                .OfOutsiderAsync(new LocalRunner(Environment.ProcessorCount), setup, replication, measure, measure.Of(run.Measures))
                .WaitAsync(call.Interruption)
            : null;
        var page = output.Save(EmulatedPage.Of(shift, setup, losses, output.Replay, ProvenanceOf(call, file)));
        call.Print(
            () => RunOutput.ToJson(run, null, losses, page).With("skipped", shift.SkipCount).With("refused", shift.Refused.Count),
            terminal => RunOutput.Show(terminal, run, page, [output.ReportLine])
        );
    }

    private static double? Within(Invocation call, Option<double?> option, double min, double max)
    {
        Bounds.Require(option.Name, call.Get(option) ?? min, min, max);
        return call.Get(option);
    }

    private static Imperfections ImperfectionsOf(Invocation call)
    {
        var stops = call.Get(StopEvery) is not null;
        Bounds.Require(StopFor.Name, stops || call.Get(StopFor) is null, $"also give {StopEvery.Name}.");
        Bounds.Require(
            RunOutput.WithCeiling.Name,
            !stops || !call.Get(RunOutput.WithCeiling),
            $"the ceiling holds for a belt that never stops, and stops give the arms more time. Leave out {StopEvery.Name}."
        );
        return new()
        {
            LateS = Within(call, Late, 0, 60) ?? 0,
            Slower = Within(call, Slower, 0, 10) ?? 0,
            StopEveryS = Within(call, StopEvery, 0.1, 86_400) ?? 0,
            StopForS = Within(call, StopFor, 0, 3600) ?? UsualStopS,
            DropEveryS = Within(call, DropEvery, 0.1, 86_400) ?? 0,
        };
    }

    private static double PaceOf(Invocation call, LinkSettings link, Imperfections imperfections)
    {
        var pace = Within(call, Pace, 0.01, 1e6);
        if (link.Clock == LinkClock.Encoder)
        {
            return pace ?? double.PositiveInfinity;
        }

        const string Why = "with link.clock = \"wall\", the dispatcher takes the belt to run steadily in real time.";
        Bounds.Require(Pace.Name, pace is null or 1, $"{Why} Give 1.");
        Bounds.Require(StopEvery.Name, imperfections.StopEveryS == 0, $"{Why} Leave the stops out.");
        return 1;
    }
}
