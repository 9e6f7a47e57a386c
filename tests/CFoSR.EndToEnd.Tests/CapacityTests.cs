using CFoSR.Core.Capacity;
using CFoSR.Core.Simulation;
using CFoSR.Core.Studies;
using CFoSR.Files.Results;

namespace CFoSR.EndToEnd.Tests;

public class CapacityTests : Workbench
{
    private static readonly string Line = Example("gantry-line");

    [Theory]
    [InlineData("rules=spt")]
    [InlineData("arms.*.mtbf_s=300 arms.*.mttr_s=10")]
    public async Task A_sweep_on_other_seeds_meets_the_target_at_the_feed_that_it_gives_and_misses_it_above(string cell)
    {
        var settings = cell.Split(' ');
        var (capacity, page) = await new Question(settings).CapacityAsync(new Goal(Measure.GangueRemoved, 0.95));
        Assert.Equal(FeedLimit.Arms, capacity.Limit);
        Assert.Equal(
            cell == "rules=spt",
            page.Cautions!.Any(caution => caution.EndsWith("give --rules income-rate.", StringComparison.Ordinal))
        );
        var level = capacity.Point.Level;
        foreach (var seed in new[] { 2, 3, 4 })
        {
            var (sweep, _) = await new Question(settings) { Seed = seed }.SweepAsync(Invariant($"flow.max_kg_s={level},{1.2 * level}"));
            var removed = sweep.Rows[0].Share(Measure.GangueRemoved);
            Assert.InRange(0.95, removed.Low, removed.High);
            Assert.Equal(capacity.Point.FeedTH, sweep.Rows[0].Mean(Measure.FeedTH), 1.5);
            Assert.InRange(sweep.Rows[1].Share(Measure.GangueRemoved).High, 0, 0.95);
        }
    }

    [Fact]
    public void An_easy_target_is_limited_by_the_belt_and_a_second_run_comes_from_the_store()
    {
        string[] capacity = ["capacity", Line, "--target", "gangue_removed=0.5", "--replications", "4", "--out", "out"];
        var result = Json(capacity);
        Assert.Equal("belt", (string?)result["limited_by"]);
        Assert.InRange((double)result["belt_cover"]!, 0.799, 0.8);
        Assert.Equal(110 * 0.8 / 1.071, (double)result["max_kg_s"]!, 0.1);
        Assert.Equal(result.ToJsonString(), Json([.. capacity, "--workers", "1"]).ToJsonString());
        var status = Json("status", "out");
        Assert.Equal((int)status["total"]!, (int)status["reused"]!);
        Assert.Equal(result["curve"]!.AsArray().Count + 1, File.ReadLines(Folder["out/curve.csv"]).Count());
    }

    [Fact]
    public async Task On_a_log_the_interval_for_an_ash_target_comes_from_the_ash_of_each_block()
    {
        // A rock comes each second, and with it four pieces of coal in the first half and twelve in the second.
        var rows =
            from second in Enumerable.Range(0, 400)
            from piece in Enumerable.Range(0, second < 200 ? 5 : 13)
            select Invariant($"{second + (piece / 20.0)},{(piece == 0 ? "gangue" : "coal")},{100 + (second * 137 % 600)},5");
        Folder.Write("log.csv", string.Join('\n', rows.Prepend("time_s,kind,y_mm,mass_kg")));
        string[] settings = [$"objects.file='{Folder["log.csv"]}'", "quality.gangue_ash=0.8", "quality.coal_ash=0.1", "belt.max_cover=100"];
        var (capacity, _) = await new Question(settings).CapacityAsync(new Goal(Measure.ProductAsh, 0.14));

        var blocks = capacity.Point.Trial.Results[0].Blocks;
        Assert.Equal(0.1 + (0.7 / 5), blocks[0].FeedAsh, 0.002);
        Assert.Equal(0.1 + (0.7 / 13), blocks[^1].FeedAsh, 0.002);
        var (low, high) = capacity.Interval(point => point.Level);
        Assert.True(low < 0.95 * capacity.Point.Level && !(high < 1.05 * capacity.Point.Level), $"{low} to {high}");
    }

    [Fact]
    public async Task A_target_for_sundries_can_set_the_limit()
    {
        Goal[] target = [new(Measure.GangueRemoved, 0.5), new(Measure.SundriesRemoved, 0.98)];
        var (capacity, _) = await new Question("capacity.replications=20").CapacityAsync(target);
        Assert.InRange(Measure.SundriesRemoved.MeanOf(capacity.Point.Trial.Runs), 0.98, 0.985);
        Assert.Equal(FeedLimit.Arms, capacity.Limit);
    }

    [Fact]
    public async Task A_share_of_sundries_is_not_reached_by_runs_that_hold_none()
    {
        var question = new Question("arms.light.count=0", "flow.sundry_share=0.00001", "capacity.replications=5");
        Assert.False((await question.CapacityAsync(new Goal(Measure.SundriesRemoved, 0.9))).Capacity.MeetsTarget);
    }

    [Fact]
    public async Task A_scheduled_stop_keeps_its_place_in_a_log_that_is_sped_up()
    {
        // The stop takes a quarter of the log at any rate.
        var rows = Enumerable.Range(0, 200).Select(piece => $"{3600 + (20 * piece)},gangue,400,5\n");
        var log = Folder.Write("log.csv", $"time_s,kind,y_mm,mass_kg\n{string.Concat(rows)}");
        var question = new Question($"objects.file={log}", "arms.*.down_s=[[6000,7000]]");
        Assert.False((await question.CapacityAsync(new Goal(Measure.GangueRemoved, 0.9))).Capacity.MeetsTarget);
        var (capacity, _) = await question.CapacityAsync(new Goal(Measure.GangueRemoved, 0.7));

        // Of the 50 pieces that it takes, those still in the 16 s of zones when it ends can be saved.
        var unhurried = capacity.Curve.Where(point => point.Level <= 8).ToList();
        Assert.Contains(unhurried, point => point.Level > 1);
        Assert.All(unhurried, point => Assert.InRange(200 * point.Trial.Runs[0].GangueRemoved, 149, 151 + (16 * point.Level / 20)));
    }

    [Fact]
    public void A_target_that_is_out_of_reach_gives_no_feed()
    {
        var result = Json("capacity", Line, "--set", "vision.miss_share=0.2", "--replications", "20", "--out", "out");
        Assert.Equal((false, null, null), ((bool)result["meets_target"]!, result["feed_t_h"], result["max_kg_s"]));
        Assert.Null(result["limited_by"]);
        Assert.StartsWith(
            "No feed gives 95 % of the sortable gangue removed",
            (string?)JsonNode.Parse(Read("out/report.json"))!["headline"]
        );
    }

    [Fact]
    [Trait(Soak.Category, Soak.Name)]
    public void A_log_is_sped_up_as_it_says_and_its_coal_gives_the_same_feed_on_any_worker()
    {
        Run("generate", Line, "--out", "flow.csv");
        var rows = File.ReadAllLines(Folder["flow.csv"])[1..].Select(line => line.Split(',')).ToList();
        var coal = rows.Select(cells => $"c{cells[0]},{cells[1]},coal,400,0,0,20,,\n");
        Folder.Write("log.csv", Read("flow.csv") + string.Concat(coal));
        string[] capacity = ["capacity", Line, "--objects", "log.csv", "--rules", "spt"];
        var result = Json(capacity);
        var factor = (double)result["rate_factor"]!;
        Assert.Null(result["max_kg_s"]);
        Assert.Equal(factor * (double)Json("simulate", Line, "--objects", "log.csv")["feed_t_h"]!, (double)result["feed_t_h"]!, 1e-6);
        Assert.Contains(
            Invariant($"The log's times were divided by {factor}"),
            Read("results/gantry-line-capacity/report.html").Replace("&#39;", "'")
        );

        // The same log, with its times divided by hand.
        var firstS = Number(rows[0][1]);
        var scaled = rows.Select(cells =>
            string.Join(',', [cells[0], Invariant($"{(Number(cells[1]) - firstS) / factor:0.######}"), .. cells[2..]])
        );
        Folder.Write("scaled.csv", string.Join('\n', scaled.Prepend(ResultTables.ObjectsHeader)));
        Assert.Equal(
            (double)result["gangue_removed"]!,
            (double)Json("simulate", Line, "--objects", "scaled.csv", "--rules", "spt")["gangue_removed"]!
        );

        var address = Tool.FreeAddress();
        Start("worker", "--join", address);
        Assert.Equal(result.ToJsonString(), Json([.. capacity, "--listen", address, "--out", "remote"]).ToJsonString());

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }
}
