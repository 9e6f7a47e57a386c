using Akka.Persistence;
using CFoSR.Core.Studies;

namespace CFoSR.Actors.Studies;

/// <summary>The coordinator's persistent half. Akka stops it when a write fails, and the other half carries on and starts another.</summary>
internal sealed class Journal : ReceivePersistentActor
{
    public Journal(string studyId)
    {
        PersistenceId = studyId;
        var recovered = new List<(JobKey, JobResult)>();
        Recover<Proto.JournalRecord>(record => recovered.AddRange(record.ToResults()));
        Recover<RecoveryCompleted>(_ =>
        {
            var opened = new Opened(recovered);
            recovered = [];
            if (LastSequenceNr > 0)
            {
                Context.Parent.Tell(opened);
                return;
            }

            // A new study starts with an empty record, so that a store that cannot be written shows before any work is done.
            Persist(Mapping.ToRecord([]), _ => Context.Parent.Tell(opened));
        });
        RecoverAny(other => throw new InvalidDataException("a record is of an unknown kind"));
        Command<Write>(write => Persist(Mapping.ToRecord(write.Results), _ => Context.Parent.Tell(new Written(write.Results.Count))));
    }

    public override string PersistenceId { get; }

    public override Recovery Recovery => new(SnapshotSelectionCriteria.None);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Context.Parent.Tell(new Failed(reason));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Context.Parent.Tell(new Failed(cause));

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => Context.Parent.Tell(new Failed(cause));

    internal sealed record Write(IReadOnlyList<(JobKey Key, JobResult Result)> Results);

    internal sealed record Opened(IReadOnlyList<(JobKey Key, JobResult Result)> Results);

    internal sealed record Written(int Count);

    internal sealed record Failed(Exception Cause);
}
