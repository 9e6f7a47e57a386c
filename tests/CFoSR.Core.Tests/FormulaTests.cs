using CFoSR.Core.Experiments;
using CFoSR.Core.Model;

namespace CFoSR.Core.Tests;

public class FormulaTests
{
    private static readonly Scenario OneArm = new() { Arms = [new("a", ArmType.Gangue)] };

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void A_built_in_rules_formula_gives_its_picks(bool teams, bool faults) =>
        RandomCell.ForAll(150, teams, faults, cell => Assert.Equal(cell.Run().PicksByArm, cell.AsFormulas().Run().PicksByArm));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait(Soak.Category, Soak.Name)]
    public void A_waiting_formula_of_every_feature_picks_as_the_plain_model_does(bool faults)
    {
        var passed = 0;
        RandomCell.ForAll(40, teams: false, faults, drawn =>
        {
            var cell = drawn.WithWaiting();
            var run = cell.Run();
            new PlainRun(cell).AssertEqualTo(run);
            passed += run.Outcomes.Count(outcome => outcome.Cause == LossCause.Passed);
        });

        Assert.InRange(passed, 20, int.MaxValue);
        Assert.All(Feature.All, feature => Assert.Contains($" {feature.Name} ", Formulas.Patient.Key));
    }

    [Fact]
    public void Beside_a_planner_too_a_waiting_formula_misses_nothing_by_skipping_ticks() =>
        RandomCell.ForAll(
            60,
            teams: true,
            faults: true,
            drawn =>
            {
                var cell = drawn.WithWaiting();
                Assert.Equal(cell.RunOnLoop(visitsEveryTick: true).PicksByArm, cell.Run().PicksByArm);
            });

    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("10 - 4 - 3", 3)]
    [InlineData("8 / 4 / 2", 1)]
    [InlineData("-(1 + 2) * -2", 6)]
    [InlineData("1 + 1 < 3", 1)]
    [InlineData("(2 <= 2) + 2 * (2 < 2) + 4 * (2 >= 3) + 8 * (3 > 2) + 16 * (1 == 1) + 32 * (1 != 1)", 25)]
    [InlineData("min(2, 3) + max(20, 30) + abs(-100) + sqrt(1e6) + .5", 1132.5)]
    [InlineData("if(income, 1, 2) + if(income - 0.25, 10, 20)", 21)]
    [InlineData("1 / 0", double.PositiveInfinity)]
    [InlineData("sqrt(-1)", double.NaN)]
    public void Arithmetic_is_as_at_school_here_and_on_a_worker(string score, double value)
    {
        var formula = Formulas.Of(score);

        Assert.Equal(value, formula.Score(new() { Income = 0.25 }));
        Assert.Equal(value, Rules.FromKey(formula.Key).Score(new() { Income = 0.25 }));
    }

    [Theory]
    [InlineData("sqrt(mass_kg - 5)", "2")]
    [InlineData("sqrt(5 - mass_kg)", "1")]
    [InlineData("0 / 0", "")]
    public void A_match_whose_score_is_not_a_number_is_not_taken(string score, string picked)
    {
        BeltObject[] rocks = [new(1, ObjectKind.Gangue, 400) { MassKg = 1 }, new(1, ObjectKind.Gangue, 400) { MassKg = 9 }];
        var run = Simulator.Run(OneArm.WithRules(Formulas.Of(score)), rocks);

        Assert.Equal(picked, string.Concat(run.Outcomes.Where(outcome => outcome.Cause is null).Select(outcome => outcome.Id)));
    }

    [Fact]
    public void An_arm_waits_until_the_tick_at_which_its_score_reaches_the_bar()
    {
        var run = Simulator.Run(
            OneArm.WithRules(Formulas.Of("zone_x_mm", waitBelow: 249)),
            [new(1, ObjectKind.Gangue, 400) { MassKg = 9 }]
        );

        Assert.Equal(1 + (2.25 / 0.5), run.Outcomes.Single().StartS!.Value, 1e-9);
    }

    [Fact]
    public void A_runs_key_holds_the_arithmetic_and_the_bar_and_not_the_name()
    {
        Assert.Equal(KeyOf(Formulas.Of("income / 2", name: "lookahead-2")), KeyOf(Formulas.Of("(income)/2.0", name: "b")));
        Assert.Distinct([
            KeyOf(Formulas.Of("income / 2")),
            KeyOf(Formulas.Of("income / 2.0000000000000004")),
            KeyOf(Formulas.Of("income / 2", 0)),
        ]);

        static JobKey KeyOf(IRule rule) => new Job(new(OneArm, null, 1), 1, Rules.KeyOf([rule])).Key;
    }

    [Theory]
    [InlineData("formula  income +")]
    [InlineData("formula  1 2")]
    [InlineData("formula  System.IO.File")]
    public void A_worker_refuses_a_key_that_is_not_arithmetic(string key) =>
        Assert.Throws<InvalidOperationException>(() => Rules.FromKey(key));
}
