using CFoSR.Core.Design;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Scenarios;

namespace CFoSR.Core.Tests;

public class DesignTests
{
    [Theory]
    [InlineData(0.6, 1)]
    [InlineData(0.8, 2)]
    [InlineData(0.9, 3)]
    [InlineData(0.96, 4)]
    public async Task The_search_finds_the_same_cell_as_full_enumeration(double level, int seed)
    {
        var (basis, brief) = Example(level, seed);
        var (searched, enumerated) = (
            await DesignStudy.RunAsync(new DirectRunner(), basis, brief),
            await DesignStudy.RunAsync(new DirectRunner(), basis, brief with { Method = DesignMethod.Exhaustive })
        );
        Assert.True(searched.Proposal.MeetsTarget);
        Assert.Equal(enumerated.Proposal.Cell.Layout.Key, searched.Proposal.Cell.Layout.Key);
        Assert.True(searched.Tried.Count < enumerated.Tried.Count);
        Assert.Equal(enumerated.Front.Select(entry => entry.Cell.Price), searched.Front.Select(entry => entry.Cell.Price));
    }

    [Fact]
    public async Task Every_cell_can_be_built_and_an_impossible_target_gets_the_nearest()
    {
        var (basis, brief) = Example(1, 1);
        var design = await DesignStudy.RunAsync(new DirectRunner(), basis, brief with { BeltLengthMm = 4600 });
        Assert.False(design.Proposal.MeetsTarget);
        Assert.All(design.Front, entry => Assert.True(entry.Level <= design.Proposal.Level));
        Assert.All(design.Tried.Select(cell => cell.Setup.Scenario), scenario =>
        {
            Validation.Check(scenario);
            Assert.Equal(MotionModel.Tracking, scenario.Motion);
            Assert.InRange(scenario.Arms[^1].Zone.ToMm, 2000, 6600);
            Assert.All(scenario.Arms.Zip(scenario.Arms.Skip(1)), pair => Assert.True(pair.First.Zone.ToMm <= pair.Second.Zone.FromMm));
            Assert.All(scenario.Arms, arm => Assert.True(arm.Home.YMm < 0 && arm.GripS > 0 && arm.ReleaseS > 0));
        });
    }

    [Fact]
    public void The_level_is_what_the_wanted_share_of_shifts_reaches() =>
        Assert.Equal(
            0.02,
            new DesignTarget().LevelOf([
                .. Enumerable.Range(1, 20).Select(shift => new Measures { Tir = shift / 100.0 }),
            ])
        );

    private static (Setup Basis, DesignBrief Brief) Example(double level, int seed)
    {
        var (basis, brief) = new ScenarioFile(
            Repository.At("examples/design.toml"),
            new() { Seed = seed, Overrides = [new("flow.duration_s", "120", "")] },
            new()
        ).ReadDesign();
        return (
            basis,
            brief with
            {
                MaxArms = 4,
                Rules = [Rules.Spt, Rules.Bf],
                BeltSpeedsMS = [0.4, 0.7],
                Shifts = 10,
                FreshShifts = 40,
                Target = brief.Target with { AtLeast = level },
            }
        );
    }
}
