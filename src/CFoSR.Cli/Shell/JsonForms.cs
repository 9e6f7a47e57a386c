using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Reports.Pages;

namespace CFoSR.Cli.Shell;

/// <summary>The pieces of <c>--json</c> that several commands share.</summary>
internal static class JsonForms
{
    public static JsonNode? Number(double value) => double.IsNaN(value) ? null : value;

    public static JsonArray ListOf<T>(IEnumerable<T> items, Func<T, JsonNode?> form) => [.. items.Select(form)];

    public static JsonArray Of(IEnumerable<IRule> rules) => ListOf(rules, rule => rule.Name);

    public static JsonArray Of(IEnumerable<string> texts) => ListOf(texts, text => text);

    public static JsonObject Of(Estimate estimate) =>
        new()
        {
            ["mean"] = Number(estimate.Mean),
            ["sd"] = Number(estimate.Sd),
            ["low"] = estimate.Interval?.Low,
            ["high"] = estimate.Interval?.High,
        };

    public static JsonObject? Of(DelayCheck? check) =>
        check is null
            ? null
            : new()
            {
                ["delay_s"] = check.After.Setup.Scenario.DelayS,
                ["yield"] = Number(check.ShareAfter(Measure.Yield)),
                ["gangue_removed"] = Number(check.ShareAfter(Measure.GangueRemoved)),
            };

    public static JsonObject? Of(LossSplit? split) =>
        split is null
            ? null
            : new()
            {
                ["measure"] = split.Measure.Name,
                ["hardware"] = split.Hardware,
                ["camera"] = split.Camera,
                ["camera_m"] = split.Gains.CameraM,
                ["policy"] = split.Policy,
                ["sampled"] = split.Subset.IsCutShort,
                ["remedies"] = ListOf(split.Remedies, Of),
            };

    public static JsonObject Of(RemedyGain gain) =>
        new()
        {
            ["name"] = Names.Of(gain.Remedy.Kind),
            ["arms"] = Of(gain.Remedy.Changed.Select(arm => arm.Name)),
            ["gain"] = gain.Gain,
        };

    public static JsonObject Of(RockInClass size) =>
        new()
        {
            ["size_from_mm"] = size.FromMm,
            ["size_to_mm"] = double.IsFinite(size.ToMm) ? size.ToMm : null,
            ["gangue_fed_t"] = size.FedT,
            ["gangue_removed_t"] = size.RemovedT,
        };

    /// <summary>Adds each measure's mean over the runs.</summary>
    public static JsonObject WithMeans(this JsonObject json, IReadOnlyList<Measures> runs)
    {
        foreach (var measure in Measure.All)
        {
            json[measure.Name] = Number(measure.MeanOf(runs));
        }

        return json;
    }

    /// <summary>Adds each measure's estimate.</summary>
    public static JsonObject WithEstimates(this JsonObject json, IEnumerable<Measure> measures, Func<Measure, Estimate> estimateOf) =>
        measures.Aggregate(json, (fields, measure) => fields.With(measure.Name, Of(estimateOf(measure))));

    /// <summary>Adds the money's fields, where the cell has a price. A mean also has the interval of its gain.</summary>
    public static JsonObject WithMoney(this JsonObject json, Money? money) =>
        money is null
            ? json
            : (money.Worths is null ? Money.Sums : Money.Fields)
                .Aggregate(json, (fields, field) => fields.With(field.Name, Number(field.Of(money))))
                .With("currency", money.Economics.Currency);

    public static JsonObject WithCautions(this JsonObject json, Page page) => json.With("cautions", Of(page.Cautions ?? []));

    /// <summary>Leaves the field out where there is no value.</summary>
    public static JsonObject WithAny(this JsonObject json, string name, JsonNode? value) => value is null ? json : json.With(name, value);

    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        json[name] = value;
        return json;
    }
}
