namespace CFoSR.Actors.Stores;

/// <summary>A lock that the operating system lets go of when its process dies.</summary>
internal static class FileLock
{
    // A held lock is EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static readonly int HeldError = OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    public static FileStream Take(string path, string what)
    {
        try
        {
            return TryTake(path)
                ?? throw new StudyException(
                    $"another cfosr is already running with {what}. Wait for it or stop it; `cfosr status` shows how far it is."
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StudyException(
                $"{what} cannot be written ({error.Message.TrimEnd('.')}). Check that it is not read-only, and its disk not full.",
                error
            );
        }
    }

    /// <summary>Returns null if another process holds the lock.</summary>
    public static FileStream? TryTake(string path)
    {
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult == HeldError)
        {
            return null;
        }
    }
}
