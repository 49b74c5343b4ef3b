//! Keeps our faults from the host.

use std::panic::{AssertUnwindSafe, catch_unwind};

use assert_no_alloc::assert_no_alloc;

/// Stops a panic, which would end the host if it got that far.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// The same for the audio thread, where a debug build also aborts at any allocation.
pub(crate) fn caught_in_real_time<T>(work: impl FnOnce() -> T) -> Option<T> {
    caught(|| assert_no_alloc(work))
}

/// Drops what it holds with no risk to the host.
pub(crate) struct Contained<T>(Option<T>);

impl<T> Contained<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> std::ops::Deref for Contained<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is there until it is dropped")
    }
}

impl<T> Drop for Contained<T> {
    fn drop(&mut self) {
        caught(|| self.0 = None);
    }
}

/// A debug build's allocator. The audio thread may use it only while it is panicking.
#[cfg(debug_assertions)]
mod allocator {
    use std::alloc::{GlobalAlloc, Layout, System};

    use assert_no_alloc::AllocDisabler;

    struct Watchful;

    #[global_allocator]
    static ALLOCATOR: Watchful = Watchful;

    fn chosen() -> &'static dyn GlobalAlloc {
        match std::thread::panicking() {
            true => &System,
            false => &AllocDisabler,
        }
    }

    // SAFETY: both choices end in the system's allocator.
    unsafe impl GlobalAlloc for Watchful {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller's promises are passed on.
            unsafe { chosen().alloc(layout) }
        }

        unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
            // SAFETY: as above.
            unsafe { chosen().dealloc(pointer, layout) }
        }
    }
}
