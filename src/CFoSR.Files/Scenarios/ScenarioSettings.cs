using CFoSR.Core.Capacity;
using CFoSR.Core.Design;
using CFoSR.Core.Live;
using CFoSR.Core.Search;
using CFoSR.Core.Studies;
using CFoSR.Core.Tracking;
using CFoSR.Core.Tuning;
using CFoSR.Files.Inputs;

namespace CFoSR.Files.Scenarios;

/// <summary>All that a scenario says, apart from the grid of its sweep. The reader makes one, and the writer takes one.</summary>
/// <param name="Cell">The cell and its flow.</param>
internal sealed record ScenarioSettings(Scenario Cell)
{
    public SearchSettings Search { get; init; } = new();

    public IReadOnlyList<Formula> Formulas { get; init; } = [];

    /// <summary>The log to run on, as a path from the working folder.</summary>
    [Setting("objects.file", "Log")]
    public string? ObjectsFile { get; init; }

    public SharedSettings Shared { get; init; } = new();
}

/// <summary>The tables that all the points of a sweep share, and that it therefore cannot vary.</summary>
internal sealed record SharedSettings
{
    private static readonly HashSet<string> Tables =
    [
        .. Setting.AllOf(typeof(SharedSettings)).Select(setting => TableOf(setting.Declared.Key)),
    ];

    public SweepSettings Sweep { get; init; } = new();

    public TuneSettings Tune { get; init; } = new();

    public CapacitySettings Capacity { get; init; } = new();

    public CameraSettings Camera { get; init; } = new();

    public LinkSettings Link { get; init; } = new();



    /// <summary>This is null where the scenario has no such table.</summary>
    public DesignBrief? Design { get; init; }

    /// <summary>This is a table whose keys are the user's own labels.</summary>
    [Setting("kinds", "Labels of the kinds")]
    public KindLabels Labels { get; init; } = new();

    public static bool Holds(string key) => Tables.Contains(TableOf(key));

    private static string TableOf(string key) => key.Split('.')[0];
}
