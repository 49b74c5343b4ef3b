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
    workers: Vec<(Arc<Handoff>, JoinHandle<()>)>,
    /// Whether the workers have been lent to a caller.
    is_busy: AtomicBool,
}

/// The workers, lent to one job. However the caller leaves, even by a panic, none of them still
/// holds the job once this is dropped.
struct Loan<'a>(&'a Crew);

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        for (handoff, _) in &self.0.workers {
            handoff.recall();
        }
        self.0.is_busy.store(false, Release);
    }
}

/// What passes between the caller and one worker, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Handoff {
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
            let handoff = Arc::new(Handoff::default());
            let theirs = handoff.clone();
            let thread = std::thread::Builder::new()
                .name("cymatic-crew".into())
                .spawn(move || work(&theirs, part));
            Some((handoff, thread.ok()?))
        };
        Self {
            workers: (1..threads.min(MOST_THREADS)).map_while(hire).collect(),
            is_busy: AtomicBool::new(false),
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
        // A job that shares work of its own, or another thread, finds the workers taken.
        if self.is_busy.swap(true, Acquire) {
            return std::array::from_fn(|part| if part < self.size() { job(part) } else { 0 });
        }
        let _loan = Loan(self);
        for (handoff, thread) in &self.workers {
            handoff.owed.store(1, Relaxed);
            handoff
                .job
                .store((&raw const job).cast_mut().cast(), Release);
            thread.thread().unpark();
        }
        let mut finished = [job(0); MOST_THREADS];
        for (part, (handoff, _)) in (1..).zip(&self.workers) {
            finished[part] = if handoff.recall() {
                job(part)
            } else {
                handoff.finished.load(Relaxed)
            };
        }
        finished
    }
}

impl Handoff {
    /// Takes back a job that the worker has not begun and returns true, or waits for one that it has.
    fn recall(&self) -> bool {
        let is_taken_back = self.take().is_some();
        if is_taken_back {
            self.owed.store(0, Relaxed);
        }
        let mut spins = 0;
        while self.owed.load(Acquire) > 0 {
            pause(&mut spins);
        }
        is_taken_back
    }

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

fn work(handoff: &Handoff, part: usize) {
    let mut spins = 0;
    while !handoff.quit.load(Relaxed) {
        if let Some(job) = handoff.take() {
            // SAFETY: the `Loan` keeps the job alive until `owed` is 0. For the flags, see `Engine::process`.
            let run = || unsafe { no_denormals::no_denormals(|| (*job.cast::<Job>())(part)) };
            // The caller would wait for ever on a worker that had gone.
            let finished = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
                .unwrap_or_else(|_| std::process::abort());
            handoff.finished.store(finished, Relaxed);
            handoff.owed.store(0, Release);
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
        for (handoff, thread) in self.workers.drain(..) {
            handoff.quit.store(true, Relaxed);
            thread.thread().unpark();
            thread.join().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_caller_that_panics_waits_for_the_workers_that_hold_its_job() {
        let crew = Crew::new(2);
        let (begun, finished) = (AtomicBool::new(false), AtomicBool::new(false));
        let work = |items: Range<usize>| {
            if items.start == 0 {
                while !begun.load(Acquire) {
                    std::thread::yield_now();
                }
                panic!("the caller's part fails");
            }
            begun.store(true, Release);
            std::thread::sleep(Duration::from_millis(50));
            finished.store(true, Release);
        };
        let divide = || crew.divide(2, &mut Shares::default(), work);
        assert!(catch_unwind(AssertUnwindSafe(divide)).is_err());
        assert!(finished.load(Acquire));

        let mut items = [0; 9];
        crew.split(&mut items, &mut Shares::default(), |items| items.fill(1));
        assert_eq!(items, [1; 9]);
    }

    #[test]
    fn work_that_shares_more_work_does_each_item_once() {
        let crew = Crew::new(3);
        let mut rows = [[0; 7]; 5];
        for _ in 0..200 {
            crew.split(&mut rows, &mut Shares::default(), |rows| {
                for row in rows {
                    let count = |items: &mut [i32]| items.iter_mut().for_each(|item| *item += 1);
                    crew.split(row, &mut Shares::default(), count);
                }
            });
        }
        assert_eq!(rows, [[200; 7]; 5]);
    }
}
