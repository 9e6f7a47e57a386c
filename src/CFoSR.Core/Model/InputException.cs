namespace CFoSR.Core;

/// <summary>A scenario, an object or an option is not valid. The message says where, why, and what would be right.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message) => Cause = message;

    internal InputException(string key, string cause)
        : base($"{key}: {cause}")
    {
        Key = key;
        Cause = cause;
    }

    /// <summary>The scenario key at fault, from which a file reader finds the line.</summary>
    internal string? Key { get; }

    internal string Cause { get; }
}
