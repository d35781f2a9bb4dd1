/// Does `work` without a trace of its stages. Those of many small steps would bury the job's own.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    tracing::dispatcher::with_default(&tracing::Dispatch::none(), work)
}
