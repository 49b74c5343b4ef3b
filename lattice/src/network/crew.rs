//! Threads that share the work of one block.
//!
//! Each piece of work gives the same samples whoever does it. The caller takes over any part that a
//! worker has not begun, and waits only for those begun.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};
use std::thread::JoinHandle;
use std::time::Instant;

const MOST_THREADS: usize = 16;

/// Does the part with this number, and returns when it finished, in nanoseconds.
type Job<'a> = &'a (dyn Fn(usize) -> u32 + Sync);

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
    finished: AtomicU32,
    quit: AtomicBool,
}

/// How some work is divided among the crew. Cores differ in speed, and items in cost, so each
/// boundary creeps towards the neighbour that finishes later.
#[derive(Default)]
pub(crate) struct Shares {
    /// How far the start of each part is from where equal parts would put it, in parts.
    moved: [f32; MOST_THREADS + 1],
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
            workers: (1..threads.min(MOST_THREADS)).map_while(hire).collect(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.workers.len() + 1
    }

    /// Calls `work` on a slice for each thread, which together make up `items`.
    pub(crate) fn split<T: Send>(
        &self,
        items: &mut [T],
        shares: &mut Shares,
        work: impl Fn(&mut [T]) + Sync,
    ) {
        let first = AtomicPtr::new(items.as_mut_ptr());
        self.divide(items.len(), shares, |part| {
            // SAFETY: the parts lie within the slice, and do not overlap.
            work(unsafe {
                std::slice::from_raw_parts_mut(first.load(Relaxed).add(part.start), part.len())
            })
        });
    }

    /// Calls `work` on a range for each thread, which together make up `0..count`.
    pub(crate) fn divide(
        &self,
        count: usize,
        shares: &mut Shares,
        work: impl Fn(Range<usize>) + Sync,
    ) {
        let (size, began) = (self.size(), Instant::now());
        let edge = |part: usize| match part {
            _ if part == size => count,
            _ => (count as f32 * (part as f32 + shares.moved[part]) / size as f32).round() as usize,
        };
        let finished = self.share(&|part| {
            work(edge(part)..edge(part + 1));
            began.elapsed().as_nanos() as u32
        });
        for (moved, pair) in shares.moved[1..]
            .iter_mut()
            .zip(finished[..size].windows(2))
        {
            // Less than half a part each way, so that boundaries never cross.
            *moved = (*moved + if pair[0] < pair[1] { 0.01 } else { -0.01 }).clamp(-0.49, 0.49);
        }
    }

    /// Calls `job` once with each number below the crew's size, and lists what it returned.
    fn share(&self, job: Job) -> [u32; MOST_THREADS] {
        for (desk, thread) in &self.workers {
            desk.owed.store(1, Relaxed);
            desk.job.store((&raw const job).cast_mut().cast(), Release);
            thread.thread().unpark();
        }
        let mut finished = [job(0); MOST_THREADS];
        for (part, (desk, _)) in (1..).zip(&self.workers) {
            finished[part] = if desk.take().is_some() {
                job(part)
            } else {
                let mut spins = 0;
                while desk.owed.load(Acquire) > 0 {
                    pause(&mut spins);
                }
                desk.finished.load(Relaxed)
            };
        }
        finished
    }
}

impl Desk {
    fn take(&self) -> Option<*mut ()> {
        // Looking first leaves the cache line with whoever has it.
        let waiting = !self.job.load(Relaxed).is_null();
        waiting
            .then(|| self.job.swap(std::ptr::null_mut(), AcqRel))
            .filter(|job| !job.is_null())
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
        if let Some(job) = desk.take() {
            // SAFETY: `share` keeps the job alive until `owed` is 0. For the flags, see `Engine::process`.
            let run = || unsafe { no_denormals::no_denormals(|| (*job.cast::<Job>())(part)) };
            // The caller would wait for ever on a worker that had gone.
            let finished = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
                .unwrap_or_else(|_| std::process::abort());
            desk.finished.store(finished, Relaxed);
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
