using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;
using CFoSR.Reports.Runs;

namespace CFoSR.Cli.Shell;

/// <summary>What the commands that give one run print of it.</summary>
internal static class RunOutput
{
    public static readonly Option<bool> WithCeiling = new("--ceiling")
    {
        Description = "Also find the most that any scheduler could pick in this run, and what would save the rest.",
    };

    public static void Show(Terminal terminal, RunResult run, Page page, string[] files, TextTable? arms = null)
    {
        terminal.Answer(page).Table(arms ?? RunPage.Arms(run));
        if (run.Measures.Lost > 0)
        {
            terminal.Table(RunPage.Causes(run));
        }

        terminal.Lines(files);
    }

    public static JsonObject ToJson(RunResult run, Trial? further, LossSplit? losses, Page page)
    {
        var causes = run.ObjectOutcomes.Ranked().Select(loss => KeyValuePair.Create(Names.Of(loss.Cause), (JsonNode?)loss.Lost.Objects));
        var expected = further is { Runs.Count: > 0 }
            ? new JsonObject { ["runs"] = further.Runs.Count }
                .WithEstimates(Goal.Measures, further.Share)
                .WithMoney(further.Money)
            : null;
        return new JsonObject()
            .WithMeans([run.Measures])
            .With("arms", JsonForms.ListOf(run.Measures.Arms.Index(), ArmToJson))
            .With("control", Names.Of(run.HasAllocator ? Control.Central : Control.Local))
            .With("causes", new JsonObject(causes))
            .With("expected", expected)
            .With("ceiling", losses?.Ceiling)
            .With("losses", JsonForms.Of(losses))
            .With("by_size", JsonForms.ListOf(RockBySize.Of(run), JsonForms.Of))
            .WithMoney(Money.Of(run.Cell.Scenario, [run.Measures]))
            .WithCautions(page);

        JsonObject ArmToJson((int Index, ArmMeasures Item) arm) =>
            new()
            {
                ["name"] = run.Cell.Arms[arm.Index].Spec.Name,
                ["rule"] = run.ArmRules[arm.Index].Name,
                ["picks"] = arm.Item.Picks,
                ["rur"] = arm.Item.Rur,
                ["picks_per_min"] = JsonForms.Number(run.Measures.PicksPerMin(arm.Index)),
                ["waiting_share"] = run.TimeSharesOf(arm.Index)[(int)Activity.Waiting],
                ["wasted_share"] = run.TimeSharesOf(arm.Index)[(int)Activity.Wasting],
            };
    }
}
