using CFoSR.Core.Studies;

namespace CFoSR.Actors.Stores;

/// <summary>A lock that the operating system lets go of when its process dies.</summary>
internal static class FileLock
{
    public static FileStream Take(string path, string what)
    {
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new StudyException(
                $"another cfosr is already running with {what}. Wait for it or stop it; `cfosr status` shows how far it is."
            );
        }
    }
}
