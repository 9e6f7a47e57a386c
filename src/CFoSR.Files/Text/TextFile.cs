using System.Text;
using System.Text.Unicode;

namespace CFoSR.Files.Text;

/// <summary>A text file whose encoding is known, and whose size has been checked before anything is built from it.</summary>
internal sealed class TextFile
{
    private const int LongestLine = 1 << 20;
    private const int SampleBytes = 1 << 20;

    private readonly Encoding encoding;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public TextFile(string path, string? encodingName, ReadingNotes notes, long mostLines)
    {
        Path = path;
        encoding = encodingName is null ? Detect(notes) : Named(encodingName);
        Lines = CountLines(mostLines);
    }

    public string Path { get; }

    /// <summary>The lines that are not empty.</summary>
    public int Lines { get; }

    /// <summary>Opens a user's file, even one that a spreadsheet has open.</summary>
    public static FileStream OpenRead(string path, long mostBytes = long.MaxValue)
    {
        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
            if (stream.CanSeek && stream.Length > 0 && stream.Length <= mostBytes)
            {
                return stream;
            }

            using (stream)
            {
                throw new InputException(
                    !stream.CanSeek ? $"{path}: this is a pipe. Save it as a file first."
                    : stream.Length == 0 ? $"{path}: the file is empty: it has no rows."
                    : Invariant($"{path}: the file has {stream.Length:N0} bytes, more than the limit of {mostBytes:N0}.")
                );
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path}: this is a folder. Give a file."
                : error is FileNotFoundException or DirectoryNotFoundException ? $"{path}: no such file."
                : $"{path}: cannot be read. {error.Message}"
            );
        }
    }

    public StreamReader Open() => new(OpenRead(Path), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    private static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding: {Spelling.Quote(name)} is not known. Try utf-8, utf-16, windows-1252 or gb18030.");
        }
    }

    // Chinese takes two high bytes a character and stands apart from Latin letters; an accented letter stands among them.
    private static (int Chinese, int Latin) CountRuns(ReadOnlySpan<byte> bytes)
    {
        int chinese = 0;
        int latin = 0;
        for (int start = 0, end; start < bytes.Length; start = end + 1)
        {
            for (end = start; end < bytes.Length && bytes[end] >= 0x80; end++) { }

            var inWord =
                start > 0 && end < bytes.Length && char.IsAsciiLetter((char)bytes[start - 1]) && char.IsAsciiLetterLower((char)bytes[end]);
            (chinese, latin) =
                end == start ? (chinese, latin)
                : end - start >= 2 && !inWord ? (chinese + 1, latin)
                : (chinese, latin + 1);
        }

        return (chinese, latin);
    }

    private Encoding Detect(ReadingNotes notes)
    {
        using var stream = OpenRead(Path);
        var buffer = new byte[Math.Min(SampleBytes, stream.Length + 1)];
        var sample = buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        if (sample is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..] or [0, 0, 0xFE, 0xFF, ..])
        {
            return Encoding.UTF8;
        }

        if (sample.Count((byte)0) > sample.Length / 4)
        {
            notes.Tell(Path, $"read as UTF-16 without a byte-order mark.");
            return sample.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        for (; !sample.IsEmpty; sample = buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)))
        {
            // Whole lines only, so that no character is cut in two.
            if (sample.Length == buffer.Length && sample.LastIndexOfAny((byte)'\n', (byte)'\r') is > 0 and var lineEnd)
            {
                stream.Position -= sample.Length - lineEnd;
                sample = sample[..lineEnd];
            }

            if (!Utf8.IsValid(sample))
            {
                var (chinese, latin) = CountRuns(sample);
                var isChinese =
                    chinese > latin
                    && !Encoding
                        .GetEncoding("gb18030", EncoderFallback.ReplacementFallback, new DecoderReplacementFallback("\uFFFD"))
                        .GetString(sample)
                        .Contains('\uFFFD');
                var name = isChinese ? "gb18030" : "windows-1252";
                notes.Warn(Path, $"not UTF-8, so it was read as {name}. If names look wrong, give --encoding.");
                return Named(name);
            }
        }

        return Encoding.UTF8;
    }

    private int CountLines(long mostLines)
    {
        using var reader = Open();
        var buffer = new char[1 << 16];
        var lines = 0;
        var breaks = 0L;
        var length = 0L;
        while (reader.Read(buffer) is > 0 and var read)
        {
            for (var text = buffer.AsSpan(0, read); !text.IsEmpty;)
            {
                var end = text.IndexOfAny('\n', '\r', '\0') is >= 0 and var found ? found : text.Length;
                lines += length == 0 && end > 0 ? 1 : 0;
                length += end;
                if (length > LongestLine || lines > mostLines || breaks > 4 * mostLines || text[end..] is ['\0', ..])
                {
                    throw new InputException(
                        length > LongestLine
                            ? Invariant($"{Path}, line {lines}: the line is longer than the limit of {LongestLine:N0} characters.")
                        : text[end..] is ['\0', ..]
                            ? $"{Path}, line {Math.Max(1, lines)}: there is a NUL character, so the file is damaged or is not text. Save it as CSV or xlsx."
                        : Invariant($"{Path}: the file has too many rows. The limit is {mostLines / 1000 * 1000:N0}: split it.")
                    );
                }

                if (end == text.Length)
                {
                    break;
                }

                length = 0;
                breaks = breaks + 1;
                text = text[(end + 1)..];
            }
        }

        return lines;
    }
}
