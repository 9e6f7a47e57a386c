using CFoSR.Core.Model;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;
using CFoSR.Core.Simulation;

namespace CFoSR.Tests;

/// <summary>A cell with objects, made from a seed. A failing test names the seed.</summary>
internal sealed record RandomCell(Scenario Scenario, ObjectList Objects, Chance Chance)
{
    private static readonly IRule[] Greedy = [Rules.Fifo, Rules.Bf, Rules.Spt, Rules.Weighted(0.3), Rules.Weighted(0.85), Rules.IncomeRate];

    public CellModel Cell { get; } = new(Scenario);

    /// <summary>
    /// Values are coarse on purpose, so that ties and exact boundaries are common. Built arms have chutes, early starts, ramps and paddles.
    /// </summary>
    public static RandomCell From(int seed, bool teams = false, bool faults = false, bool built = false)
    {
        var random = new RandomStream((ulong)seed);
        var (belt, shared, onRail) = (One(0.2, 0.5, 0.6, 1.0), Coin(0.4), faults && Coin(0.6));
        var arms = new List<Arm>();

        // Some cells have so many planned arms that the planner cuts them into sections.
        var isLong = teams && seed % 12 == 7;
        for (var count = random.Next(1, 7) + (isLong ? 14 : 0); arms.Count < count;)
        {
            var from =
                onRail ? 500 + (900 * arms.Count)
                : shared ? 2000
                : 250 * random.Next(0, 20);
            var length = shared ? 2500 : One(300, 600, 1500, 2500);
            var arm =
                !onRail && arms.Count > 0 && Coin(0.4)
                    ? arms[^1]
                    : new Arm("", One(ArmType.Gangue, ArmType.Sundry))
                    {
                        Zone = new(from, from + length),
                        Home = new(from + (onRail ? 250 : length * One(0, 0.1, 0.5, 0.9, 1)), One(-150, 200, 400), One(0, 100, 300)),
                        SpeedMS = belt + One(0.1, 0.7, 1.0, 2.0),
                        AccelMS2 = One(3, 8, 10),
                        TurnDegS = One(180, 360, 2000),
                        LoadKg = One(2, 5, 25, 50),
                        GripS = One(0, 0.15),
                        ReleaseS = One(0, 0.1),
                    };
            arm = arm with
            {
                Name = $"A{arms.Count}",
                Rule =
                    isLong && arms.Count % 8 != 7 ? Rules.Lookahead
                    : teams && Coin(0.6) ? One(Rules.Lookahead, Rules.Lookahead, Rules.Hungarian)
                    : One(Greedy),
            };
            arms.Add(
                faults
                    ? arm with
                    {
                        GripFailureShare = 0.1,
                        MtbfS = One(5, 20),
                        MttrS = One(0.02, 2),
                        Downtime = [new(One(0, 6), 8), new(7, 9.5)],
                    }
                    : arm
            );
        }

        var scenario = new Scenario
        {
            Arms = arms,
            Motion = onRail ? MotionModel.Tracking : One(MotionModel.Paper, MotionModel.Tracking),
            BeltSpeedMS = belt,
            StepS = One(0.01, 0.01, 0.05, 0.2),
            Priority = One(Priority.Rule, Priority.Capacity),
            Equalizer = One(Equalizer.InOrder, Equalizer.Roulette),
            VisionLatencyS = One(0, 0.11, 2.5),
            VisionMissShare = faults ? 0.1 : 0,
            ClearanceMm = onRail ? One(100, 500, 900) : 0,
            PlannerEffort = 10,
            PlannerSundriesAtLeast = seed % 3 == 0 ? 0.7 : 0,
        };
        var spanS = One(1, 20, 40);
        var objects = Enumerable
            .Range(0, One(1, 30, 60, 150))
            .Select(_ => One(ObjectKind.Gangue, ObjectKind.Gangue, ObjectKind.Bag, ObjectKind.Wire))
            .Select(kind => new BeltObject(random.Next(spanS * 100) / 100.0, kind, 20 * random.Next(41))
            {
                ZMm = One(0, 0, 100),
                AngleDeg = 15 * random.Next(13),
                MassKg = kind == ObjectKind.Gangue ? One(0.5, 2, 5, 12, 30, 45, 60) : One(0, 0, 3),
                AreaMm2 = kind == ObjectKind.Bag ? 10_000 * random.Next(1, 11) : 0,
                LengthMm = kind == ObjectKind.Wire ? 50 * random.Next(1, 8) : 0,
            });
        var list = new ObjectList([.. objects]);
        if (seed % 2 == 0)
        {
            var curve = new LoadCurve([new(One(0, 2), One(8, 12)), new(10, One(4, 9)), new(40, 2)]);
            var circle = new Circle(0, One(0, 400, 700), 0);
            scenario = scenario with
            {
                Arms = [.. arms.Select(arm => AsOnDatasheet(arm, Coin(0.7) ? curve : null, Coin(0.6) ? circle : null))],
            };
        }

        if (faults && seed % 3 < 2)
        {
            var coal = Enumerable.Range(0, One(1, 20)).Select(_ => random.Next(spanS * 100) / 100.0).Order();
            list.FalseAlarms =
            [
                .. coal.Select(timeS => new BeltObject(timeS, ObjectKind.Gangue, 20 * random.Next(41)) { MassKg = One(1, 4, 20) }),
            ];
            scenario = scenario with { FalseAlarmShare = 0.05 };
        }

        if (built)
        {
            scenario = scenario with { Motion = MotionModel.Tracking, Arms = [.. scenario.Arms.Select(AsBuilt)] };
            list.Feed = new(spanS) { RawKg = 5000, CoalLumpsKg = 3000 };
        }

        scenario = scenario with { Deadline = scenario.Motion == MotionModel.Paper && seed % 5 < 2 ? Deadline.Start : Deadline.Grip };
        Validation.Check(scenario);
        return new(scenario, list, new(seed, 1));

        Arm AsBuilt(Arm arm, int index)
        {
            // Neighbours that were alike often stay so.
            var draw = new RandomStream((ulong)((1000 * seed) + (shared ? index / 2 : index)));
            var drop = (Drop)draw.Next(4);
            var reach = draw.Next(2) == 0 ? arm.Reach : null;
            var hasChute = drop != Drop.Home && reach is null;
            return arm with
            {
                Reach = reach,
                Drop = hasChute ? drop : Drop.Home,
                EarlyStart = draw.Next(3) > 0 || hasChute,
                Action = draw.Next(3) == 0 && hasChute ? ArmAction.Push : ArmAction.Grab,
                RampS = 0.05 * draw.Next(4),
                ChuteGapMm = 150 * draw.Next(3),
                PaddleMm = 100 * draw.Next(1, 5),
            };
        }

        bool Coin(double share) => random.NextDouble() < share;

        T One<T>(params T[] choices) => choices[random.Next(choices.Length)];
    }

    /// <summary>
    /// Checks a property on so many cells whose arms wait at home, and on as many with built arms unless that is turned off.
    /// </summary>
    public static void ForAll(int cells, bool teams, bool faults, Action<RandomCell> check, bool withBuilt = true)
    {
        foreach (
            var (seed, built) in Enumerable
                .Range(1, SeedCount.Of(cells))
                .SelectMany(seed => withBuilt ? [(seed, false), (seed, true)] : new[] { (seed, false) })
        )
        {
            try
            {
                check(From(seed, teams, faults, built));
            }
            catch (Exception error)
            {
                throw new InvalidOperationException(
                    $"Failed for RandomCell.From({seed}, teams: {teams}, faults: {faults}, built: {built}).",
                    error
                );
            }
        }
    }

    public RunResult Run() => new Kernel(Cell, Objects).Run(Scenario.ArmRules(), Chance);

    /// <summary>Runs it on the plain loop, whatever the table kernel could do.</summary>
    public RunResult RunOnLoop(bool visitsEveryTick = false, Action<Letter>? trace = null)
    {
        var moves = new ArmMoves(Cell);
        new EventKernel(new(Cell, Scenario.ArmRules(), Objects, Chance, moves), trace, visitsEveryTick).Run();
        return new(Cell, Scenario.ArmRules(), Objects, Chance, moves);
    }

    public RandomCell With(Scenario scenario) => new(scenario, Objects, Chance);

    /// <summary>Returns this cell with some of these: a delay, jitter, lost messages, overruns, a margin, and no controller.</summary>
    public RandomCell WithLateness()
    {
        var random = Chance.Stream(Purpose.Lateness);
        var overrunS = One(0, 0.05, 0.4);
        return With(
            Scenario with
            {
                Control = One(Control.Central, Control.Local),
                DelayS = One(0, 0, 0.02, 0.1, 0.7),
                JitterS = One(0, 0, 0.03, 0.5),
                LossShare = One(0, 0, 0.3),
                ResendS = One(0.05, 0.6),
                MarginS = One(0, 0, 0.13),
                Arms = [.. Scenario.Arms.Select(arm => arm with { OverrunS = One(overrunS, overrunS, 0) })],
            }
        );

        T One<T>(params T[] choices) => choices[random.Next(choices.Length)];
    }

    private static Arm AsOnDatasheet(Arm arm, LoadCurve? curve, Circle? across)
    {
        var (from, to) = arm.Zone;
        var reach = across is null ? null : across with { XMm = (from + to) / 2, RadiusMm = (to - from) / 2 };
        return arm with { AccelByLoad = curve, Reach = reach };
    }
}
