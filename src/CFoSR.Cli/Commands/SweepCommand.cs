using CFoSR.Cli.Shell;
using CFoSR.Cli.Studies;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Reports.Studies;

namespace CFoSR.Cli.Commands;

internal sealed class SweepCommand()
    : ScenarioCommand(
        "sweep",
        "Run a grid of settings by replications. Writes results.csv, summary.csv and report.html. Run it again to resume.",
        [Vary, ReplicationCount, Objects],
        Study.Options
    )
{
    private const int MostRowsShown = 40;

    private static readonly Option<string[]> Vary = new("--vary")
    {
        HelpName = "KEY=A,B,…",
        Description =
            "A setting and its values, such as arms.heavy.count=2,3. Repeatable. It replaces the scenario's [[sweep.vary]] tables.",
    };

    private static readonly Option<string> ReplicationCount = Text("--replications", "N", "The flows that every point runs. [default: 10]");

    /// <summary>Ends the command as failed, once all else is written, if any run was given up on.</summary>
    public static void ThrowIfAnyFailed(IEnumerable<SweepRow> rows)
    {
        if (rows.SelectMany(row => row.Results).Where(result => result.Error is not null).ToList() is [var first, ..] failures)
        {
            throw new StudyException(
                $"{failures.Count} run(s) kept failing and have no measures in results.csv. The first: {first.Error}. Run the command again to retry them."
            );
        }
    }

    public override async Task RunAsync(Call call)
    {
        var output = OutputOf(call);
        var study = new Study(call, output);
        var file = Read(call, (ReplicationCount, "sweep.replications"));
        var plan = file.ReadSweep(call.Get(Vary) ?? []);
        var (rows, page) = await study.RunAsync(file.Subject, SweepStudy.ExpectedJobs(plan), async runner =>
        {
            var done = await SweepStudy.RunAsync(runner, plan);
            StudyTables.WriteSweep(output.Path, plan, done);
            return (done, output.Save(SweepPage.Of(plan, done, ProvenanceOf(call, file))));
        });
        call.Print(
            () => ToJson(plan, rows),
            terminal =>
                terminal
                    .Answer(page)
                    .Table(SweepPage.Table(plan, rows.Take(MostRowsShown)))
                    .Lines(
                        $"{(rows.Length > MostRowsShown ? $"These are the first {MostRowsShown} points. " : "")}All results: {output["results.csv"]} and summary.csv",
                        $"Report: {output.Report}"
                    )
        );
        ThrowIfAnyFailed(rows);
    }

    private static JsonObject ToJson(SweepPlan plan, SweepRow[] rows) =>
        new()
        {
            ["settings"] = JsonForms.ListOf(plan.Settings, setting => setting),
            ["replications"] = plan.Replications,
            ["failed"] = rows.Sum(row => row.Results.Count - row.Runs.Count()),
            ["points"] = JsonForms.ListOf(rows, row =>
                Measure.All.Aggregate(
                    new JsonObject { ["values"] = JsonForms.ListOf(row.Point.Values, value => value) },
                    (json, measure) => json.With(measure.Name, JsonForms.Of(row.Estimate(measure)))
                )
            ),
        };
}
