using CFoSR.Core.Studies;

namespace CFoSR.EndToEnd.Tests;

public class SensitivityTests : Workbench
{
    [Theory]
    [InlineData("gantry-line", "arms.heavy.accel_m_s2")]
    [InlineData("gantries-and-delta", "arms.delta.accel_by_load")]
    public async Task Each_effect_is_that_of_its_two_point_sweep(string example, string tried)
    {
        var question = new Question("flow.duration_s=100", "sweep.replications=4") { Example = example };
        var (study, page) = await question.SensitivityAsync();
        foreach (var (moved, measure, effect, _) in study.Effects)
        {
            var rows = await SweepStudy.RunAsync(
                new DirectRunner(),
                question.File.ReadSweep([$"{moved.Setting.Key}={moved.Low.Value},{moved.High.Value}"])
            );
            Assert.Equal(rows[1].Trial.Sample(measure).LeadOver(rows[0].Trial.Sample(measure)), effect);
        }

        var keys = study.Effects.Select(effect => effect.Moved.Setting.Key).ToHashSet();
        Assert.Superset(new HashSet<string> { tried, "vision.distance_mm", "belt.speed_m_s", "flow.max_kg_s" }, keys);
        Assert.Equal(study.Effects.OrderByDescending(effect => Math.Abs(effect.Effect.Mean)), study.Effects);
        Assert.Contains(
            page.Lede,
            text => text.StartsWith("Not tried, because they are at zero: vision.miss_share", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("gangue_removed", 1)]
    [InlineData("yield", 2)]
    public async Task The_cell_as_it_stands_has_each_share_once(string objective, int shares)
    {
        var question = new Question("flow.duration_s=20", "sweep.replications=2", "flow.sundry_share=0", $"search.objective={objective}");
        var (_, page) = await question.SensitivityAsync();
        Assert.Equal(shares, page.Lede[0].Split(". Each setting")[0].Count(letter => letter == '%'));
        Assert.EndsWith("All met the same 2 runs.", page.Lede[0]);
    }

    [Fact]
    public async Task A_move_that_is_not_valid_is_not_made_and_a_copy_with_its_own_value_is_moved_alone()
    {
        string[] settings =
        [
            "flow.duration_s=20",
            "sweep.replications=1",
            "arms.heavy-2.speed_m_s=0.52",
            "arms.light.grip_failure_share=0.95",
        ];
        var (study, page) = await new Question(settings).SensitivityAsync();
        Assert.Contains(page.Lede, text => text.Contains("valid: belt.speed_m_s and arms.heavy-2.speed_m_s. Such an effect"));
        Assert.DoesNotContain("clearly", string.Concat([page.Headline, .. page.Lede]));
        var values = study.Effects.ToDictionary(
            effect => effect.Moved.Setting.Key,
            effect => $"{effect.Moved.Low.Value} {effect.Moved.High.Value}"
        );
        Assert.Equal(
            ["0.45 0.5", "1.8 2.2", "0.52 0.572", "0.855 1"],
            [
                values["belt.speed_m_s"],
                values["arms.heavy-1.speed_m_s"],
                values["arms.heavy-2.speed_m_s"],
                values["arms.light.grip_failure_share"],
            ]
        );
    }

    [Fact]
    public async Task False_alarms_are_worth_measuring_though_they_move_no_rock()
    {
        var question = new Question("flow.duration_s=20", "sweep.replications=2", "vision.false_alarm_share=0.001");
        var (study, page) = await question.SensitivityAsync();

        Assert.False(study.Effects.Single(effect => effect.Moved.Setting.Key == "vision.false_alarm_share").Matters);
        Assert.Equal("yes, for lost coal", page.Sections[1].Table!.Rows.Single(row => row[1] == "vision.false_alarm_share")[^1]);
    }

    [Fact]
    public async Task A_setting_that_cannot_move_either_way_is_named()
    {
        var (study, page) = await new Question(
            "flow.duration_s=20",
            "sweep.replications=1",
            "belt.speed_m_s=0.01",
            "arms.light.speed_m_s=0.0105"
        ).SensitivityAsync();
        Assert.DoesNotContain(study.Effects, effect => effect.Moved.Setting.Key == "belt.speed_m_s");
        Assert.Contains(
            page.Lede,
            text => text.StartsWith("Not tried, as neither move would be valid: belt.speed_m_s", StringComparison.Ordinal)
        );
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void On_a_log_the_flow_is_left_alone_and_no_interval_is_claimed()
    {
        string[] command =
        [
            "sensitivity",
            Repository.Case("two-arms.toml"),
            "--objects",
            Repository.Case("two-arms.csv"),
            "--by",
            "0.2",
            "--out",
            "out",
        ];
        var json = Json(command);
        var belt = json["settings"]!.AsArray().Single(entry => (string?)entry!["setting"] == "belt.speed_m_s")!;
        Assert.Equal((0.4, 0.6, null), ((double)belt["low"]!, (double)belt["high"]!, belt["effect"]!["low"]));
        Assert.DoesNotContain("flow.", Read("out/effects.csv"));
        Assert.Contains("rewards busy arms", (string?)json["cautions"]!.AsArray()[^1]);
        Assert.Equal(json.ToJsonString(), Json([.. command, "--workers", "1"]).ToJsonString());
        var status = Json("status", "out");
        Assert.Equal((int)status["done"]!, (int)status["reused"]!);
    }
}
