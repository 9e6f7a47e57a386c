using CFoSR.Core.Model;
using CFoSR.Core.Simulation;

namespace CFoSR.Core.Tests;

/// <summary>
/// The model against queueing theory. With a drop point 2 m to the side, the way across outlasts the way along, so every pick
/// takes the same time. The zone's length then sets how long an object can wait.
/// </summary>
public class QueueTests
{
    private const double BeltMS = 0.1;
    private const double StepS = 0.001;
    private const double OutS = (2.0 / 2) + (2.0 / 10);
    private const double ServiceS = 2 * OutS;
    private const double Tolerance = 0.0025;

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    [InlineData(4, 5)]
    [InlineData(5, 3)]
    [InlineData(6, 6)]
    [InlineData(7, 9)]
    [InlineData(8, 6)]
    public void Where_no_object_can_wait_the_loss_is_that_of_Erlangs_formula(int arms, double load) =>
        Assert.Equal(Erlang(arms, load), LossOf(arms, load, patienceS: StepS), Tolerance);

    [Theory]
    [InlineData(1, 0.5, 0.3)]
    [InlineData(3, 2, 0.6)]
    public void A_delay_holds_an_arm_for_the_way_there_and_back(int arms, double load, double delayS) =>
        Assert.Equal(Erlang(arms, load * (ServiceS + (2 * delayS)) / ServiceS), LossOf(arms, load, patienceS: StepS, delayS), Tolerance);

    // This is M/D/1 with a deadline. The sum is Erlang's for the waiting time, without its factor of 1 − load.
    [Theory]
    [InlineData(0.7, 1.5)]
    [InlineData(1, 3.6)]
    [InlineData(1.5, 5.5)]
    public void One_arm_whose_objects_can_wait_loses_as_a_queue_with_a_deadline_does(double load, double patienceS)
    {
        var sum = Enumerable
            .Range(0, 1 + (int)(patienceS / ServiceS))
            .Select(ahead => (Ahead: ahead, Arrivals: load * ((patienceS / ServiceS) - ahead)))
            .Sum(term =>
                Math.Pow(-term.Arrivals, term.Ahead) / MathNet.Numerics.SpecialFunctions.Factorial(term.Ahead) * Math.Exp(term.Arrivals)
            );
        Assert.Equal(1 - (sum / (1 + (load * sum))), LossOf(arms: 1, load, patienceS), Tolerance);
    }

    private static double Erlang(int arms, double load) =>
        Enumerable.Range(1, arms).Aggregate(1.0, (fewer, count) => load * fewer / (count + (load * fewer)));

    private static double LossOf(int arms, double load, double patienceS, double delayS = 0)
    {
        var arm = new Arm("", ArmType.Gangue)
        {
            Rule = Rules.Fifo,
            Zone = new(1000, 1000 + (1000 * BeltMS * (OutS + patienceS))),
            Home = new(1000, -2000, 0),
            SpeedMS = 2,
            AccelMS2 = 10,
        };
        var scenario = new Scenario
        {
            Arms = [.. Enumerable.Range(0, arms).Select(index => arm with { Name = $"A{index}" })],
            BeltSpeedMS = BeltMS,
            StepS = StepS,
            DelayS = delayS,
        };
        var random = new RandomStream((ulong)arms);
        var timeS = 0.0;
        var objects = new BeltObject[500_000];
        foreach (ref var item in objects.AsSpan())
        {
            timeS -= Math.Log(1 - random.NextDouble()) * ServiceS / load;
            item = new(timeS, ObjectKind.Gangue, YMm: 0) { MassKg = 1 };
        }

        return 1 - new Kernel(new(scenario), new(objects)).Score(scenario.ArmRules(), default).Tcsr;
    }
}
