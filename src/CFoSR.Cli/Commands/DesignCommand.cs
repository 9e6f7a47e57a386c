using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Design;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Studies;

namespace CFoSR.Cli.Commands;

internal sealed class DesignCommand()
    : ScenarioCommand(
        "design",
        "Find the cheapest cell that meets a target, from a catalogue of arms. Writes cell.toml, front.csv and report.html. Run it again to resume.",
        [OutputFolder.ReplayFrom, OutputFolder.ReplayLength],
        Study.Options
    )
{
    public override async Task RunAsync(Call call)
    {
        var output = OutputOf(call);
        var study = new Study(call, output);
        var file = Read(call);
        var (basis, brief) = file.ReadDesign();
        var (design, page) = await study.RunAsync(basis, expectedJobs: 0, async runner =>
        {
            var found = await DesignStudy.RunAsync(runner, basis, brief);
            var setup = found.Proposal.Cell.Setup;
            var replayed = await study.ReplayAsync(setup, setup.Scenario.ArmRules(), Replications.Fresh(1)[0], found.Proposal.Shifts[0]);
            StudyTables.WriteFront(output["front.csv"], found);
            ScenarioWriter.Write(
                output["cell.toml"],
                setup.Scenario,
                found.Proposal.MeetsTarget
                    ? "The cheapest cell found that meets the target."
                    : "No cell meets the target. This is the nearest."
            );
            return (found, output.Save(DesignPage.Of(found, replayed, output.Replay, ProvenanceOf(call, file))));
        });
        call.Print(
            () =>
                new()
                {
                    ["meets_target"] = design.Proposal.MeetsTarget,
                    ["best"] = ToJson(design.Proposal),
                    ["front"] = JsonForms.ListOf(design.Front, ToJson),
                    ["cells_tried"] = design.Tried.Count,
                },
            terminal =>
                terminal
                    .Answer(page)
                    .Table(DesignPage.Table(design))
                    .Lines($"The cell as a scenario: {output["cell.toml"]}", $"Report: {output.Report}")
        );
    }

    private static JsonObject ToJson(ConfirmedCell entry) =>
        new JsonObject
        {
            ["price"] = entry.Cell.Price,
            ["belt_speed_m_s"] = entry.Cell.Setup.Scenario.BeltSpeedMS,
            ["arms"] = JsonForms.ListOf(entry.Cell.Setup.Scenario.Arms, arm => new JsonObject
            {
                ["name"] = arm.Name,
                ["rule"] = arm.Rule.Name,
                ["zone_mm"] = new JsonArray(arm.Zone.FromMm, arm.Zone.ToMm),
            }),
            ["share_of_shifts"] = (double)entry.Hits / entry.Shifts.Count,
            ["meets_target"] = entry.MeetsTarget,
        }.WithMeans(entry.Shifts);
}
