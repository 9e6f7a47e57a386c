using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using CFoSR.Cli.Shell;
using CFoSR.Core.Simulation;

namespace CFoSR.Cli.Python;

/// <summary>A request from the Python package. It has a JSON object, or bytes, or both.</summary>
internal readonly record struct Request(JsonNode? Json, byte[] Bytes);

/// <summary>
/// The tool's end of the exchange with the Python package, over standard input and output. After one line of greeting, every message is
/// two lengths of 4 bytes, that much JSON, and that many bytes. The package is of the tool's own version, so all of this may change.
/// </summary>
internal sealed class Pipe : IDisposable
{
    private const int HeadBytes = 8;

    private readonly BufferedStream input = new(Console.OpenStandardInput());
    private readonly BufferedStream output = new(Console.OpenStandardOutput(), bufferSize: 1 << 16);

    /// <summary>The numbers of the next reply.</summary>
    public List<double> Numbers { get; } = [];

    public void Dispose() => output.Dispose();

    /// <summary>Says which version this is, and then what the package needs to know.</summary>
    public void Greet(JsonObject facts)
    {
        output.Write(Encoding.UTF8.GetBytes($"cfosr-pipe {RunRecord.Version}\n"));
        facts["measures"] = JsonForms.Of(Measure.All.Select(measure => measure.Name));
        facts["counts"] = JsonForms.Of(Measure.All.Where(measure => measure.IsCount).Select(measure => measure.Name));
        Reply(facts);
    }

    /// <summary>Waits for a request. Returns null once the package has sent an empty one to say goodbye, or has gone.</summary>
    public Request? Read()
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        try
        {
            input.ReadExactly(head);
            var json = new byte[BinaryPrimitives.ReadInt32LittleEndian(head)];
            var bytes = new byte[BinaryPrimitives.ReadInt32LittleEndian(head[4..])];
            input.ReadExactly(json);
            input.ReadExactly(bytes);
            return json.Length + bytes.Length == 0 ? null : new(json.Length == 0 ? null : JsonNode.Parse(json), bytes);
        }
        catch (EndOfStreamException)
        {
            return null;
        }
    }

    public void Add(Measures run)
    {
        foreach (var measure in Measure.All)
        {
            Numbers.Add(measure.Of(run));
        }
    }

    /// <summary>Sends this object, if there is one, and the <see cref="Numbers"/>.</summary>
    public void Reply(JsonObject? json = null)
    {
        var text = json is null ? [] : Encoding.UTF8.GetBytes(json.ToJsonString());
        var bytes = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(Numbers));
        Span<byte> head = stackalloc byte[HeadBytes];
        BinaryPrimitives.WriteInt32LittleEndian(head, text.Length);
        BinaryPrimitives.WriteInt32LittleEndian(head[4..], bytes.Length);
        output.Write(head);
        output.Write(text);
        output.Write(bytes);
        output.Flush();
        Numbers.Clear();
    }

    /// <summary>Answers a request that failed. Later requests are still served.</summary>
    public void Refuse(Exception error)
    {
        Numbers.Clear();
        Reply(new() { ["error"] = error.Message, ["is_input"] = error is InputException });
    }
}
