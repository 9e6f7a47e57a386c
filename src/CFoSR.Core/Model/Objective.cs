using System.Text.Json.Serialization;

namespace CFoSR.Core.Model;

/// <summary>What a search maximises. Each is named for its measure.</summary>
internal enum Objective
{
    Fitness,
    Yield,

    [JsonStringEnumMemberName("gangue_removed")]
    GangueRemoved,
}
