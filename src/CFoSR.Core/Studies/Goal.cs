using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Studies;

/// <summary>A share that a cell is to reach. A target is one or more.</summary>
internal sealed record Goal(Measure Measure, double AtLeast)
{
    public static readonly IReadOnlyList<Measure> Measures =
    [
        Measure.GangueRemoved,
        Measure.SundriesRemoved,
        Measure.Tir,
        Measure.Tcsr,
        Measure.Yield,
    ];

    /// <summary>The planner aims at gangue where that alone is asked for, and else at the yield, which counts sundries too.</summary>
    public static Scenario Aim(Scenario scenario, IReadOnlyList<Goal> target) =>
        scenario with
        {
            PlansForGangue = target.All(goal => goal.Measure == Measure.GangueRemoved),
        };

    /// <summary>Refuses a share of something that the feed does not hold, as every cell would reach it.</summary>
    public static void Check(string key, Measure measure, Setup setup)
    {
        Bounds.Require(key, measure != Measure.GangueRemoved || setup.HasGangue(), $"there is no gangue to remove. Give another measure.");
        Bounds.Require(
            key,
            measure != Measure.SundriesRemoved || setup.HasSundries(),
            $"there are no sundries to remove. Leave them out of it."
        );
    }
}
