using Akka.Event;

namespace CFoSR.Actors;

/// <summary>What Akka logs to while a system starts and stops. Its own would write to standard output, among the results.</summary>
internal sealed class EarlyLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{Message}", message.ToString());
}
