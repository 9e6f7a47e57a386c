using System.Collections.ObjectModel;

namespace CFoSR.Core.Simulation;

/// <summary>Objects as the library hands them out. They keep the coal that came with them, of which vision mistook this share.</summary>
internal sealed class ObjectsWithCoal(ObjectList list, double falseAlarmShare) : ReadOnlyCollection<BeltObject>(list.Items)
{
    /// <summary>Returns null for a scenario whose vision mistakes another share.</summary>
    public ObjectList? For(Scenario scenario) => scenario.FalseAlarmShare == falseAlarmShare ? list : null;
}
