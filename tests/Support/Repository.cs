using CFoSR.Core.Experiments;
using CFoSR.Files.Scenarios;

namespace CFoSR.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string At(string path) => Path.Combine(Root, path);

    public static string Case(string name) => At($"tests/cases/{name}");

    public static string Instance(string name) => At($"examples/benchmark/{name}.toml");

    public static Setup Load(string scenario, string? objects = null, params string[] settings) =>
        new ScenarioFile(scenario, new() { ObjectsPaths = objects is null ? [] : [objects], Overrides = Overrides(settings) }, new()).ReadSetup();

    public static Override[] Overrides(string[] settings) =>
        [.. settings.Select(setting => setting.Split('=', 2)).Select(parts => new Override(parts[0], parts[1], "--set"))];

    public static Setup LoadCase(string name) => Load(Case($"{name}.toml"), Case($"{name}.csv"));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "CFoSR.Actors.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
