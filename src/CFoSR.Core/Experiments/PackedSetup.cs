using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace CFoSR.Core.Experiments;

/// <summary>A setup as JSON. Stored results are found by its hash, so a setup that a release knew must keep its text for ever.</summary>
/// <param name="Model">The model's number, which is always 1. Versions are stamped on each job, by <see cref="ModelPart"/>.</param>
/// <param name="Seed">The seed of all random draws.</param>
/// <param name="Objects">The digest of the log, if there is one.</param>
/// <param name="ScaleLog">The digest of the belt scale's log, if there is one.</param>
/// <param name="Scenario">The cell and its flow, without the arms' rules.</param>
internal sealed record PackedSetup(int Model, long Seed, string? Objects, string? ScaleLog, Scenario Scenario)
{
    // The settings that store format 1 knew. Never add to them.
    private static readonly HashSet<string> First =
    [
        .. """
            motion belt.speed_m_s belt.width_mm clock.step_s limits.gangue_kg limits.bag_mm2 limits.length_mm allocation.priority
            allocation.equalizer fitness.tir fitness.tcsr fitness.rur vision.latency_s vision.miss_share rail.clearance_mm lookahead.effort
            flow.max_kg_s flow.duration_s flow.gangue_share flow.sundry_share flow.swing_kg_s flow.gangue_swing flow.wander_s
            flow.sorting_size_mm flow.gangue_density_kg_m3 flow.coal_density_kg_m3 flow.scale_log flow.sieve
            arms.name arms.type arms.rule arms.zone_mm arms.home_mm arms.speed_m_s arms.accel_m_s2 arms.turn_deg_s arms.load_kg arms.grip_s
            arms.release_s arms.grip_failure_share arms.mtbf_s arms.mttr_s arms.down_s
            """.Split(' ', '\n'),
    ];

    public static JsonSerializerOptions Options { get; } =
        new() { TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { WriteLaterSettingsOnlyWhereSet } } };

    private static void WriteLaterSettingsOnlyWhereSet(JsonTypeInfo type)
    {
        if (type.Kind != JsonTypeInfoKind.Object)
        {
            return;
        }

        foreach (var setting in Setting.Of(type.Type).Where(setting => !First.Contains(setting.Declared.Key)))
        {
            var property = setting.Property;
            if (type.Properties.FirstOrDefault(known => known.Name == property.Name) is not { } json)
            {
                json = type.CreateJsonPropertyInfo(property.PropertyType, property.Name);
                json.Get = property.GetValue;
                json.Set = property.SetValue;
                type.Properties.Add(json);
            }

            json.ShouldSerialize = (owner, value) =>
                !setting.Declared.ChangesNoRun && !Equals(value, property.GetValue(Setting.UsualFor(owner)));
        }
    }
}
