//! The threads that make sound, and what the kernel does with them.
//!
//! Under a limit on `RLIMIT_RTTIME`, a real-time thread that runs too long with no rest gets
//! `SIGXCPU` at the soft limit, and kills its process at the hard one. So the soft limit is kept
//! below the hard one, and the signal makes every thread ordinary again.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32};

use crate::stream::driver::RENDERER;

/// What the lattice names its workers.
const WORKER: &str = "cymatic-crew";
/// Both are below any sound server's. A callback must be able to interrupt those who render ahead.
const CALLBACK_PRIORITY: i32 = 5;
const RENDERING_PRIORITY: i32 = 4;
/// With no limit at all, overloaded workers would keep every core from the rest of the computer.
const LONGEST_RUN_MICROSECONDS: libc::rlim_t = 500_000;

/// Thread ids, and 0 for none, where a signal handler can read them.
static ENLISTED: [AtomicI32; 256] = [const { AtomicI32::new(0) }; 256];
static IS_OVERLOADED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub(super) id: i32,
    /// The priority that it should have.
    pub(super) priority: i32,
}

impl Thread {
    pub(super) fn is_ordinary(&self) -> bool {
        // SAFETY: it takes no pointer.
        let policy = unsafe { libc::sched_getscheduler(self.id) };
        policy & !libc::SCHED_RESET_ON_FORK == libc::SCHED_OTHER
    }

    /// Returns whether the user may have that priority without rtkit.
    pub(super) fn raise(self) -> bool {
        schedule(self.id, libc::SCHED_RR, self.priority)
    }
}

fn schedule(id: i32, policy: i32, priority: i32) -> bool {
    // SAFETY: all zeros are a valid `sched_param`, which outlives the call.
    unsafe {
        let mut parameters: libc::sched_param = std::mem::zeroed();
        parameters.sched_priority = priority;
        // rtkit sets this flag, and only root may clear it.
        libc::sched_setscheduler(id, policy | libc::SCHED_RESET_ON_FORK, &parameters) == 0
    }
}

/// Called by a device's thread, which it never makes wait.
pub(in crate::stream) fn enlist_callback() {
    enlist(own_id());
}

fn own_id() -> i32 {
    // SAFETY: it has no arguments.
    unsafe { libc::gettid() }
}

fn enlist(id: i32) {
    let take = |slot: &AtomicI32| slot.compare_exchange(0, id, Relaxed, Relaxed).is_ok();
    let _ = ENLISTED.iter().any(|slot| slot.load(Relaxed) == id) || ENLISTED.iter().any(take);
}

fn name_of(id: i32) -> Option<String> {
    let name = std::fs::read_to_string(format!("/proc/self/task/{id}/comm")).ok()?;
    Some(name.trim_end().into())
}

/// The callbacks, and then any thread that renders ahead of one, and its workers if they are wanted.
pub(super) fn enlisted(with_workers: bool) -> Vec<Thread> {
    let tasks = std::fs::read_dir("/proc/self/task").into_iter().flatten();
    let ids = tasks.filter_map(|task| task.ok()?.file_name().to_str()?.parse().ok());
    let named = Vec::from_iter(ids.filter_map(|id| Some((id, name_of(id)?))));
    let renders = |name: &str| name == RENDERER || with_workers && name == WORKER;
    if named.iter().any(|(_, name)| name == RENDERER) {
        let rendering = named.iter().filter(|(_, name)| renders(name));
        rendering.for_each(|(id, _)| enlist(*id));
    }
    let mut threads = Vec::new();
    for slot in &ENLISTED {
        let id = slot.load(Relaxed);
        let priority = match Some(id).filter(|&id| id != 0).and_then(name_of) {
            Some(name) if renders(&name) => RENDERING_PRIORITY,
            Some(_) => CALLBACK_PRIORITY,
            None => {
                let _ = slot.compare_exchange(id, 0, Relaxed, Relaxed);
                continue;
            }
        };
        threads.push(Thread { id, priority });
    }
    threads.sort_by_key(|thread| -thread.priority);
    threads
}

/// Lowers the hard limit to what rtkit asks, which cannot be undone.
pub(super) fn limit_time(most_microseconds: u64) -> Result<(), String> {
    set_limit(hard_limit().min(most_microseconds as libc::rlim_t))
        .then_some(())
        .ok_or_else(|| {
            format!(
                "cannot set RLIMIT_RTTIME: {}",
                std::io::Error::last_os_error()
            )
        })
}

/// Keeps a soft limit in place, and under any hard one. The kernel raises it at each signal.
pub(super) fn guard_against_overload() {
    set_limit(hard_limit());
}

/// Whether the threads have been made ordinary since the last call.
pub(super) fn take_overload() -> bool {
    IS_OVERLOADED.swap(false, Relaxed)
}

fn hard_limit() -> libc::rlim_t {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: libc::RLIM_INFINITY,
    };
    // SAFETY: the limit outlives the call.
    unsafe { libc::getrlimit(libc::RLIMIT_RTTIME, &mut limit) };
    limit.rlim_max
}

fn set_limit(hard: libc::rlim_t) -> bool {
    let limit = libc::rlimit {
        rlim_cur: (hard / 4 * 3).min(LONGEST_RUN_MICROSECONDS),
        rlim_max: hard,
    };
    // SAFETY: the handler touches only atomics and makes only system calls. All zeros are a valid
    // `sigaction`, and it and the limit outlive their calls.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = demote as extern "C" fn(i32) as libc::sighandler_t;
        action.sa_flags = libc::SA_RESTART;
        libc::sigaction(libc::SIGXCPU, &action, std::ptr::null_mut()) == 0
            && libc::setrlimit(libc::RLIMIT_RTTIME, &limit) == 0
    }
}

extern "C" fn demote(_: i32) {
    // SAFETY: each thread has an `errno`, which the code that was interrupted may be about to read.
    let errno = unsafe { *libc::__errno_location() };
    IS_OVERLOADED.store(true, Relaxed);
    let (others, own) = (ENLISTED.iter().map(|slot| slot.load(Relaxed)), own_id());
    // This thread goes last, as it may then have to wait for the others.
    for id in others.filter(|&id| id != 0 && id != own).chain([own]) {
        schedule(id, libc::SCHED_OTHER, 0);
    }
    // SAFETY: as above.
    unsafe { *libc::__errno_location() = errno };
}
