//! mimalloc, with a `limit` error where it has no more to give. The semantics make many small values, and it serves
//! those faster than the system's allocator does. Large blocks stay with the system, which grows them without a copy.
//!
//! Under a cap on address space, Rust would abort instead, and its hook for that is not stable. So this is the one
//! place with `unsafe`, which only passes each call on.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use mimalloc::MiMalloc;

use super::outcome::Status;
use crate::base::{Error, ErrorKind, shutdown};
use crate::formats::{json, message};

const LARGE: usize = 1 << 20;

/// The message, and whether it is JSON. It is made beforehand, since making it takes memory.
static LAST_WORDS: OnceLock<(String, bool)> = OnceLock::new();
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// For the binary's `#[global_allocator]`.
pub struct Allocator;

pub(super) fn prepare(as_json: bool) {
    let error = Error::new(ErrorKind::Limit, "the system has no more memory to give")
        .help("allow the process more, or use `--float`, `--marginals` or `--engine mh`");
    let text = if as_json { json::error(&error, None) } else { message::error(&error, None, false) };
    // Standard output makes its buffer when it is first used.
    let _ = io::stdout().flush();
    LAST_WORDS.get_or_init(|| (text + "\n", as_json));
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        run_out();
    }
    block
}

#[cold]
fn run_out() {
    let Some((text, as_json)) = LAST_WORDS.get() else { return };
    if IS_ENDING.swap(true, Ordering::Relaxed) {
        // Another thread is saying it, or else this one is and has run out again.
        std::thread::sleep(std::time::Duration::from_millis(200));
        std::process::exit(Status::NoAnswer as i32);
    }
    shutdown::exit(Status::NoAnswer as i32, false, || {
        let _ = if *as_json {
            io::stdout().write_all(text.as_bytes())
        } else {
            io::stderr().write_all(text.as_bytes())
        };
    })
}

// SAFETY: each method has the contract of the one that it calls with its own arguments, and none unwinds.
// A block goes back to the allocator that it came from, since its size says which that was.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { if layout.size() < LARGE { MiMalloc.alloc(layout) } else { System.alloc(layout) } })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe {
            if layout.size() < LARGE { MiMalloc.alloc_zeroed(layout) } else { System.alloc_zeroed(layout) }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (layout.size() < LARGE, size < LARGE) {
            (true, true) => checked(unsafe { MiMalloc.realloc(block, layout, size) }),
            (false, false) => checked(unsafe { System.realloc(block, layout, size) }),
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if layout.size() < LARGE {
                MiMalloc.dealloc(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
    }
}
