//! Room on the stack for passes that recurse on nesting, whatever thread calls them.

use std::cell::Cell;
use std::thread;

/// Enough for `limits::NESTING` levels of the hungriest pass, unoptimised. Only touched pages cost memory.
const STACK_BYTES: usize = 128 << 20;

thread_local! {
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

/// A stack that the system will not give is an allocation that has failed, and ends the process as one does.
fn out_of_memory() -> ! {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(isize::MAX as usize)));
    std::process::abort()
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
            .unwrap_or_else(|_| out_of_memory())
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Runs `work` where its parallel iterators use every core, each on a large stack.
pub(crate) fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: std::sync::LazyLock<rayon::ThreadPool> = std::sync::LazyLock::new(|| {
        let pool = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .stack_size(STACK_BYTES)
                .start_handler(|_| HAS_ROOM.set(true))
                .build()
        };
        // Under a cap on address space, there may not be room for a stack on every core. 0 asks for all.
        [0, 4, 1].into_iter().find_map(|threads| pool(threads).ok()).unwrap_or_else(|| out_of_memory())
    });
    POOL.install(work)
}
