using System.Buffers.Binary;
using System.Security.Cryptography;

namespace CFoSR.Core.Model;

internal static class Digests
{
    /// <summary>The first 16 bytes of the SHA-256.</summary>
    public static UInt128 Of(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt128BigEndian(SHA256.HashData(bytes));
}
