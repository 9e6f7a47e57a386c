using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CFoSR.Core.Model;

/// <summary>
/// The functions of OcB-MTAM, the paper's model, in the paper's order. Every driver computes with these.
/// docs/model.md leads from each of the paper's equations to its method, and says where the two differ.
/// </summary>
/// <remarks>Stored results depend on the last bit of each value, so do not rearrange the arithmetic.</remarks>
internal static class OcBMtam
{
    /// <summary>Eq. 9: T_sort. The arm tracks its object, and comes back. In the paper the way back is the way out, t1 + t2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double SortS(double trackS, double backS) => trackS + backS;

    /// <summary>Eq. 10: t1, the time to get above the object. The two axes move at once.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double OverS(double alongS, double acrossS) => double.MaxNative(alongS, acrossS);

    /// <summary>Eq. 12: t3, the time to turn the gripper.</summary>
    public static double TurnS(double angleDeg, double turnDegS) => angleDeg / turnDegS;

    /// <summary>Eq. 13: a free arm matches an object if it can track it before it leaves the zone.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Matches(double trackS, double timeLeftS) => trackS <= timeLeftS + 1e-9;

    /// <summary>Eq. 14: T_limt, the time until the object leaves the zone.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double TimeLeftS(double zoneEndM, double xM, double beltMS) => (zoneEndM - xM) / beltMS;

    /// <summary>Eq. 15: T_tra, the time until the gripper is on the object. It turns on the way out.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double TrackS(double outS, double turnS) => double.MaxNative(outS, turnS);

    /// <summary>Eq. 17: task III is a sundry, II is gangue that a sundry arm can lift, and I is other gangue.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int TaskClass(in BeltObject item, double sundryArmsLoadKg) => item.IsSundry ? 3 : item.MassKg <= sundryArmsLoadKg ? 2 : 1;

    /// <summary>Eq. 18 and 21: f1. Robot I takes gangue and robot II anything, each up to its load.</summary>
    public static bool CanTake(Arm arm, ObjectKind kind, double massKg) =>
        massKg <= arm.LoadKg && (arm.Type == ArmType.Sundry || kind == ObjectKind.Gangue);

    /// <summary>Eq. 19: the robot's number plus the task's, or 0 if the robot cannot take it.</summary>
    public static int OptimalCapacity(bool canTake, ArmType robot, int task) => canTake ? (int)robot + task : 0;

    /// <summary>Eq. 20: the benefit of an object that the arm can take.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Benefit(double k1, double quickness, double k2, double income) => (k1 * quickness) + (k2 * income);

    /// <summary>Eq. 22: f2, how quick a pick is beside T_max, from 0 to 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Quickness(double sortS, double longestSortS) => Math.Max(0, 1 - (sortS / longestSortS));

    /// <summary>Eq. 23: f3 before its cap of 1. It is the object's key feature over its limit.</summary>
    public static double UncappedIncome(in BeltObject item, IncomeLimits limits) =>
        item.Kind switch
        {
            ObjectKind.Gangue => item.MassKg / limits.GangueKg,
            ObjectKind.Bag => item.AreaMm2 / limits.BagMm2,
            _ => item.LengthMm / limits.LengthMm,
        };
}
