using CFoSR.Core.Model;
using CFoSR.Files.Results;

namespace CFoSR.Files.Scenarios;

/// <summary>Writes a cell as a scenario that reads back the same.</summary>
internal static class ScenarioWriter
{
    /// <summary>Writes the file, and beside it the flow's tables if it has any.</summary>
    /// <param name="path">Where.</param>
    /// <param name="scenario">The cell and its flow.</param>
    /// <param name="comment">Its first line.</param>
    /// <param name="log">The log of objects that it runs on, from its own folder.</param>
    /// <param name="kinds">What that log's labels mean.</param>
    public static void Write(string path, Scenario scenario, string comment, string? log = null, IDictionary<string, string>? kinds = null)
    {
        // Left out, the objective would be the fitness, which rewards busy arms.
        var objective = scenario.PlansForGangue ? Objective.GangueRemoved : Objective.Yield;
        List<Entry> entries =
        [
            .. EntriesOf(scenario),
            .. WriteFlowTables(path, scenario.Flow),
            new("search", $"objective = {Toml(objective)}"),
        ];
        entries.AddRange(log is null ? [] : [new("objects", $"file = {Toml(log)}")]);
        entries.AddRange(kinds?.Select(kind => new Entry("kinds", $"{Toml(kind.Key)} = {Toml(kind.Value)}")) ?? []);
        List<string> lines = [$"# {comment}"];
        foreach (var table in entries.GroupBy(entry => entry.Table).OrderBy(table => table.Key.Length > 0))
        {
            lines.AddRange(table.Key.Length > 0 ? ["", $"[{table.Key}]"] : []);
            lines.AddRange(table.Select(entry => entry.Line));
        }

        foreach (var arm in scenario.Arms)
        {
            var own = EntriesOf(arm).Select(entry => entry.Line);
            lines.AddRange(["", "[[arms]]", .. own.Where(line => arm.Reach is null || !line.StartsWith("zone_mm", StringComparison.Ordinal))]);
        }

        AtomicFile.WriteText(path, string.Join('\n', lines) + "\n");
    }

    /// <summary>A value as TOML, or null for one that stands in a file of its own.</summary>
    public static string? Toml(object? value) =>
        value switch
        {
            double or int => Invariant($"{value}"),
            string text => $"\"{string.Concat(text.Select(Escaped))}\"",
            Enum choice => Toml(Names.Of(choice)),
            IRule rule => Toml(rule.Name),
            Zone zone => ListOf([zone.FromMm, zone.ToMm]),
            Position point => ListOf([point.XMm, point.YMm, point.ZMm]),
            Circle circle => ListOf([circle.XMm, circle.YMm, circle.RadiusMm]),
            LoadPoint point => ListOf([point.MassKg, point.AccelMS2]),
            LoadCurve curve => ListOf(curve.Points.Cast<object>()),
            Period period => ListOf([period.FromS, period.ToS]),
            IEnumerable<Period> periods => ListOf(periods.Cast<object>()),
            IEnumerable<IRule> rules => ListOf(rules),
            _ => null,
        };

    private static string Escaped(char letter) =>
        letter is '"' or '\\' || char.IsControl(letter) ? Invariant($"\\u{(int)letter:X4}") : letter.ToString();

    private static string ListOf(IEnumerable<object> items) => $"[{string.Join(", ", items.Select(Toml))}]";

    private static IEnumerable<Entry> EntriesOf(object owner) =>
        from entry in Setting.ValuesIn(owner)
        let text = Toml(entry.Value)
        where text is not null
        select new Entry(entry.Setting.Table, $"{entry.Setting.Name} = {text}");

    private static IEnumerable<Entry> WriteFlowTables(string path, FlowSettings flow)
    {
        var stem = Path.ChangeExtension(path, null);
        if (flow.ScaleLog?.Readings is { } log)
        {
            var rows = log.Select(object?[] (reading) => [reading.TimeS, reading.KgS, reading.GangueShare]);
            ResultTables.Write($"{stem}-scale.csv", ["time_s", "flow_kg_s", "gangue_share"], rows);
            yield return new("flow", $"scale_log = {Toml(Path.GetFileName($"{stem}-scale.csv"))}");
        }

        if (flow.Sieve is { } sieve)
        {
            var rows = sieve.Select(object?[] (size) => [size.FromMm, size.ToMm, size.MassShare]);
            ResultTables.Write($"{stem}-sieve.csv", ["size_from_mm", "size_to_mm", "mass_share"], rows);
            yield return new("flow", $"sieve = {Toml(Path.GetFileName($"{stem}-sieve.csv"))}");
        }
    }

    private sealed record Entry(string Table, string Line);
}
