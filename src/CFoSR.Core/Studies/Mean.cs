namespace CFoSR.Core.Studies;

/// <summary>A running mean of the values that are known.</summary>
internal struct Mean
{
    private double sum;
    private int count;

    /// <summary>NaN if none was.</summary>
    public readonly double Value => sum / count;

    /// <summary>For ranking a share: runs that had nothing to lose have lost nothing.</summary>
    public readonly double Score => count == 0 ? 1 : Value;

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            sum += value;
            count++;
        }
    }
}
