using CFoSR.Core.Search;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Sensitivity;

/// <summary>A setting at one value.</summary>
/// <param name="Value">The value, as a scenario file would write it.</param>
/// <param name="Setup">The cell with that value.</param>
internal sealed record TriedValue(string Value, Setup Setup);

/// <summary>A setting with a lower and a higher value to try. If one would not be valid, that side keeps the scenario's value.</summary>
internal sealed record MovedSetting(VariedSetting Setting, TriedValue Low, TriedValue High, bool IsOneSided)
{
    public bool FitsBelt => Plausibility.FitsBelt(Low.Setup) && Plausibility.FitsBelt(High.Setup);
}

/// <param name="Basis">The cell as it is.</param>
/// <param name="By">The share by which each setting is lowered and raised.</param>
/// <param name="Moved">The settings that are tried.</param>
/// <param name="AtZero">The settings that are zero, so that a change by a share does nothing.</param>
/// <param name="Stuck">The settings that can be neither lowered nor raised and stay valid.</param>
/// <param name="Search">The search settings, of which the objective is used.</param>
/// <param name="Replications">The flows that every cell meets.</param>
internal sealed record SensitivityPlan(
    Setup Basis,
    double By,
    IReadOnlyList<MovedSetting> Moved,
    IReadOnlyList<VariedSetting> AtZero,
    IReadOnlyList<VariedSetting> Stuck,
    SearchSettings Search,
    int Replications
)
{
    public Sampling Sampling => new([Basis], Replications);

    /// <summary>The cell as it is, and then the two cells of each setting.</summary>
    public Variant[] Cells => [Basis, .. Moved.SelectMany(moved => new[] { moved.Low.Setup, moved.High.Setup })];
}

/// <summary>The effect of changing one setting.</summary>
/// <param name="Moved">The setting, and the two values that were tried.</param>
/// <param name="Measure">The objective, unless the setting changes what that is a share of.</param>
/// <param name="Effect">That measure at the high value less that at the low one, flow by flow.</param>
/// <param name="OnGangue">The same difference, in the share of the sortable gangue that is removed.</param>
internal sealed record SettingEffect(MovedSetting Moved, Measure Measure, Estimate Effect, Estimate OnGangue)
{
    public bool Matters => (Effect with { Mean = Math.Abs(Effect.Mean) }).Matters();

    /// <summary>Whether the effect is not shown to matter, though its interval reaches a size that would.</summary>
    public bool IsInDoubt => !Matters && Math.Abs(Effect.Mean) + Effect.Interval?.Margin >= Estimate.Material;
}

/// <summary>Finds which settings an answer depends on, by changing one at a time.</summary>
/// <param name="Plan">What was tried.</param>
/// <param name="AsItIs">The runs of the unchanged cell.</param>
/// <param name="Effects">Each setting's effect, largest first.</param>
internal sealed record SensitivityStudy(SensitivityPlan Plan, Trial AsItIs, IReadOnlyList<SettingEffect> Effects)
{
    public Measure Objective => Measure.For(Plan.Search.Objective);

    public static async Task<SensitivityStudy> RunAsync(IJobRunner runner, SensitivityPlan plan)
    {
        var trials = await Batch.RunAsync(runner, plan.Cells, Workload.First(plan.Replications));
        var effects = plan.Moved.Select((moved, index) => EffectOf(moved, low: trials[(2 * index) + 1], high: trials[(2 * index) + 2]));
        return new(plan, trials[0], [.. effects.OrderByDescending(effect => Math.Round(Math.Abs(effect.Effect.Mean), 12))]);

        SettingEffect EffectOf(MovedSetting moved, Trial low, Trial high)
        {
            var measure = CommonMeasure.For(Measure.For(plan.Search.Objective), [moved.Low.Setup, moved.High.Setup]);
            return new(moved, measure, Difference(measure), Difference(Measure.GangueRemoved));

            Estimate Difference(Measure share) => plan.Sampling.DropUnsoundInterval(high.Sample(share).LeadOver(low.Sample(share)).Plain);
        }
    }
}
