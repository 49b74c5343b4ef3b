//! Threads that share the work of one block.
//!
//! Work is cut into the same parts whoever does them, so the samples are the same as on one
//! thread. The caller takes over any part that a worker has not begun, and waits only for those begun.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};
use std::thread::JoinHandle;

type Job<'a> = &'a (dyn Fn(usize) + Sync);

pub(crate) struct Crew {
    workers: Vec<(Arc<Desk>, JoinHandle<()>)>,
}

/// What passes between the caller and one worker, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Desk {
    /// A `Job` that is waiting. Whoever swaps it out does it.
    job: AtomicPtr<()>,
    /// Jobs that the worker has still to finish.
    owed: AtomicUsize,
    quit: AtomicBool,
}

impl Crew {
    /// A crew of `threads`, the caller among them.
    pub(crate) fn new(threads: usize) -> Self {
        let hire = |part: usize| {
            let desk = Arc::new(Desk::default());
            let theirs = desk.clone();
            let thread = std::thread::Builder::new()
                .name("cymatic-crew".into())
                .spawn(move || work(&theirs, part));
            Some((desk, thread.ok()?))
        };
        Self {
            workers: (1..threads).map_while(hire).collect(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.workers.len() + 1
    }

    /// Calls `job` once with each number below the crew's size.
    pub(crate) fn share(&self, job: Job) {
        for (desk, thread) in &self.workers {
            desk.owed.store(1, Relaxed);
            desk.job.store((&raw const job).cast_mut().cast(), Release);
            thread.thread().unpark();
        }
        job(0);
        for (index, (desk, _)) in self.workers.iter().enumerate() {
            if !desk.job.load(Relaxed).is_null()
                && !desk.job.swap(std::ptr::null_mut(), AcqRel).is_null()
            {
                job(index + 1);
                continue;
            }
            let mut spins = 0;
            while desk.owed.load(Acquire) > 0 {
                pause(&mut spins);
            }
        }
    }

    /// Calls `work` on every item. Each item goes to the same thread each time, for its cache's sake.
    pub(crate) fn for_each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        let (first, count, size) = (AtomicPtr::new(items.as_mut_ptr()), items.len(), self.size());
        self.share(&|part| {
            for index in (part..count).step_by(size) {
                // SAFETY: each index is within the slice, and belongs to one part.
                work(unsafe { &mut *first.load(Relaxed).add(index) });
            }
        });
    }
}

fn pause(spins: &mut u32) {
    *spins += 1;
    if *spins < 500 {
        std::hint::spin_loop()
    } else {
        std::thread::yield_now()
    }
}

fn work(desk: &Desk, part: usize) {
    let mut spins = 0;
    while !desk.quit.load(Relaxed) {
        let job = if desk.job.load(Relaxed).is_null() {
            std::ptr::null_mut()
        } else {
            desk.job.swap(std::ptr::null_mut(), AcqRel)
        };
        if !job.is_null() {
            // SAFETY: `share` keeps the job alive until `owed` is 0. For the flags, see `Engine::process`.
            let run = || unsafe { no_denormals::no_denormals(|| (*job.cast::<Job>())(part)) };
            // The caller would wait for ever on a worker that had gone.
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
                .unwrap_or_else(|_| std::process::abort());
            desk.owed.store(0, Release);
            spins = 0;
        } else if spins < 1000 {
            pause(&mut spins);
        } else {
            std::thread::park();
            spins = 0;
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        for (desk, thread) in self.workers.drain(..) {
            desk.quit.store(true, Relaxed);
            thread.thread().unpark();
            thread.join().ok();
        }
    }
}
