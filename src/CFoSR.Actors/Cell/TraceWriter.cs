using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using CFoSR.Core.Motion;
using CFoSR.Core.Parts;

namespace CFoSR.Actors.Cell;

/// <summary>Writes a cell's messages as JSON Lines.</summary>
internal sealed class TraceWriter(Stream stream, CellModel cell, ObjectList objects)
{
    private readonly ArrayBufferWriter<byte> line = new();

    private JsonSerializerOptions BodyOptions =>
        field ??= new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IncludeFields = true,
            Converters = { new SightingAsId(objects), new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        };

    public void Write(Letter letter)
    {
        line.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            json.WriteNumber("tick", letter.Tick);
            json.WriteNumber("time_s", Math.Round(letter.Tick * cell.StepS, 9));
            json.WriteString("from", Part.NameOf(letter.From, cell));
            json.WriteString("to", Part.NameOf(letter.To, cell));
            json.WriteString("message", letter.Name);
            if (letter.Message.Object >= 0)
            {
                json.WriteString("id", objects.IdOf(letter.Message.Object));
            }

            WriteDetails(json, letter.Message);
            json.WriteNumber("arrival_tick", letter.ArrivalTick);
            json.WriteEndObject();
        }

        stream.Write(line.WrittenSpan);
        stream.WriteByte((byte)'\n');
    }

    private static void WriteMm(Utf8JsonWriter json, string name, double metres) => json.WriteNumber(name, Math.Round(1000 * metres, 6));

    private void WriteDetails(Utf8JsonWriter json, in Message message)
    {
        switch (message)
        {
            case { Kind: MessageKind.ObjectSighted }:
                json.WriteString("kind", Names.Of(objects[message.Object].Kind));
                json.WriteNumber("y_mm", objects[message.Object].YMm);
                break;
            case { Kind: MessageKind.StartPick, Body: ExpectedPick order }:
                json.WriteNumber("track_s", order.Pick.Timing.TrackS);
                json.WriteNumber("sort_s", order.Pick.Timing.SortS);
                if (cell.Arms[order.Pick.Arm].HasChute)
                {
                    WriteMm(json, "end_x_mm", order.Pick.EndPlace.XM);
                    WriteMm(json, "end_y_mm", order.Pick.EndPlace.YM);
                }

                if (order.Granted is var (lowM, highM))
                {
                    WriteMm(json, "granted_from_mm", lowM);
                    WriteMm(json, "granted_to_mm", highM);
                }

                break;
            case { Kind: MessageKind.GoHome, Body: HomeTrip trip }:
                json.WriteNumber("end_tick", trip.EndTick);
                break;
            case { Kind: MessageKind.ArmChanged or MessageKind.ArmMoving }:
                json.WriteString("state", Names.Of(message.State));
                if (message.Answer is { } answer)
                {
                    json.WriteString("answer", Names.Of(answer));
                }

                break;
            case { Kind: MessageKind.PickEnded }:
                json.WriteString("end", Names.Of(message.End));
                break;
            case { Kind: MessageKind.Own } when BodyOf(message.Body!) is { } body:
                json.WritePropertyName("body");
                json.WriteRawValue(body);
                break;
        }
    }

    // Asking for a trace must not fail a run, so a message that is not data is traced by its name alone.
    private string? BodyOf(object message)
    {
        try
        {
            return JsonSerializer.Serialize(message, message.GetType(), BodyOptions);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or InvalidOperationException)
        {
            return null;
        }
    }

    private sealed class SightingAsId(ObjectList objects) : JsonConverter<Sighting>
    {
        public override Sighting Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("A trace is only written.");

        public override void Write(Utf8JsonWriter writer, Sighting value, JsonSerializerOptions options) =>
            writer.WriteStringValue(objects.IdOf(value.Index));
    }
}
