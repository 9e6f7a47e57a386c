using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Reports.Studies;

namespace CFoSR.Cli.Commands;

internal sealed class OptimizeCommand()
    : ScenarioCommand(
        "optimize",
        "Find the best rule for each arm, and test whether it really beats the usual ones. Run it again to resume.",
        [Objects, Method, ObjectiveName, Genes, ReplicationCount, Holdout, NoBaselines, OutputFolder.ReplayFrom, OutputFolder.ReplayLength],
        Study.Options
    )
{
    private static readonly Option<string> Method = Text(
        "--method",
        "gacrs|gaw|exhaustive",
        "The genetic search, the paper's baseline, or every combination. [default: gacrs]"
    );
    private static readonly Option<string> ObjectiveName = Text(
        "--objective",
        "fitness|yield",
        "What to maximise. The paper's fitness also rewards busy arms; yield is clean coal alone. [default: fitness]"
    );
    private static readonly Option<string> Genes = Text(
        "--genes",
        "A,B,…",
        $"The rules to choose among, from {Rules.Listing}. [default: fifo,bf,spt]"
    );
    private static readonly Option<string> ReplicationCount = Text(
        "--replications",
        "N",
        "The flows that every candidate is scored on. [default: 5, or 1 with --objects]"
    );
    private static readonly Option<string> Holdout = Text(
        "--holdout",
        "SHARE",
        "Keep this share at the end of the log from the search, and compare on it alone."
    );
    private static readonly Option<bool> NoBaselines = new("--no-baselines") { Description = "The search alone, without the comparison." };

    public override async Task RunAsync(Call call)
    {
        var output = OutputOf(call);
        var study = new Study(call, output);
        var file = Read(
            call,
            (Method, "search.method"),
            (ObjectiveName, "search.objective"),
            (Genes, "search.genes"),
            (ReplicationCount, "search.replications"),
            (Holdout, "search.holdout_share")
        );
        var setup = file.ReadSetup();
        var settings = file.Search;
        var withBaselines = !call.Get(NoBaselines);
        Bounds.Require(
            Holdout.Name,
            call.Get(Holdout) is null || setup.Objects is not null,
            $"it splits a log, so it needs --objects. Generated flows are always compared on fresh ones."
        );
        file.Check(() => Optimization.Check(setup, settings));
        var (result, page) = await study.RunAsync(setup, Optimization.ExpectedJobs(setup, settings, withBaselines), async runner =>
        {
            var found = await Optimization.RunAsync(runner, setup, settings, withBaselines);
            var replayed = await study.ReplayAsync(found.Searched, found.Search.Rules, 1, found.Search.Runs[0]);
            ResultTables.WriteOutcomes(output["outcomes.csv"], replayed);
            var winner = found.Comparison?.Winner ?? new("winner", found.Search.Rules, found.Search.Runs, found.Search.Runs);
            StudyTables.WriteComparison(output["comparison.csv"], winner, found.Comparison?.Baselines ?? []);
            return (found, output.Save(SearchPage.Of(found, replayed, output.Replay, ProvenanceOf(call, file))));
        });
        call.Print(
            () => ToJson(result),
            terminal =>
            {
                var runs = result.Search.Runs;
                terminal
                    .Answer(page)
                    .Lines(
                        "",
                        Invariant(
                            $"Best of {result.Search.Evaluations:N0} scored: {Rules.Join(result.Search.Rules, ", ")}, with fitness {Measure.Fitness.MeanOf(runs):0.000000} and yield {Measure.Yield.MeanOf(runs):0.000000} on what the search saw."
                        )
                    );
                (result.Comparison is { } comparison ? terminal.Table(SearchPage.Table(comparison, settings.Objective)) : terminal).Lines(
                    $"Report: {output.Report}"
                );
            }
        );
    }

    private static JsonObject ToJson(Optimization result) =>
        new()
        {
            ["best"] = new JsonObject { ["rules"] = JsonForms.Of(result.Search.Rules) }.WithMeans(result.Search.Runs),
            ["evaluations"] = result.Search.Evaluations,
            ["history"] = JsonForms.ListOf(result.Search.History, score => score),
            ["method"] = Names.Of(result.Settings.Method),
            ["objective"] = Names.Of(result.Settings.Objective),
            ["comparison"] = result.Comparison is not { } comparison
                ? null
                : new JsonObject
                {
                    ["on"] = comparison.OnLog ? "log-blocks" : "fresh-flows",
                    ["samples"] = comparison.Winner.Samples.Count,
                    ["seen_by_search"] = comparison.SeenBySearch,
                    ["winner"] = new JsonObject().WithMeans(comparison.Winner.Runs),
                    ["baselines"] = JsonForms.ListOf(comparison.Baselines, rival =>
                        new JsonObject { ["name"] = rival.Name, ["rules"] = JsonForms.Of(rival.Rules) }
                            .WithMeans(rival.Runs)
                            .With("fitness_lead", JsonForms.Of(comparison.Winner.LeadOver(rival, Measure.Fitness)))
                            .With("yield_lead", JsonForms.Of(comparison.Winner.LeadOver(rival, Measure.Yield)))
                            .With("verdict", Names.Of(comparison.VerdictOn(rival, result.Settings.Objective)))
                    ),
                },
            ["findings"] = JsonForms.ListOf(SearchPage.Findings(result), finding => finding),
        };
}
