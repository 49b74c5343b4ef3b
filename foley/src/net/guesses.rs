//! Slows down whoever guesses at the join key, and nobody else.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::performance::lock;

/// The wait after a first wrong key, which doubles with each, and the longest.
const FIRST: Duration = Duration::from_millis(250);
const LONGEST: Duration = Duration::from_secs(4);
/// How long wrong keys are held against an address, and how many addresses are told apart.
const GRUDGE: Duration = Duration::from_secs(600);
const ADDRESSES: usize = 1024;

/// For each address that has been wrong, when it may try again, and how long it last had to wait.
/// Those for which there is no room count as one.
#[derive(Default)]
pub(super) struct Guesses(Mutex<HashMap<Option<IpAddr>, (Instant, Duration)>>);

impl Guesses {
    /// Judges a caller's key once it is that address's turn. A right key waits like a wrong one, so
    /// that hanging up early learns nothing, and callers who wait together get one turn between them.
    pub(super) fn judge(&self, address: IpAddr, is_right: bool) -> Result<(), &'static str> {
        let (address, turn) = {
            let mut all = lock(&self.0);
            all.retain(|_, (turn, _)| turn.elapsed() < GRUDGE);
            let address =
                Some(address).filter(|&it| all.len() < ADDRESSES || all.contains_key(&Some(it)));
            (address, all.get(&address).map(|&(turn, _)| turn))
        };
        std::thread::sleep(turn.map_or(Duration::ZERO, |it| {
            it.saturating_duration_since(Instant::now())
        }));
        let mut all = lock(&self.0);
        let last = all.get(&address).copied();
        if last.is_some_and(|(turn, _)| turn > Instant::now()) {
            return Err("too many wrong join keys have come from this address; try again soon");
        }
        if is_right {
            return Ok(());
        }
        let wait = last.map_or(FIRST, |(_, wait)| (2 * wait).min(LONGEST));
        all.insert(address, (Instant::now() + wait, wait));
        Err("the join key is wrong")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_keys_slow_their_own_address_however_many_come_at_once() {
        let (guesses, start) = (Guesses::default(), Instant::now());
        let [stranger, friend] = [[192, 0, 2, 1], [192, 0, 2, 2]].map(IpAddr::from);
        assert_eq!(guesses.judge(stranger, false), Err("the join key is wrong"));
        let judged = std::thread::scope(|scope| {
            let callers = [(); 8].map(|()| scope.spawn(|| guesses.judge(stranger, false)));
            callers.map(|caller| caller.join().unwrap())
        });
        let tried = judged
            .iter()
            .filter(|it| **it == Err("the join key is wrong"))
            .count() as u32;
        assert!(tried >= 1 && start.elapsed() >= FIRST * ((1 << tried) - 1));
        assert_eq!(guesses.judge(friend, true), Ok(()));
        assert_eq!(guesses.judge(stranger, true), Ok(()));
        assert!(
            start.elapsed() >= 3 * FIRST,
            "a right key waits its turn too"
        );
    }
}
