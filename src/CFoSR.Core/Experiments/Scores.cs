namespace CFoSR.Core.Experiments;

/// <summary>A run's value in each objective.</summary>
internal readonly record struct Scores(double Fitness, double Yield, double GangueRemoved)
{
    public static Scores Of(Measures run) => new(run.Fitness, run.Yield, run.GangueRemoved);

    public double In(Objective objective) =>
        objective switch
        {
            Objective.Fitness => Fitness,
            Objective.Yield => Yield,
            _ => GangueRemoved,
        };
}
