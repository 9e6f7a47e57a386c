using CFoSR.Core.Design;
using CFoSR.Core.Model;
using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Files.Scenarios;

/// <summary>Settings that move together in a sweep, and for each step a value for each.</summary>
internal sealed record Variation(IReadOnlyList<string> Settings, IReadOnlyList<IReadOnlyList<TomlNode>> Steps);

internal sealed record SweepKeys(IReadOnlyList<Variation> Variations, int Replications, SweepSearch Search);

/// <summary>The keys that describe a search, a sweep and a design.</summary>
internal static class StudyKeys
{
    private enum DesignMethod
    {
        Search,
        Exhaustive,
    }

    private enum TargetMeasure
    {
        Tir,
        Tcsr,
        Yield,
    }

    public static SearchSettings ReadSearch(Section search)
    {
        var usual = new SearchSettings();
        var population = search.Whole("population") ?? usual.Population;
        return new()
        {
            Method = search.Choice<SearchMethod>("method") ?? usual.Method,
            Objective = search.Choice<Objective>("objective") ?? usual.Objective,
            Genes = search.Rules("genes") ?? usual.Genes,
            Population = population,
            Generations = search.Whole("generations") ?? usual.Generations,
            Crossover = search.Number("crossover") ?? usual.Crossover,
            Mutation = search.Number("mutation") ?? usual.Mutation,
            Tournament = search.Whole("tournament") ?? Math.Min(usual.Tournament, population),
            Replications = search.Whole("replications"),
            FreshFlows = search.Whole("fresh_flows") ?? usual.FreshFlows,
            HoldoutShare = search.Number("holdout_share") ?? usual.HoldoutShare,
        };
    }

    public static SweepKeys ReadSweep(Section sweep) =>
        new(
            [.. sweep.Tables("vary").Select(ReadVariation)],
            sweep.Whole("replications") ?? 10,
            sweep.Choice<SweepSearch>("search") ?? SweepSearch.None
        );

    /// <summary>Null where the scenario has no design.</summary>
    public static DesignBrief? ReadDesign(Section design, Scenario scenario)
    {
        if (!design.Keys.Any())
        {
            return null;
        }

        var target = design.Table("target");
        var measure = Names.Of(target.Choice<TargetMeasure>("measure") ?? TargetMeasure.Tir);
        var brief = new DesignBrief
        {
            Catalogue = [.. design.Tables("models").Select(ReadModel)],
            Target = new(
                Measure.All.Single(known => known.Name == measure),
                target.Number("at_least") ?? target.Missing("at_least", 0, "Give a share such as 0.95."),
                target.Number("share_of_shifts") ?? 0.95
            ),
            BeltLengthMm = design.Number("belt_length_mm")
                ?? design.Missing("belt_length_mm", 0, "Give the length of belt that arms may take up."),
            BeltSpeedsMS = [.. (design.Numbers("belt_speeds_m_s") ?? [scenario.BeltSpeedMS]).Distinct()],
        };
        return brief with
        {
            FirstZoneMm = design.Number("first_zone_mm") ?? brief.FirstZoneMm,
            MaxArms = design.Whole("max_arms") ?? brief.MaxArms,
            Rules = design.Rules("rules")?.Distinct().ToArray() ?? brief.Rules,
            Shifts = design.Whole("shifts") ?? brief.Shifts,
            FreshShifts = design.Whole("fresh_shifts") ?? brief.FreshShifts,
            Exhaustive = design.Choice<DesignMethod>("method") == DesignMethod.Exhaustive,
        };
    }

    /// <summary>Reads <c>KEY=A,B</c>. Values that are lists themselves are written as in TOML: <c>KEY=[1,2],[3,4]</c>.</summary>
    public static Variation ParseVariation(string text)
    {
        var origin = $"--vary {text}";
        return text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, { Length: > 0 } values]
            ? new(
                [key],
                [
                    .. (
                        TomlNode.ParseValue($"[{values}]", origin, 0).Value as List<TomlNode>
                        ?? [.. values.Split(',').Select(value => TomlNode.ParseValue(value.Trim(), origin, 0))]
                    ).Select(value => new[] { value }),
                ]
            )
            : throw new InputException($"{origin}: write KEY=A,B,…, such as belt.speed_m_s=0.4,0.6.");
    }

    private static CatalogueArm ReadModel(Section table)
    {
        var name = table.Text("name") ?? table.Missing("name", "", "Name the model.");
        var keys = table.As($"design.models.{name}", "design.models.*");
        var lengthMm = keys.Number("zone_length_mm") ?? keys.Missing("zone_length_mm", 0, "Give the length of belt that the arm covers.");
        var home = keys.Numbers("home_mm", "x, y, z") ?? [lengthMm / 4, -150, 300];
        var arm = CellKeys.ReadHardware(keys, name) with { Zone = new(0, lengthMm), Home = new(home[0], home[1], home[2]) };
        return new(arm, keys.Number("price") ?? keys.Missing("price", 0, "Give it in any one currency."));
    }

    private static Variation ReadVariation(Section vary)
    {
        var setting = vary.Node("setting") ?? vary.Missing("setting", new TomlNode("", ""), "Give a key such as \"belt.speed_m_s\".");
        var values = vary.List("values") ?? vary.Missing<IReadOnlyList<TomlNode>>("values", [setting], "Give a list such as [0.2, 0.6].");
        var settings = setting.ToString().Split(',', StringSplitOptions.TrimEntries);
        return values.Count == 0
            ? throw vary.Fault("values", vary.Node("values"), "the list is empty. Give at least one value.")
            : new(
                settings,
                [
                    .. values.Select(
                        IReadOnlyList<TomlNode> (value) =>
                            setting.Value is not List<TomlNode> ? [value]
                            : value.Value is List<TomlNode> step && step.Count == settings.Length ? step
                            : throw vary.Fault(
                                "values",
                                value,
                                $"each step needs a list of {settings.Length} values, one for each setting."
                            )
                    ),
                ]
            );
    }
}
