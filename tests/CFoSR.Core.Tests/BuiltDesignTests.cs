using CFoSR.Core.Design;
using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;

namespace CFoSR.Core.Tests;

/// <summary>A design from a catalogue of arms that wait, arms with chutes, and pushers.</summary>
public class BuiltDesignTests
{
    private static readonly Arm Gantry = new("waits", ArmType.Gangue)
    {
        Zone = new(0, 2000),
        Home = new(500, -150, 300),
        SpeedMS = 2,
        AccelMS2 = 10,
        GripS = 0.15,
        ReleaseS = 0.1,
    };

    private static readonly Scenario Belt = new()
    {
        Arms = [],
        BeltSpeedMS = 1.2,
        BeltWidthMm = 1400,
        Flow = new() { MaxKgS = 70, DurationS = 80, SundryShare = 0 },
    };

    [Theory]
    [InlineData(0.6, 1, 1)]
    [InlineData(0.75, 0.01, 2)]
    [InlineData(0.88, 0.05, 3)]
    public async Task The_search_equals_enumeration_and_nothing_below_the_least_price_meets_the_target(double level, double coal, int seed)
    {
        var brief = Brief(level, coal);
        var (searched, enumerated) = (await RunAsync(brief, seed), await RunAsync(brief with { Method = DesignMethod.Exhaustive }, seed));
        Assert.Equal(enumerated.WithinRules.Cell.Layout.Key, searched.WithinRules.Cell.Layout.Key);
        Assert.Equal(enumerated.Front.Select(entry => entry.Cell.Price), searched.Front.Select(entry => entry.Cell.Price));
        Assert.True(searched.Recommended.MeetsTarget);

        var question = searched.Question;
        var planning = brief with { Rules = [Rules.Lookahead], Method = DesignMethod.Exhaustive };
        var planned = await new DesignSearch(new DirectRunner(), question.Basis, planning, question.Shifts.Searched).RunAsync();
        var cheapest = planned.Concat(enumerated.Tried).Where(cell => cell.Attainment >= level).Min(cell => cell.Price);
        Assert.InRange(searched.LeastPossiblePrice!.Value, cheapest / 2, cheapest);
    }

    [Fact]
    public async Task A_pusher_is_bought_only_within_the_limit_on_lost_coal_which_must_be_given()
    {
        var (loose, strict) = (await RunAsync(Brief(0.75, coal: 1), 1), await RunAsync(Brief(0.75, coal: 0.01), 1));
        Assert.Equal((true, false), (loose.Recommended.Setup.Scenario.HasPushers(), strict.Recommended.Setup.Scenario.HasPushers()));
        Assert.True(loose.Recommended.Cell.Price < strict.Recommended.Cell.Price);
        Assert.Equal((null, true), (loose.LosesTooMuchCoal, strict.LosesTooMuchCoal!.Setup.Scenario.HasPushers()));
        Assert.Equal(
            "design.target.coal_lost_at_most",
            (await Assert.ThrowsAsync<InputException>(() => RunAsync(Brief(0.75, null), 1))).Key
        );
    }

    [Fact]
    public async Task Where_nothing_meets_the_target_each_remedy_names_a_cell_that_does()
    {
        var slow = Gantry with { AccelMS2 = 6, GripS = 0.3 };
        var brief = Brief(0.75, null) with { Catalogue = [new(slow, 100)], MaxArms = 5, BeltLengthMm = 10_000 };
        var design = await RunAsync(brief, 1);
        Assert.False(design.Recommended.MeetsTarget);
        Assert.Equal(Enum.GetValues<RemedyKind>(), design.Remedies.Select(remedy => remedy.OnNearest.Remedy.Kind));
        foreach (var remedy in design.Remedies)
        {
            Assert.InRange(remedy.OnNearest.Gain, 0.1, 1);
            var cell = remedy.Cheapest!.Value.Cell.Setup;
            Validation.Check(cell.Scenario);
            Assert.InRange(
                brief.Target.AttainmentOf((await new DirectRunner().EvaluateAsync(cell, design.Question.Shifts.Fresh)).Runs),
                0.75,
                1
            );
        }
    }

    private static DesignBrief Brief(double level, double? coal) =>
        new()
        {
            Catalogue =
            [
                new(Gantry, 70),
                new(Gantry with { Name = "chute", Drop = Drop.Both, RampS = 0.05 }, 85),
                new(Gantry with { Name = "pusher", Drop = Drop.Both, Action = ArmAction.Push, GripS = 0, ReleaseS = 0 }, 60),
            ],
            Target = new() { Measure = Measure.GangueRemoved, AtLeast = level, ShareOfShifts = 0.75, CoalLostAtMost = coal },
            BeltLengthMm = 8000,
            BeltSpeedsMS = [1.2],
            MaxArms = 3,
            Rules = [Rules.Bf, Rules.IncomeRate],
            Shifts = 4,
            FreshShifts = 8,
        };

    private static Task<DesignStudy> RunAsync(DesignBrief brief, int seed) =>
        DesignStudy.RunAsync(new DirectRunner(), DesignQuestion.Of(new(Belt, null, seed), brief));
}
