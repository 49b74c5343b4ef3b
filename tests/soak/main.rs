//! Long random playing, offline and under JACK. `scripts/soak` runs it in full, and the tests briefly.

#[path = "../../lattice/tests/engine/support/abuse.rs"]
mod abuse;
mod heap;
#[cfg(target_os = "linux")]
mod live;
mod offline;
mod performer;

/// Chooses between the brief run and the full one.
fn brief_or_full<T>(brief: T, full: T) -> T {
    match std::env::var_os("SOAK_IN_FULL") {
        None => brief,
        Some(_) => full,
    }
}
