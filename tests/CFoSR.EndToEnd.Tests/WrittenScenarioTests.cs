using CFoSR.Files.Scenarios;

namespace CFoSR.EndToEnd.Tests;

/// <summary>A scenario that a command writes says all that its source did.</summary>
public class WrittenScenarioTests : Workbench
{
    [Theory]
    [InlineData("optimize", "best.toml")]
    [InlineData("design", "cell.toml")]
    [Trait(Soak.Category, Soak.Name)]
    public void A_cell_that_was_found_keeps_the_link_the_money_and_the_camera(string command, string written)
    {
        string[] settings = [.. AnswerTests.Quick, "link.mm_per_count=0.25", "economics.hours_per_year=5000", "camera.size_px=[640,480]"];
        Run([command, Example("gantry-line"), .. settings.SelectMany(setting => new[] { "--set", setting }), "--out", "out"]);
        var settingsRead = new ScenarioFile(Folder[$"out/{written}"], new(), new()).Settings;
        var shared = settingsRead.Shared;
        Assert.Equal((0.25, 5000, (640, 480)), (shared.Link.MmPerCount, settingsRead.Cell.Economics.HoursPerYear, shared.Camera.SizePx));
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void Reproduce_writes_what_it_ran_and_replaces_only_its_own_files()
    {
        const string Written = "out/scenarios/experiment-1.toml";
        string[] reproduce = ["reproduce", "1", "--out", "out", "--set", "sweep.replications=2", "--set", "arms.*.zone_mm=[2000,8000]"];
        Run(reproduce);
        Run([.. reproduce, "--set", "arms.gangue.speed_m_s=1.1", "--set", "limits.gangue_kg=70"]);
        Run("sweep", Written, "--out", "again");
        Assert.Equal(Read("out/experiment-1/results.csv"), Read("again/results.csv"));
        Assert.Equal([1.1, 1.5], Repository.Load(Folder[Written]).Scenario.Arms.Select(arm => arm.SpeedMS));

        Folder.Write(Written, Read(Written).Replace("gangue_kg = 70", "gangue_kg = 71"));
        Assert.Contains("was left as it is", Exits(2, reproduce).Errors);
    }

    [Fact]
    public void An_override_that_no_file_can_hold_is_named_in_its_first_line()
    {
        Run("reproduce", "2", "--out", "out", "--set", "sweep.replications=2", "--set", "arms.gangue-1.grip_s=0.3");
        Assert.EndsWith("--set arms.gangue-1.grip_s=0.3", Read("out/scenarios/experiment-2.toml").Split('\n')[0]);
    }
}
