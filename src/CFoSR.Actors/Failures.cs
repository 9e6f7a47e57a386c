namespace CFoSR.Actors;

internal static class Failures
{
    /// <summary>An exception and all that it wraps, outermost first. Akka buries a cause several layers deep.</summary>
    public static IEnumerable<Exception> CausesOf(Exception? failure)
    {
        for (; failure is not null; failure = failure.InnerException)
        {
            yield return failure;
        }
    }
}
