namespace CFoSR.Core.Model;

/// <summary>Who chooses an arm's next pick.</summary>
internal enum Control
{
    /// <summary>One controller gives the orders.</summary>
    Central,

    /// <summary>Each arm chooses for itself, and tells the others.</summary>
    Local,
}
