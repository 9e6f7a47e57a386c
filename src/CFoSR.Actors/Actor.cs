namespace CFoSR.Actors;

internal static class Actor
{
    /// <summary>Props from a plain factory. Akka's own take an expression and compile its arguments, which costs more than a short run.</summary>
    public static Props Of<T>(Func<T> create)
        where T : ActorBase => Props.CreateBy(new Producer<T>(create)).WithDeploy(Deploy.Local);

    private sealed class Producer<T>(Func<T> create) : IIndirectActorProducer
        where T : ActorBase
    {
        public Type ActorType => typeof(T);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
