using System.Buffers;
using System.Text.Json;
using CFoSR.Core.Motion;

namespace CFoSR.Actors.Cell;

/// <summary>Writes a cell's messages as JSON Lines.</summary>
internal sealed class TraceWriter(Stream stream, CellModel cell, ObjectList objects)
{
    private readonly ArrayBufferWriter<byte> line = new();

    public void Write(TracedMessage traced)
    {
        line.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            json.WriteNumber("tick", traced.Message.Tick);
            json.WriteNumber("time_s", Math.Round(traced.Message.Tick * cell.StepS, 9));
            json.WriteString("from", NameOf(traced.From));
            json.WriteString("to", NameOf(traced.To));
            json.WriteString("message", JsonNamingPolicy.KebabCaseLower.ConvertName(traced.Message.GetType().Name));
            WriteDetails(json, traced.Message);
            json.WriteEndObject();
        }

        stream.Write(line.WrittenSpan);
        stream.WriteByte((byte)'\n');
    }

    private void WriteDetails(Utf8JsonWriter json, CellMessage message)
    {
        switch (message)
        {
            case ObjectCrossed crossed:
                json.WriteString("id", objects.IdOf(crossed.Object));
                break;
            case ObjectSighted sighted:
                json.WriteString("id", objects.IdOf(sighted.Object));
                json.WriteString("kind", Names.Of(sighted.Item.Kind));
                json.WriteNumber("y_mm", sighted.Item.YMm);
                break;
            case StartPick start:
                json.WriteString("id", objects.IdOf(start.Pick.Object));
                json.WriteNumber("track_s", start.Pick.Timing.TrackS);
                json.WriteNumber("sort_s", start.Pick.Timing.SortS);
                if (cell.Arms[start.Pick.Arm].HasChute)
                {
                    json.WriteNumber("end_x_mm", Math.Round(1000 * start.Pick.EndPlace.XM, 6));
                    json.WriteNumber("end_y_mm", Math.Round(1000 * start.Pick.EndPlace.YM, 6));
                }

                break;
            case GoHome home:
                json.WriteNumber("end_tick", home.Trip.EndTick);
                break;
            case ArmChanged changed:
                json.WriteString("state", Names.Of(changed.State));
                break;
            case PickEnded ended:
                json.WriteString("id", objects.IdOf(ended.Pick.Object));
                json.WriteString("end", Names.Of(ended.Pick.End));
                break;
        }
    }

    private string NameOf(int part) =>
        part switch
        {
            Part.Clock => "clock",
            Part.Conveyor => "conveyor",
            Part.Vision => "vision",
            Part.Allocator => "allocator",
            _ => $"arms/{cell.Arms[part - Part.FirstArm].Spec.Name}",
        };
}
