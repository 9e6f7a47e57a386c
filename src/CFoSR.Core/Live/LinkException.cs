namespace CFoSR.Core.Live;

/// <summary>The other end of the link is gone, or does not keep to the protocol.</summary>
internal sealed class LinkException(string message) : Exception(message);
