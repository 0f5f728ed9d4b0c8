//! Room on the stack for passes that recurse on nesting, whatever thread calls them.

use std::cell::Cell;
use std::thread;

/// Enough for `limits::NESTING` levels of the hungriest pass, unoptimised. Only touched pages cost memory.
const STACK_BYTES: usize = 128 << 20;

thread_local! {
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a large stack, starting a thread only if this one lacks it.
pub(crate) fn with_room<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if HAS_ROOM.get() {
        return work();
    }
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            HAS_ROOM.set(true);
            work()
        });
        worker
            .expect("the system can start a thread")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Runs `work` where its parallel iterators use every core, each on a large stack.
pub(crate) fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: std::sync::LazyLock<rayon::ThreadPool> = std::sync::LazyLock::new(|| {
        let pool =
            rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).start_handler(|_| HAS_ROOM.set(true));
        pool.build().expect("the system can start threads")
    });
    POOL.install(work)
}
