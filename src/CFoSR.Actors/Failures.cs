namespace CFoSR.Actors;

internal static class Failures
{
    /// <summary>An exception and all that it wraps, outermost first. Akka buries a cause several layers deep.</summary>
    public static IEnumerable<Exception> CausesOf(Exception? failure) =>
        failure switch
        {
            null => [],
            AggregateException several => several.InnerExceptions.SelectMany(CausesOf).Prepend(failure),
            _ => CausesOf(failure.InnerException).Prepend(failure),
        };
}
