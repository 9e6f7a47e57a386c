using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;

namespace CFoSR.Files;

/// <summary>A scenario file with its tables, on which candidates are run as the tool runs them. It serves one thread at a time.</summary>
public sealed class Experiment
{
    private readonly string path;
    private readonly ScenarioOptions options;
    private readonly ReadingNotes notes = new();
    private readonly ScenarioFile file;
    private readonly Setup setup;

    private Experiment(string path, ScenarioOptions options, string? text)
    {
        this.path = path;
        this.options = options;
        file = new(path, options, notes, text);
        setup = file.ReadSetup();
    }

    /// <summary>The cell, with all that the file says of it. <see cref="Simulator"/> takes it, to run a rule that is written in C#.</summary>
    public Scenario Scenario => setup.Scenario;

    /// <summary>The log's objects in order of arrival, or null where the scenario's flow supplies them.</summary>
    public IReadOnlyList<BeltObject>? Objects => setup.Objects is { } log ? new ObjectsWithCoal(log.List, Scenario.FalseAlarmShare) : null;

    /// <summary>What was read, assumed or doubted, as the tool would print it.</summary>
    public IReadOnlyList<string> Notes => notes.All;

    /// <summary>Reads a scenario.</summary>
    /// <param name="scenario">The path of its file.</param>
    /// <param name="objects">The path of a log to run on, as <c>--objects</c> gives it.</param>
    /// <param name="seed">The root of all chance.</param>
    /// <exception cref="InputException">A file is missing or not valid.</exception>
    public static Experiment Load(string scenario, string? objects = null, long seed = 1) =>
        new(scenario, new() { ObjectsPaths = objects is null ? [] : [objects], Seed = seed }, text: null);

    /// <summary>Returns this experiment with further settings, each written <c>KEY=VALUE</c> as after <c>--set</c>.</summary>
    /// <exception cref="InputException">A setting is not valid.</exception>
    public Experiment With(params IEnumerable<string> settings) =>
        new(path, options with { Overrides = [.. options.Overrides, .. settings.Select(text => Override.Parse(text, text))] }, file.Text);

    /// <summary>Runs each candidate on all this machine's cores. They all meet the same replications, which are those of a sweep.</summary>
    /// <param name="candidates">Each is a list of settings, written <c>KEY=VALUE</c> as after <c>--set</c>.</param>
    /// <param name="replications">The runs of each.</param>
    /// <param name="cancellation">Ends the batch early, by throwing.</param>
    /// <exception cref="InputException">A candidate is not valid. The message gives its number, from 0, and nothing was run.</exception>
    public IReadOnlyList<Evaluation> Evaluate(
        IEnumerable<IEnumerable<string>> candidates,
        int replications = 10,
        CancellationToken cancellation = default
    )
    {
        var variants = candidates.Index().Select(candidate => file.ReadCandidate(candidate.Index, candidate.Item)).ToList();
        Batch.Check(variants.Count, replications);
        var runner = new LocalRunner(Environment.ProcessorCount, cancellation);
        var trials = Task.Run(() => Batch.RunAsync(runner, variants, Workload.First(replications)), cancellation).GetAwaiter().GetResult();
        return Array.ConvertAll(trials, trial => new Evaluation(trial));
    }
}

/// <summary>One candidate's results.</summary>
public sealed class Evaluation
{
    private readonly Trial trial;

    internal Evaluation(Trial trial) => this.trial = trial;

    /// <summary>The measures of replications 1, 2 and so on.</summary>
    public IReadOnlyList<Measures> Runs => trial.Runs;

    /// <summary>Whether the belt can carry the feed. If it cannot, the figures are on paper only.</summary>
    public bool FitsBelt => Plausibility.FitsBelt(trial.Setup);

    /// <summary>Returns a measure's mean and its 95 % interval, as <c>summary.csv</c> gives them. What is not known is NaN.</summary>
    /// <param name="measure">Its name in result files, such as <c>gangue_removed</c>.</param>
    /// <exception cref="InputException">There is no such measure.</exception>
    public (double Mean, double Low, double High) Estimate(string measure)
    {
        var known = Measure.All.FirstOrDefault(declared => declared.Name == measure)
            ?? throw new InputException(
                $"unknown measure {Spelling.Quote(measure)}. The nearest is '{Spelling.Nearest(measure, Measure.All.Select(declared => declared.Name))}'."
            );
        var estimate = trial.Estimate(known).ForFiles;
        return (estimate.Mean, estimate.Interval?.Low ?? double.NaN, estimate.Interval?.High ?? double.NaN);
    }
}
