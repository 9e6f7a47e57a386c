using CFoSR.Core.Experiments;
using CFoSR.Core.Model;
using CFoSR.Files.Scenarios;
using CFoSR.Files.Text;

namespace CFoSR.Files.Tests;

public sealed class DatasheetKeyTests : IDisposable
{
    private static readonly string Delta = Repository.At("examples/gantries-and-delta.toml");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Cycles_are_fitted_and_shown_and_the_cell_is_written_and_sent_whole()
    {
        var notes = new ReadingNotes();
        var setup = new ScenarioFile(Delta, new(), notes).ReadSetup();
        Assert.Contains("accel_by_load = [[1, 129.735], [4, 93.6411], [8, 42.9639]]", Assert.Single(notes.All));
        ScenarioWriter.Write(folder["copy.toml"], new(setup.Scenario), "A copy.");
        Assert.Equal(setup.Digest, Repository.Load(folder["copy.toml"]).Digest);
        var sent = Setup.Unpack(setup.Pack(), null, null).Scenario.Arms[^1];
        Assert.Equal((setup.Scenario.Arms[^1].AccelByLoad, new Circle(7800, 400, 565)), (sent.AccelByLoad, sent.Reach));
        Assert.NotEqual(setup.Digest, Repository.Load(Delta, null, "arms.delta.reach_mm=[7800,410,565]").Digest);
        Assert.NotEqual(setup.Digest, Repository.Load(Delta, null, "arms.gantry.accel_by_load=[[0,10],[40,5]]").Digest);
    }

    [Fact]
    public void The_key_that_was_set_last_wins_and_the_cameras_distance_moves_every_arm()
    {
        var arms = Repository
            .Load(Delta, null, "arms.delta.accel_by_load=[[0,50]]", "arms.gantry.accel_by_load=[]", "vision.distance_mm=500")
            .Scenario.Arms;
        Assert.Equal((8, 50), (arms[0].AccelAt(40), arms[2].AccelAt(3)));
        Assert.Equal((new Zone(3000, 5500), new Circle(6300, 400, 565), 6300), (arms[1].Zone, arms[2].Reach, arms[2].Home.XMm));
        Assert.Null(Repository.Load(Delta, null, "arms.delta.zone_mm=[7000,9000]").Scenario.Arms[2].Reach);
    }

    [Theory]
    [InlineData("arms.delta.speed_m_s=2", "cycle_s: at a top speed of 2 m/s, this path takes at least 0.437 s")]
    [InlineData("arms.delta.cycle_s=[[1,160]]", "not the cycles in a minute")]
    [InlineData("arms.delta.cycle_s=[[4,0.5],[1,0.4]]", "lightest first")]
    [InlineData("arms.delta.cycle_s=[1,0.4]", "Give [kg, seconds]")]
    [InlineData("arms.delta.cycle_path_mm=[0,0,0]", "not all 0")]
    [InlineData("arms.gantry.cycle_path_mm=[25,305,25]", "cycle_s, which is not given")]
    [InlineData("arms.gantry.accel_m_s2=12", "comes from accel_by_load")]
    [InlineData("arms.gantry.accel_by_load=[[0,10],[0,4]]", "0 kg follows 0 kg")]
    [InlineData("arms.gantry.accel_by_load=[[0,0]]", "accel_by_load: 0 is out of range")]
    [InlineData("arms.delta.reach_mm=[400,7800,565]", "reach_mm: the circle starts before x = 0")]
    [InlineData("arms.delta.reach_mm=[7800,2000,565]", "does not touch the belt")]
    [InlineData("economics.hours_per_year=9000", "hours_per_year: 9000 is out of range")]
    public void What_cannot_be_is_refused_with_its_cause(string setting, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Repository.Load(Delta, null, setting)).Message);

    [Fact]
    public void Two_keys_for_one_thing_are_refused_and_a_drop_out_of_reach_is_warned_of()
    {
        var both = folder.Write("both.toml", File.ReadAllText(Delta).Replace("reach_mm =", "zone_mm = [7000, 9000]\nreach_mm ="));
        Assert.Contains("in place of zone_mm", Assert.Throws<InputException>(() => Repository.Load(both)).Message);
        var far = Repository.Load(Delta, null, "arms.delta.home_mm=[7800,-300,200]");
        Assert.Contains("outside its round work area", Assert.Single(Plausibility.Warnings(far)));
    }
}
