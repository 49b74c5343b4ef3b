//! An allocator that counts what is held, and aborts the run if the audio thread uses it.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use assert_no_alloc::AllocDisabler;

/// What may stay of a longer history, such as a hash table's spare room.
const SLACK: usize = 200_000;

static HELD: AtomicUsize = AtomicUsize::new(0);

struct Counter;

#[global_allocator]
static ALLOCATOR: Counter = Counter;

// SAFETY: every call goes on unchanged to another allocator.
unsafe impl GlobalAlloc for Counter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.fetch_add(layout.size(), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { AllocDisabler.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { AllocDisabler.dealloc(pointer, layout) }
    }
}

/// The bytes that the process holds, taken each time that it is back in the same state.
#[derive(Default)]
pub(crate) struct Readings(Vec<usize>);

impl Readings {
    pub(crate) fn take(&mut self) {
        self.0.push(HELD.load(Relaxed));
    }

    #[track_caller]
    pub(crate) fn assert_flat(&self) {
        let (first, later) = self.0.split_first().unwrap();
        let most = later.iter().max().unwrap();
        println!(
            "heap: {first} bytes at first, and at most {most} in {} more readings",
            later.len()
        );
        assert!(*most <= first + SLACK, "{:?}", self.0);
    }
}
