using System.Numerics;
using System.Runtime.CompilerServices;

namespace CFoSR.Core.Dispatch;

/// <summary>Rows of costs, none of which is matched in every column by a row that was added before it.</summary>
internal sealed class Frontier(int columns, int mostRows)
{
    // Column by column, so that many rows are compared at once.
    private readonly int[] costs = new int[columns * (mostRows + Vector<int>.Count)];
    private readonly int stride = mostRows + Vector<int>.Count;

    public int Rows { get; private set; }

    public void Clear() => Rows = 0;

    /// <summary>Adds a row, unless an earlier one matches it.</summary>
    /// <param name="row">The costs.</param>
    /// <param name="slack">By how much an earlier row may cost more, and still match.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ReadOnlySpan<int> row, int slack)
    {
        for (var first = 0; first < Rows; first += Vector<int>.Count)
        {
            var matches = Vector.LessThan(Vector<int>.Indices, new(Rows - first));
            for (var column = 0; column < row.Length; column++)
            {
                matches &= Vector.LessThanOrEqual(new Vector<int>(costs, (column * stride) + first), new(row[column] + slack));
            }

            if (matches != Vector<int>.Zero)
            {
                return;
            }
        }

        for (var column = 0; column < row.Length; column++)
        {
            costs[(column * stride) + Rows] = row[column];
        }

        Rows++;
    }
}
