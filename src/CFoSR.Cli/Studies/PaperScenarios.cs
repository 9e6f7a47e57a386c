using System.Text;
using CFoSR.Cli.Shell;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;
using CFoSR.Files.Scenarios;

namespace CFoSR.Cli.Studies;

/// <summary>The paper's scenarios as files in a study's folder. Each says what was run, and none that a user has changed is replaced.</summary>
internal sealed class PaperScenarios
{
    // The scenarios that release aff0118 wrote lack this, and are still ours to replace.
    private const string ObjectiveTable = "[search]\nobjective = \"fitness\"\n\n";
    private const string ChecksumLine = "\n# This checksum tells cfosr reproduce that the file is unchanged, and may be replaced: ";

    private readonly string folder;

    /// <summary>Writes the built-in files that are missing.</summary>
    public PaperScenarios(string folder)
    {
        this.folder = folder;
        foreach (var name in Examples.OfPaper.Where(name => Path.GetExtension(name) != ".json"))
        {
            var path = Path.Combine(folder, Path.GetFileName(name));
            var text = Examples.Read(name);
            var found = File.Exists(path) ? File.ReadAllText(path) : null;
            if (found is null || (found != text && found == text.Replace(ObjectiveTable, "", StringComparison.Ordinal)))
            {
                AtomicFile.WriteText(path, text);
            }
            else if (found != text && !IsOurs(found))
            {
                throw new InputException(
                    $"{path} differs from the built-in one, and was left as it is. Move it away; `cfosr sweep` runs a changed scenario."
                );
            }
        }
    }

    public ScenarioFile Read(int experiment, ScenarioOptions options) =>
        new(PathOf(experiment, isFitted: false), options, new(), BuiltIn(experiment));

    /// <summary>Reads an experiment under these options, and writes its file with their overrides.</summary>
    public (ScenarioFile File, SweepPlan Plan) Prepare(int experiment, ScenarioOptions options, bool isFitted = false)
    {
        var path = PathOf(experiment, isFitted);
        var builtIn = BuiltIn(experiment);
        var file = Read(experiment, options);
        var plan = file.ReadSweep([]);
        if (!isFitted || !File.Exists(path) || IsOurs(File.ReadAllText(path)))
        {
            AtomicFile.WriteText(path, options.Overrides.Count == 0 ? builtIn : WithChecksum(WithOverrides(builtIn, path, options, plan)));
        }

        return (file, plan);
    }

    private static string BuiltIn(int experiment) => Examples.Read($"paper/experiment-{experiment}.toml");

    private static bool IsOurs(string text) => text == WithChecksum(text.Split(ChecksumLine)[0]);

    private static string WithOverrides(string builtIn, string path, ScenarioOptions options, SweepPlan plan)
    {
        var words = options.Overrides.SelectMany(set =>
            new[] { ScenarioCommand.Set.Name, $"{set.Key}={set.Value}".ReplaceLineEndings(" ") }
        );
        var folded = OverridesAsText.Fold(builtIn, path, options.Overrides);
        return SaysTheSame(folded, path, options.Seed, plan)
            ? $"# The values are those of: {Invocation.CommandLine(["reproduce", .. words])}\n{folded}"
            : $"# A file cannot hold these overrides, so give them again: {Invocation.CommandLine(["sweep", Path.GetFileName(path), .. words])}\n{builtIn}";
    }

    private static bool SaysTheSame(string text, string path, long seed, SweepPlan plan)
    {
        try
        {
            return RunsOf(new ScenarioFile(path, new() { Seed = seed }, new(), text).ReadSweep([])).SequenceEqual(RunsOf(plan));
        }
        catch (InputException)
        {
            return false;
        }

        static IEnumerable<(UInt128, string)> RunsOf(SweepPlan plan) =>
            plan.Points.Select(point => (point.Setup.Digest, Rules.KeyOf(point.Setup.Scenario.ArmRules())));
    }

    private static string WithChecksum(string text) => $"{text}{ChecksumLine}{Digests.Of(Encoding.UTF8.GetBytes(text)):x32}\n";

    private string PathOf(int experiment, bool isFitted) =>
        Path.Combine(folder, $"{(isFitted ? "fitted" : "experiment")}-{experiment}.toml");
}
