using CFoSR.Cli.Shell;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Reports.Paper;

namespace CFoSR.Cli.Studies;

/// <summary>The sweeps of the paper's experiments on each fitted cell. The command's own settings are laid over the fit's.</summary>
internal sealed class FittedPlans
{
    private readonly FittedCell[] cells = FittedCell.Parse(Examples.Read($"paper/{FittedCell.FileName}"));
    private readonly List<List<(int Number, SweepPlan Plan)>> fits = [];
    private readonly List<SweepPlan> trials = [];

    public FittedPlans(PaperScenarios scenarios, List<int> numbers, ScenarioOptions options)
    {
        try
        {
            // The platform tests nothing, so only the first fit runs it.
            fits.AddRange(
                cells.Select(
                    (cell, fit) =>
                        numbers
                            .Where(number => fit == 0 || number != 5)
                            .Select(number => (number, Read(cell, number).ReadSweep([])))
                            .ToList()
                )
            );
            trials.AddRange(
                numbers.Contains(4) ? HeadlineTrials.Settings.Select(trial => Read(cells[0], 4, trial[1..]).ReadSweep([trial[0]])) : []
            );
            numbers.ForEach(number => scenarios.Prepare(number, OptionsOf(cells[0], number, []), isFitted: true));
        }
        catch (InputException error)
        {
            fits.Clear();
            trials.Clear();
            Cautions = [$"The fitted cell was not run, as these settings cannot go with its own: {error.Message}"];
        }

        ScenarioFile Read(FittedCell cell, int number, params string[] last) => scenarios.Read(number, OptionsOf(cell, number, last));

        ScenarioOptions OptionsOf(FittedCell cell, int number, string[] last) =>
            options with { Overrides = [.. cell.SettingsFor(number).Select(Own), .. options.Overrides, .. last.Select(Own)] };

        static Override Own(string setting) => Override.Parse(setting, "the fit");
    }

    public IReadOnlyList<string> Cautions { get; } = [];

    public double ExpectedJobs =>
        fits.SelectMany(fit => fit).Select(experiment => experiment.Plan).Concat(trials).Sum(SweepStudy.ExpectedJobs);

    public async Task<Reproduction> RunAsync(IJobRunner runner, CellResults assumed)
    {
        var results = new List<CellResults>();
        foreach (var fit in fits)
        {
            var experiments = await Task.WhenAll(fit.Select(async entry => new Experiment(entry.Number, await RowsAsync(entry.Plan))));
            results.Add(new(experiments, [.. experiments.SelectMany(Claims.OfFitted)]));
        }

        var rows = await Task.WhenAll(trials.Select(async plan => (await RowsAsync(plan))[0]));
        return new(
            assumed,
            results,
            cells,
            rows is [var byCapacity, var spt, var forPicks, var gacrs, var gaw] ? new(byCapacity, spt, forPicks, gacrs, gaw) : null
        );

        async Task<List<SweepRow>> RowsAsync(SweepPlan plan)
        {
            var found = await SweepStudy.RunAsync(runner, plan);
            found.ForEach(row => row.Trial.Results.ToList().ForEach(result => result.OrThrow()));
            return found;
        }
    }
}
