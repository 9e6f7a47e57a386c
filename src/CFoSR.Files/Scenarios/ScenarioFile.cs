using CFoSR.Core.Capacity;
using CFoSR.Core.Design;
using CFoSR.Core.Flow;
using CFoSR.Core.Live;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Sensitivity;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Core.Tracking;
using CFoSR.Files.Detections;
using CFoSR.Files.Inputs;
using CFoSR.Files.Tables;
using CFoSR.Files.Text;

namespace CFoSR.Files.Scenarios;

/// <summary>A scenario file with the tables that it names. Every error says where its cause was written.</summary>
internal sealed class ScenarioFile
{
    private const int MostBytes = 4_000_000;
    private const int MostPoints = 200_000;
    private const int FewObjects = 5;

    private readonly string path;
    private readonly ScenarioOptions options;
    private readonly ReadingNotes notes;
    private readonly TomlTable document;
    private readonly Dictionary<string, TomlNode> overrides = [];

    // A sweep reads the scenario once for each point, and its tables once in all.
    private readonly Dictionary<object, object> tables = [];
    private readonly Reading basis;

    public ScenarioFile(string path, ScenarioOptions options, ReadingNotes notes)
    {
        this.path = path;
        this.options = options;
        this.notes = notes;
        var file = new TextFile(path, null, notes, mostLines: 1_000_000, MostBytes);
        using (var reader = file.DamagedLine is null ? file.Open() : throw file.NotText())
        {
            Text = reader.ReadToEnd().ReplaceLineEndings("\n").TrimEnd('\u001A');
        }

        document = TomlNode.ParseDocument(Text.Replace('\u00A0', ' '), path);
        foreach (var (index, (key, value, origin)) in options.Overrides.Index())
        {
            overrides[key] = TomlNode.ParseValue(value, origin, index + 1);
        }

        basis = Read(overrides);
        foreach (var (origin, finding) in basis.Keys.Findings.Distinct())
        {
            notes.Tell(origin, $"{finding}");
        }
    }

    public string Text { get; }

    public SearchSettings Search => basis.Search;

    /// <summary>Null where the scenario has no such table.</summary>
    public Economics? Economics => basis.Economics;

    /// <summary>What a study of this file is about, before a sweep varies anything. It is not checked, so it is not for running.</summary>
    public Setup Subject => new(basis.Scenario, null, options.Seed);

    /// <summary>Every key that this scenario could have.</summary>
    public IEnumerable<string> KnownKeys => basis.Keys.KnownKeys;

    private bool IsLogGiven => options.ObjectsPaths.Count > 0;

    /// <summary>The flow and the belt, for a command that needs no arms.</summary>
    public Setup ReadFlow()
    {
        basis.Keys.Check(() => Validation.CheckSettings(basis.Scenario));
        return Subject;
    }

    /// <summary>The cell with its objects. What could not be built or fed is warned of.</summary>
    public Setup ReadSetup()
    {
        var setup = SetupOf(basis);
        Warn(Plausibility.Warnings(setup));
        return setup;
    }

    /// <summary>For a study that sets the feed itself, so that the scenario's own need not fit the belt.</summary>
    public (Setup Setup, CapacitySettings Settings) ReadCapacity(IReadOnlyList<Goal> target)
    {
        var setup = SetupOf(basis);
        Warn(Plausibility.OfHardware(setup));
        Check(() => CapacityStudy.Check(setup, target, basis.Capacity));
        return (setup, basis.Capacity);
    }

    /// <summary>The belt and the arms, for a command whose objects come from elsewhere.</summary>
    public Setup ReadCell()
    {
        Check(() => Validation.Check(basis.Scenario));
        Warn(Plausibility.OfHardware(Subject));
        return Subject;
    }

    public LinkSettings ReadLink()
    {
        Check(() => basis.Link.Check(basis.Scenario));
        return basis.Link;
    }

    /// <summary>Follows the objects in a camera's detections, on this scenario's belt.</summary>
    public TrackedLog ReadDetections(string detections)
    {
        var scenario = ReadFlow().Scenario;
        var recording = Check(() => DetectionReader.Track(detections, basis.Camera, basis.Labels, options.Tables, notes));
        return new(recording, scenario, basis.Camera, detections, notes);
    }

    /// <summary>Runs a further check, and places its error in the file.</summary>
    public T Check<T>(Func<T> check) => basis.Keys.Check(check);

    public void Check(Action check) => basis.Keys.Check(check);

    public DesignQuestion ReadDesign()
    {
        var brief = basis.Design ?? throw new InputException($"{path}: there is no [design] table. `cfosr init design` writes an example.");
        var setup = new Setup(ReadFlow().Scenario, ObjectsOf(basis), options.Seed);
        var question = Check(() => DesignQuestion.Of(setup, brief)) with { Economics = Economics };
        Warn(question.Warnings());
        return question;
    }

    /// <param name="by">The share by which each setting is moved.</param>
    public SensitivityPlan ReadSensitivity(double by)
    {
        var setup = ReadSetup();
        Check(() => Setting.CheckRanges(basis.Sweep.Settings));
        return new SensitivityKeys(setup, KnownKeys.ToHashSet(), SetupWith).Plan(by, Search, basis.Sweep.Settings.Replications);

        Setup SetupWith(string key, string value)
        {
            var moved = TomlNode.ParseValue(value, "sensitivity", options.Overrides.Count + 1);
            return SetupOf(Read(new(overrides) { [key] = moved }, basis));
        }
    }

    /// <summary>Writes a cell that was found from this scenario, with what it needs to read the same log.</summary>
    public void WriteCell(string to, Scenario cell, string comment)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(to))!;
        var log = !IsLogGiven && basis.ObjectsFile is { } named ? Path.GetRelativePath(folder, named) : null;
        var advice = IsLogGiven ? " It was found on a log, so give that with --objects again." : "";
        ScenarioWriter.Write(to, cell, comment + advice, log?.Replace('\\', '/'), basis.Labels.Mapped);
    }

    /// <param name="varied">As typed, <c>KEY=A,B</c>. If there are any, they replace the file's grid.</param>
    public SweepPlan ReadSweep(IReadOnlyList<string> varied)
    {
        IReadOnlyList<Variation> variations = varied.Count > 0 ? [.. varied.Select(StudyKeys.ParseVariation)] : basis.Sweep.Variations;
        var replications = basis.Sweep.Settings.Replications;
        var search = basis.Sweep.Settings.Search;
        var settings = variations.SelectMany(variation => variation.Settings).ToList();
        var size = variations.Aggregate(1.0, (product, variation) => product * variation.Steps.Count);
        Check(() =>
        {
            Setting.CheckRanges(basis.Sweep.Settings);
            Bounds.Require(
                "sweep",
                size <= MostPoints && size * replications <= Bounds.Jobs,
                $"{size:N0} points by {replications:N0} replications are past the limits of {MostPoints:N0} points and {Bounds.Jobs:N0} runs. Split the sweep."
            );
        });
        settings.ForEach(key => CheckVaried(key, settings, varied.Count > 0 ? "--vary" : path, search));
        var grid = variations.Aggregate<Variation, IEnumerable<TomlNode[]>>(
            [
                [],
            ],
            (heads, variation) => heads.SelectMany(head => variation.Steps.Select(TomlNode[] (step) => [.. head, .. step]))
        );
        var plan = new SweepPlan(
            [.. variations.Select(variation => new SweepAxis([.. variation.Settings.Select(KeyNames.Of)], variation.Steps.Count))],
            [.. grid.Select(PointAt)],
            replications,
            search
        );
        SweepStudy.Check(plan);
        Warn(plan.Warnings());
        return plan;

        SweepPoint PointAt(TomlNode[] values)
        {
            var all = new Dictionary<string, TomlNode>(overrides);
            foreach (var (index, value) in values.Index())
            {
                all[settings[index]] = value with { Precedence = options.Overrides.Count + index + 1 };
            }

            var point = Read(all, basis);
            try
            {
                return new([.. values.Select(value => value.ToString())], SetupOf(point), point.Search);
            }
            catch (InputException error) when (values.Length > 0)
            {
                throw new InputException(
                    $"{error.Message} (At the sweep's point {string.Join(", ", settings.Zip(values, (key, value) => $"{key} = {value}"))}.)"
                );
            }
        }
    }

    private void CheckVaried(string key, List<string> all, string origin, SweepSearch search)
    {
        var cause = key switch
        {
            _ when CannotVary(key) => "a sweep can vary only the cell, its objects and its search.",
            _ when all.Count(other => other == key) > 1 => "it is varied twice. List all its values in one place.",
            _ when overrides.TryGetValue(key, out var set) => $"it is varied, and also fixed by {set.Origin}. Drop one of the two.",
            "objects.file" when IsLogGiven => "it is varied, and also fixed by --objects. Drop one of the two.",
            _ => null,
        };
        if (cause is not null)
        {
            throw new InputException($"{origin}: {key}: {cause}");
        }

        if ((IsLogGiven || basis.ObjectsFile is not null) && key.StartsWith("flow.", StringComparison.Ordinal))
        {
            notes.Warn(path, $"the sweep varies {key}, but a log of objects takes the flow's place.");
        }

        if (search == SweepSearch.None && key.StartsWith("search.", StringComparison.Ordinal))
        {
            notes.Warn(path, $"the sweep varies {key} but does not search, so that changes nothing. Set sweep.search to \"per-point\".");
        }
    }

    private Setup SetupOf(Reading reading)
    {
        var scenario = reading.Scenario;
        reading.Keys.Check(() =>
        {
            Validation.Check(scenario);
            reading.Search.Check();
        });
        foreach (var arm in Validation.ArmsThatReachNothing(scenario))
        {
            notes.Warn(
                path,
                $"the arm {arm.Name} can never grip an object before it leaves the zone. Check the units of its zone_mm and grip_s, and of vision.latency_s."
            );
        }

        var setup = new Setup(scenario, ObjectsOf(reading), options.Seed);
        reading.Keys.Check(() => Goal.Check("search.objective", Measure.For(reading.Search.Objective), setup));
        return setup;
    }

    // Null where the objects come from the flow.
    private PackedObjects? ObjectsOf(Reading reading)
    {
        var scenario = reading.Scenario;
        var flow = scenario.Flow;
        if (IsLogGiven || reading.ObjectsFile is not null)
        {
            var log = IsLogGiven ? options.ObjectsPaths : [reading.ObjectsFile!];
            var pieces = (flow.GangueDensityKgM3, flow.CoalDensityKgM3, flow.SortingSizeMm, scenario.FalseAlarmShare);
            return Once(
                (log[0], scenario.BeltWidthMm, scenario.Limits, pieces),
                () => new PackedObjects(ObjectsReader.Read(log, scenario, reading.Labels, reading.Tables, notes, options.Seed))
            );
        }

        var expected = FlowGenerator.ExpectedObjects(flow);
        reading.Keys.Check(() =>
            Bounds.Require("flow", expected > 0, $"this flow holds no objects. Raise its gangue share or its sundry share.")
        );
        if (expected < FewObjects)
        {
            notes.Warn(
                path,
                $"a run holds under {FewObjects} objects on average. One that holds none loses nothing, and so scores as perfect."
            );
        }

        return null;
    }

    private void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            notes.Warn(path, $"{warning}");
        }
    }

    // The parts that no sweep can vary are taken from an earlier reading, if there is one.
    private Reading Read(Dictionary<string, TomlNode> settings, Reading? earlier = null)
    {
        var keys = new KeyLedger(path, earlier is null ? settings : settings.Where(entry => !CannotVary(entry.Key)).ToDictionary());
        var root = new Section(keys, document, "", path);
        var scenario = CellKeys.Read(root);
        var flowKeys = root.Table("flow");
        var flow = scenario.Flow;
        var scaleLog = Beside(flowKeys.Text("scale_log"));
        var sieve = Beside(flowKeys.Text("sieve"));
        var objectsFile = Beside(root.Table("objects").Text("file"));
        bool[] isRead = [scaleLog is not null, sieve is not null, IsLogGiven || objectsFile is not null];
        root.Asked.AddRange(["sweep", "design", "kinds"]);
        var reading = new Reading(
            keys,
            scenario,
            StudyKeys.ReadSearch(root),
            root.ReadFromRoot(new CapacitySettings()),
            CellKeys.ReadCamera(root.Table("camera")),
            root.Table("link").ReadChecked(new LinkSettings()),
            root.Table("economics").Keys.Any() ? root.Table("economics").ReadHere(new Economics()) : null,
            objectsFile,
            options.Tables with
            {
                IsOneOfSeveral = isRead.Count(table => table) > 1,
            },
            earlier?.Labels ?? ReadLabels(root.Table("kinds")),
            earlier?.Sweep ?? StudyKeys.ReadSweep(root.Table("sweep")),
            earlier is null ? StudyKeys.ReadDesign(root, scenario) : earlier.Design
        );
        keys.CheckKeys();
        if (reading.Economics is { } economics)
        {
            keys.Check(() => Setting.CheckRanges(economics));
        }

        if (scaleLog is not null)
        {
            var (readings, durationS) = Once(("scale", scaleLog), () => ScaleLogReader.Read(scaleLog, reading.Tables, notes));
            flow = flow with { ScaleLog = readings, DurationS = Math.Min(durationS, flowKeys.Number("duration_s") ?? durationS) };
            if (flowKeys.Number("duration_s") is { } wanted && wanted != durationS)
            {
                notes.Warn(
                    scaleLog,
                    $"the log lasts {durationS:N0} s and flow.duration_s is {wanted:N0}, so the flow lasts {flow.DurationS:N0} s. Leave duration_s out to use the whole log."
                );
            }
        }

        if (sieve is not null)
        {
            flow = flow with { Sieve = Once(("sieve", sieve), () => SieveReader.Read(sieve, reading.Tables, notes)) };
        }

        var plansForGangue = reading.Search.Objective == Objective.GangueRemoved;
        return reading with { Scenario = scenario with { Flow = flow, PlansForGangue = plansForGangue } };
    }

    private static bool CannotVary(string key) =>
        key.Split('.')[0] is "sweep" or "design" or "capacity" or "kinds" or "camera" or "link" or "economics";

    private static KindLabels ReadLabels(Section kinds)
    {
        var labels = new KindLabels();
        foreach (var label in kinds.Keys.Where(label => !labels.TryMap(label, kinds.Text(label)!)))
        {
            throw kinds.Fault(
                label,
                kinds.Node(label),
                $"{Spelling.Quote(kinds.Text(label)!)} is not a kind. Give gangue, bag, wire, wood or coal."
            );
        }

        return labels;
    }

    private string? Beside(string? relativePath) =>
        relativePath is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", relativePath.Replace('\\', '/'));

    private T Once<T>(object key, Func<T> read)
        where T : notnull => (T)(tables.TryGetValue(key, out var known) ? known : tables[key] = read());

    private sealed record Reading(
        KeyLedger Keys,
        Scenario Scenario,
        SearchSettings Search,
        CapacitySettings Capacity,
        CameraSettings Camera,
        LinkSettings Link,
        Economics? Economics,
        string? ObjectsFile,
        TableOptions Tables,
        KindLabels Labels,
        SweepKeys Sweep,
        DesignBrief? Design
    );
}
