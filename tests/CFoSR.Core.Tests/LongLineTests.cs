using CFoSR.Core.Ceilings;
using CFoSR.Core.Experiments;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

public class LongLineTests
{
    // One log's score moves by this much with any small change to the plan.
    private const double Noise = 0.004;

    /// <summary>The scores are those of schedules that were made with hindsight, arm by arm at prices.</summary>
    [Theory]
    [InlineData("unlike-arms", 0.712)]
    [InlineData("like-arms", 0.875)]
    public void The_planner_is_level_with_hindsight_and_loses_nothing_by_more_effort_or_a_longer_view(string name, double withHindsight)
    {
        var line = OnItsLog(name);
        var planned = PlannedYield(line, line.Scenario);
        Assert.InRange(planned, withHindsight - 0.006, 1);
        Assert.InRange(PlannedYield(line, line.Scenario with { PlannerEffort = 300 }), planned - Noise, 1);
        var further = line.Scenario with { Arms = [.. line.Scenario.Arms.Select(arm => arm.MovedBy(10_000))] };
        Assert.InRange(PlannedYield(line, further), planned - Noise, 1);
    }

    [Fact]
    public void The_ceiling_of_like_arms_settles_within_two_points_of_the_planner()
    {
        var line = OnItsLog("like-arms");
        var ceiling = Ceiling.Of(new(line.Scenario), line.ObjectsFor(1), default, Measure.Yield);
        Assert.InRange(ceiling, 0.875, PlannedYield(line, line.Scenario) + 0.02);
    }

    [Fact]
    public void At_light_load_no_section_leaves_an_object_that_the_last_arms_then_miss()
    {
        var line = Repository.Load(Repository.Instance("like-arms-v1"), null, "flow.max_kg_s=100");
        Assert.Equal(1, PlannedYield(line, line.Scenario), 1e-9);
    }

    [Fact]
    public void A_slow_belt_with_thousands_of_objects_in_view_keeps_the_first_arms_at_work()
    {
        var line = Repository.Load(Repository.Instance("like-arms-v1"), null, "belt.speed_m_s=0.6", "lookahead.effort=10");
        var run = new Kernel(new(line.Scenario), line.ObjectsFor(1)).Score(line.Scenario.WithRules(Rules.Lookahead).ArmRules(), default);

        // Objects pass each arm for 120 s of a run of 240 s.
        Assert.All(run.Arms.Take(20), arm => Assert.InRange(arm.Rur, 0.48, 1));
    }

    [Theory]
    [InlineData(4, 160)]
    [InlineData(20, 480)]
    public void Where_objects_stay_for_several_picks_the_planner_still_beats_a_simple_rule(int heavyArms, int feedKgS)
    {
        string[] settings = [$"arms.heavy.count={heavyArms}", $"flow.max_kg_s={feedKgS}", "belt.speed_m_s=0.5", "flow.duration_s=60"];
        var line = Repository.Load(Repository.Instance("like-arms-v1"), null, settings);
        var rules = line.Scenario.WithRules(Rules.Weighted(0.25)).ArmRules();
        var simple = new Kernel(new(line.Scenario), line.ObjectsFor(1)).Score(rules, default);
        Assert.InRange(PlannedYield(line, line.Scenario), simple.Yield + Noise, 1);
    }

    private static Setup OnItsLog(string name) =>
        Repository.Load(Repository.Instance($"{name}-v1"), Repository.Case($"long-lines/{name}.csv"));

    private static double PlannedYield(Setup line, Scenario cell) =>
        new Kernel(new(cell), line.ObjectsFor(1)).Score(cell.WithRules(Rules.Lookahead).ArmRules(), default).Yield;
}
