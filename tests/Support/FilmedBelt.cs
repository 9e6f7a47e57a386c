using CFoSR.Core.Model;
using MathNet.Numerics.Distributions;

namespace CFoSR.Tests;

/// <summary>A belt at 0.5 m/s under a camera of 1280 by 1024 pixels of 1 mm, with a detector's faults. Classes are 0 for gangue and 1 for a bag.</summary>
internal sealed record FilmedBelt(double DurationS, double Fps = 25, double SpeedMmS = 500, ulong Seed = 1)
{
    public const double PictureMm = 1280;
    public const double EdgeMm = 100;

    public double MissedShare { get; init; } = 0.1;

    public double BlipsPerFrame { get; init; } = 0.2;

    /// <summary>An object's own speed differs from the belt's by up to this share.</summary>
    public double SlipShare { get; init; } = 0.02;

    /// <summary>The belt slows for a second from here, stands for ten, and speeds up for one.</summary>
    public double StopS { get; init; } = double.PositiveInfinity;

    public string Scenario(string format) =>
        Invariant(
            $"[belt]\nspeed_m_s = {SpeedMmS / 1000}\n[kinds]\n0 = 'gangue'\n1 = 'bag'\n[camera]\nformat = '{format}'\nfps = {Fps}\nmm_per_px = 1\nsize_px = [1280, 1024]\nedge_px = {EdgeMm}\n"
        );

    /// <summary>Each with the belt's travel at which it is on the vision line. About two come in each 500 mm, and none touch.</summary>
    public IEnumerable<Piece> Pieces()
    {
        var random = new RandomStream(Seed);
        var recent = new List<Piece>();
        for (var atMm = PictureMm; atMm < TravelAt(DurationS) - PictureMm; atMm += Exponential.Sample(random, 1 / 250.0))
        {
            var slip = SlipShare * ((2 * random.NextDouble()) - 1);
            var piece = new Piece(
                atMm,
                20 + (760 * random.NextDouble()),
                random.Next(50, 200),
                random.Next(50, 200),
                random.Next(8) / 7,
                slip
            );
            recent.RemoveAll(other => atMm - other.AtMm > 300);
            if (!recent.Exists(piece.Touches))
            {
                recent.Add(piece);
                yield return piece;
            }
        }
    }

    public double TravelAt(double timeS)
    {
        var slowingS = Math.Clamp(timeS - StopS, 0, 1);
        var startingS = Math.Clamp(timeS - StopS - 11, 0, 1);
        var fullS = Math.Min(timeS, StopS) + Math.Max(0, timeS - StopS - 12);
        return SpeedMmS * (fullS + slowingS - (slowingS * slowingS / 2) + (startingS * startingS / 2));
    }

    public IEnumerable<Box> Boxes()
    {
        var random = new RandomStream(~Seed);
        var inView = new Queue<Piece>();
        using var pieces = Pieces().GetEnumerator();
        var hasNext = pieces.MoveNext();
        for (var frame = 1; frame < DurationS * Fps; frame++)
        {
            var travelMm = TravelAt(frame / Fps);
            for (; hasNext && pieces.Current.AtMm < travelMm + PictureMm; hasNext = pieces.MoveNext())
            {
                inView.Enqueue(pieces.Current);
            }

            while (inView.TryPeek(out var oldest) && oldest.AtMm < travelMm - PictureMm)
            {
                inView.Dequeue();
            }

            foreach (var piece in inView)
            {
                var xMm = (PictureMm / 2) + ((travelMm - piece.AtMm) * (1 + piece.Slip));
                var left = Math.Max(0, Noisy(xMm - (piece.LengthMm / 2)));
                var right = Math.Min(PictureMm, Noisy(xMm + (piece.LengthMm / 2)));
                var top = Noisy(EdgeMm + piece.YMm - (piece.WidthMm / 2));
                var flickers = random.NextDouble() < 0.1;
                if (right - left > 15 && random.NextDouble() >= MissedShare)
                {
                    yield return new(
                        frame,
                        left,
                        top,
                        right,
                        Noisy(top + piece.WidthMm),
                        flickers ? 1 - piece.Class : piece.Class,
                        flickers ? 0.5 : 0.9
                    );
                }
            }

            if (random.NextDouble() < BlipsPerFrame)
            {
                double left = random.Next(1180),
                    top = random.Next(920);
                yield return new(frame, left, top, left + random.Next(20, 100), top + random.Next(20, 100), random.Next(2), 0.4);
            }
        }

        double Noisy(double mm) => mm + Normal.Sample(random, 0, 1.5);
    }

    /// <summary>Writes the detections, and gives their path.</summary>
    public string Write(TempFolder folder, string format)
    {
        if (format == "yolo")
        {
            Directory.CreateDirectory(folder["labels"]);
            foreach (var frame in Boxes().GroupBy(box => box.Frame))
            {
                File.WriteAllLines(folder[$"labels/belt3_{frame.Key}.txt"], frame.Select(box => box.Yolo));
            }

            return folder["labels"];
        }

        var header = "x_min,y_min,x_max,y_max,class_id,confidence,tracker_id,class_name,frame_index";
        File.WriteAllLines(
            folder[format],
            format == "mot" ? Boxes().Select(box => box.Mot) : Boxes().Select(box => box.Csv).Prepend(header)
        );
        return folder[format];
    }

    internal sealed record Piece(double AtMm, double YMm, double LengthMm, double WidthMm, int Class, double Slip)
    {
        public bool Touches(Piece other) =>
            Math.Abs(AtMm - other.AtMm) < (LengthMm + other.LengthMm) / 2 && Math.Abs(YMm - other.YMm) < (WidthMm + other.WidthMm) / 2;
    }

    // The ids are of no use: they change every few frames, and objects share them.
    internal sealed record Box(int Frame, double Left, double Top, double Right, double Bottom, int Class, double Confidence)
    {
        public string Mot =>
            Invariant($"{Frame},{Frame / 7},{Left:0.#},{Top:0.#},{Right - Left:0.#},{Bottom - Top:0.#},{Confidence},{Class},-1,-1");

        public string Csv =>
            Invariant(
                $"{Left:0.#},{Top:0.#},{Right:0.#},{Bottom:0.#},{Class},{Confidence},{Frame / 7},{(Class == 0 ? "rock" : "bag")},{Frame}"
            );

        public string Yolo =>
            Invariant(
                $"{Class} {(Left + Right) / 2560:0.#####} {(Top + Bottom) / 2048:0.#####} {(Right - Left) / 1280:0.#####} {(Bottom - Top) / 1024:0.#####} {Confidence}"
            );
    }
}
