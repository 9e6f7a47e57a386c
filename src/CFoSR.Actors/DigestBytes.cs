using System.Buffers.Binary;
using Google.Protobuf;

namespace CFoSR.Actors;

/// <summary>A digest as 16 bytes, high byte first.</summary>
internal static class DigestBytes
{
    public static ByteString ToProto(this UInt128 digest)
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, digest);
        return ByteString.CopyFrom(bytes);
    }

    public static UInt128 ToDigest(this ByteString bytes) => BinaryPrimitives.ReadUInt128BigEndian(bytes.Span);
}
