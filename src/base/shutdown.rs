//! Ending the process from outside its work, with no file half written and no child left running.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

type Duty = Box<dyn Fn() + Send>;

static DUTIES: Mutex<BTreeMap<u64, Duty>> = Mutex::new(BTreeMap::new());

static CAN_STOP_ITSELF: AtomicBool = AtomicBool::new(false);
/// The signal that has asked the work to stop, or 0.
static STOP_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Says that the work watches [`is_stopping`], and has something to report when it is interrupted.
pub(crate) fn offer_to_stop() {
    CAN_STOP_ITSELF.store(true, Ordering::Relaxed);
}

/// Whether the work will stop by itself. It is asked only once.
pub(crate) fn ask_to_stop(signal: i32) -> bool {
    CAN_STOP_ITSELF.load(Ordering::Relaxed) && STOP_SIGNAL.swap(signal, Ordering::Relaxed) == 0
}

pub(crate) fn stop_signal() -> Option<i32> {
    Some(STOP_SIGNAL.load(Ordering::Relaxed)).filter(|signal| *signal != 0)
}

pub(crate) fn is_stopping() -> bool {
    stop_signal().is_some()
}

fn duties() -> MutexGuard<'static, BTreeMap<u64, Duty>> {
    DUTIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Short work that an early end waits for.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = duties();
    work()
}

/// Until it is dropped, an early end does its duty first.
pub(crate) struct Pledge(u64);

/// Makes something, and in the same step notes how to undo it.
pub(crate) fn pledged<T, E>(
    make: impl FnOnce() -> Result<T, E>,
    duty: impl FnOnce(&T) -> Duty,
) -> Result<(T, Pledge), E> {
    let mut duties = duties();
    let (made, number) = (make()?, duties.last_key_value().map_or(0, |(last, _)| last + 1));
    duties.insert(number, duty(&made));
    Ok((made, Pledge(number)))
}

impl Drop for Pledge {
    fn drop(&mut self) {
        duties().remove(&self.0);
    }
}

/// Does the duties, the latest first, then says why, and exits. If it may be that this very thread is in the
/// middle of uninterrupted work, it must not wait.
pub(crate) fn exit(code: i32, may_wait: bool, say: impl FnOnce()) -> ! {
    let held = if may_wait { Some(duties()) } else { DUTIES.try_lock().ok() };
    held.iter().flat_map(|duties| duties.values().rev()).for_each(|duty| duty());
    say();
    std::process::exit(code)
}
