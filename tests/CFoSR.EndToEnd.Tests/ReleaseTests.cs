using System.Text.Json;
using System.Text.RegularExpressions;
using CsvHelper;

namespace CFoSR.EndToEnd.Tests;

/// <summary>The first promise: a program that was written against a release keeps working.</summary>
public partial class ReleaseTests : Workbench
{
    private const string Planner = "lookahead";
    private const string WithOldPlanner = "aff0118";

    // These come from the corrected fit of a shift's arms. Both lie nearer to the shift's own figure than the released ones.
    private static readonly Dictionary<string, double> Corrected = new()
    {
        ["261b338.held_out.gangue_removed.after"] = 0.7561109926203985,
        ["261b338.held_out.tcsr.after"] = 0.5138461538461538,
    };

    public static TheoryData<string> Releases => [.. Release.Names];

    [Theory]
    [MemberData(nameof(Releases))]
    public void Every_command_still_takes_its_arguments_and_options(string name) =>
        Assert.All(
            new Release(name).Lines("options.txt"),
            words =>
            {
                var command = Assert.Single(Cli.Program.Root.Subcommands, command => command.Name == words[0]);
                var arguments = command.Arguments.Select(argument => $"<{argument.Name}>");
                var options = command.Options.SelectMany(option => option.Aliases.Append(option.Name));
                Assert.Equal(words.Where(word => word.StartsWith('<')), arguments);
                Assert.Empty(words.Where(word => word.StartsWith('-')).Except(options));
            }
        );

    [SkippableTheory]
    [MemberData(nameof(Releases))]
    [Trait(Soak.Category, Soak.Name)]
    public void Every_field_column_and_value_is_still_there(string name)
    {
        NeedsUnix();
        var release = new Release(name);
        Release.CopyInputsTo(Folder);

        // An output folder of the release is still one that this version may write in.
        Directory.CreateDirectory(Folder["reproduce/scenarios"]);
        foreach (var path in release.Written("experiment-*.toml"))
        {
            File.Copy(release[$"written/{path}"], Folder[path]);
        }

        foreach (var (index, words) in release.Lines("commands.txt").Index())
        {
            var printed = $"printed/{index + 1}-{words[0]}.json";
            AssertKept(JsonNode.Parse(File.ReadAllText(release[printed])), Json(words), $"{name}/{printed}");
        }

        if (File.Exists(release["live.txt"]) && release.Lines("live.txt") is [var serving, var emulating])
        {
            var (serve, address) = Serve([.. serving, "--json"]);
            AssertKept(JsonNode.Parse(File.ReadAllText(release["printed/emulate.json"])), Json([.. emulating, "--join", address]), name);
            var served = JsonNode.Parse(serve.Signal("TERM").Exits().Output);
            AssertKept(JsonNode.Parse(File.ReadAllText(release["printed/serve.json"])), served, name);
        }

        Assert.All(release.Written("*.csv"), path => AssertKept(Rows(release[$"written/{path}"]), Rows(Folder[path]), name));
        Assert.All(release.Written("*"), path => Assert.True(File.Exists(Folder[path]), path));
    }

    [Theory]
    [InlineData("dac09f7")]
    [InlineData("261b338")]
    public void The_links_requests_get_the_same_replies(string name)
    {
        Release.CopyInputsTo(Folder);
        var address = Tool.FreeAddress();
        StartHere("serve", "plant.toml", "--listen", address).Says("Listening on");
        using var link = LinkSocket.To(address);
        var replies = File.ReadLines(Folder["requests.txt"]).Select(request => link.Ask(request)).ToList();
        Assert.Equal(File.ReadLines(new Release(name)["replies.txt"]), replies);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    [Trait(Soak.Category, Soak.Name)]
    public void Its_reports_are_made_again_whole(string name) =>
        Assert.All(
            new Release(name).Written("report.json"),
            path =>
            {
                File.Copy(new Release(name)[$"written/{path}"], Folder["report.json"], overwrite: true);
                Run("report", ".");
                var stored = JsonNode.Parse(Read("report.json"))!;
                var html = Read("report.html");
                var text = System.Net.WebUtility.HtmlDecode(Regex.Replace(html, "<[^>]*>", ""));
                var sections = stored["sections"]!.AsArray();
                var cells = sections.SelectMany(section => section!["table"]?["rows"]!.AsArray().SelectMany(row => row!.AsArray()) ?? []);
                var titles = sections.Select(section => section!["title"]);
                Assert.All(
                    [stored["headline"], .. stored["lede"]!.AsArray(), .. titles, .. cells],
                    words => Assert.Contains((string)words!, text)
                );
                Assert.Equal(sections.Sum(section => section!["charts"]?.AsArray().Count ?? 0), html.Split("<figure").Length - 1);
                Assert.Equal(sections.Any(section => section!["replay"] is not null), html.Contains("id=\"replay-data\""));
            }
        );

    [Theory]
    [MemberData(nameof(Releases))]
    public void Its_scenarios_and_status_files_are_read(string name)
    {
        var release = new Release(name);
        Assert.All(release.Written("*.toml"), path => Assert.NotEmpty(Repository.Load(release[$"written/{path}"]).Scenario.Arms));
        Assert.All(
            release.Written("status.json"),
            path =>
            {
                var file = release[$"written/{path}"];
                AssertKept(JsonNode.Parse(File.ReadAllText(file)), Json("status", Path.GetDirectoryName(file)!), path);
            }
        );
    }

    private (Tool Serve, string Address) Serve(string[] words)
    {
        var address = Tool.FreeAddress();
        return (Start([.. words, "--listen", address]).Says("Listening on"), address);
    }

    private static void AssertKept(JsonNode? released, JsonNode? today, string path)
    {
        switch (released)
        {
            // The planner's figures stay, with new values.
            case JsonObject fields when fields["name"]?.ToString() == Planner && path.StartsWith(WithOldPlanner, StringComparison.Ordinal):
                Assert.All(fields, field => Assert.Equal(field.Value?.GetValueKind(), today![field.Key]?.GetValueKind()));
                Assert.InRange((double)today!["yield"]!, (double)fields["yield"]! - 0.01, 1);
                break;
            case JsonObject fields:
                foreach (var (field, value) in fields)
                {
                    Assert.True(today!.AsObject().ContainsKey(field), $"{path}.{field} is gone");
                    AssertKept(value, today[field], $"{path}.{field}");
                }

                break;

            // These are sentences for people, which may be put better.
            case JsonArray when path.Split('.')[^1] is "findings" or "cautions":
                Assert.All(today!.AsArray(), finding => Assert.NotEmpty((string)finding!));
                break;
            // This lists settings, and a later release has more.
            case JsonArray keys when path.EndsWith(".at_zero", StringComparison.Ordinal):
                Assert.Empty(keys.Select(key => (string?)key).Except(today!.AsArray().Select(key => (string?)key)));
                break;
            case JsonArray items:
                var count = today!.AsArray().Count(item => !IsNewRow((item as JsonObject)?["name"]?.ToString()));
                Assert.True(items.Count == count, $"{path} has {count} items, and had {items.Count}");
                foreach (var (index, item) in items.Index())
                {
                    AssertKept(item, today[index], $"{path}[{index}]");
                }

                break;
            case JsonValue when Corrected.TryGetValue(path, out var right):
                Assert.Equal(right, (double)today!);
                break;
            case JsonValue when IsFromCorrectedSearch().IsMatch(path) && released.GetValueKind() == JsonValueKind.Number:
                Assert.Equal((double)released, (double)today!, 0.0002);
                break;
            default:
                Assert.True(JsonNode.DeepEquals(released, today), $"{path} is {today}, and was {released}");
                break;
        }
    }

    private static void AssertKept(List<string[]> released, List<string[]> today, string name)
    {
        // A shift's wall_sort_s is by the wall clock, and so is the moment at which its belt is found to run fast.
        var byWallClock = Array.IndexOf(released[0], "wall_sort_s");
        foreach (var row in released.Skip(1).Concat(today.Skip(1)).Where(row => byWallClock >= 0 || row is [_, "ran-fast", ..]))
        {
            row[Math.Max(0, byWallClock)] = "";
        }

        Assert.Equal(released.Count, today.Count(row => !IsNewRow(row[0])));
        Assert.All(
            released,
            (row, index) =>
            {
                Assert.InRange(today[index].Length, row.Length, int.MaxValue);
                var columns = row[0] == Planner && name == WithOldPlanner ? 2 : row.Length;
                Assert.Equal(row[..columns], today[index][..columns]);
            }
        );
    }

    // The one gene of the inputs that had no baseline of its own. It comes after the old ones.
    private static bool IsNewRow(string? name) => name is "all-big" or "camera-errors";

    // The search for a ceiling's prices and that of a tuning now take other steps.
    [GeneratedRegex(@"^261b338/.*(\.ceiling|\.losses\.(hardware|policy)|8-tune\.json\.best\..*)$")]
    private static partial Regex IsFromCorrectedSearch();

    private static List<string[]> Rows(string path)
    {
        using var parser = new CsvParser(new StreamReader(path), CultureInfo.InvariantCulture);
        var rows = new List<string[]>();
        while (parser.Read())
        {
            rows.Add(parser.Record!);
        }

        return rows;
    }
}
