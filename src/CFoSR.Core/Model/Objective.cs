namespace CFoSR.Core.Model;

internal enum Objective
{
    Fitness,
    Yield,
}
