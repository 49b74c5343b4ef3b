//! Plays takes and records them.

use super::action::Action;
use crate::clock::{seconds, ticks};
use crate::world::HandId;
use crate::{Event, Gesture, Scene, Take, limits};

/// Hands below this are a performer's own; a take's come after them.
pub(super) const LIVE_HANDS: u8 = 8;

pub(super) struct Playback {
    pub(super) take: Take,
    tick: u64,
    /// The first event that has not been played.
    next: usize,
}

impl Playback {
    pub(super) fn new(take: Take) -> Self {
        Self {
            take,
            tick: 0,
            next: 0,
        }
    }

    /// Whether it is in the part that was trimmed from the start.
    pub(super) fn is_early(&self) -> bool {
        self.tick < ticks(self.take.start)
    }

    pub(super) fn is_over(&self) -> bool {
        self.tick > ticks(self.take.last_time())
    }

    /// Gives this tick's gestures, and moves on.
    pub(super) fn play(&mut self, actions: &mut Vec<Action>) {
        while let Some(event) = self
            .take
            .events
            .get(self.next)
            .filter(|event| ticks(event.time) <= self.tick)
        {
            actions.push(Action::Gesture {
                hand: LIVE_HANDS + event.hand,
                gesture: event.gesture.clone(),
            });
            self.next += 1;
        }
        self.tick += 1;
    }

    /// Lets go of whatever the take holds.
    pub(super) fn stop(&self, actions: &mut Vec<Action>) {
        let mut hands: Vec<_> = self.take.events[..self.next]
            .iter()
            .map(|event| event.hand)
            .collect();
        hands.sort_unstable();
        hands.dedup();
        let release = |hand| Action::Gesture {
            hand: LIVE_HANDS + hand,
            gesture: Gesture::Release,
        };
        actions.extend(hands.into_iter().map(release));
    }
}

/// Every gesture since the scene started, whoever made it. Those of a take that is playing are
/// among them, which is what makes an overdub.
#[derive(Default)]
pub(super) struct Recording {
    events: Vec<Event>,
    hands: Vec<HandId>,
}

impl Recording {
    pub(super) fn note(&mut self, tick: u64, id: HandId, gesture: Gesture) {
        let known = self.hands.iter().position(|&hand| hand == id);
        let hand = known.unwrap_or_else(|| {
            self.hands.push(id);
            self.hands.len() - 1
        });
        if hand < limits::HANDS.into() {
            self.events.push(Event {
                time: seconds(tick),
                hand: hand as u8,
                gesture,
            });
        }
    }

    /// Whether it must end now to stay within the limits.
    pub(super) fn is_full(&self, tick: u64, scene: &Scene, under: Option<&Playback>) -> bool {
        const MARGIN: usize = 1000;
        let saved: usize = scene.takes.iter().map(|take| take.events.len()).sum();
        let to_come = under.map_or(0, |under| under.take.events.len() - under.next);
        saved + to_come + self.events.len() + MARGIN > limits::GESTURES
            || seconds(tick) + 1.0 > limits::SECONDS
    }

    /// Ends it at `tick`, when the hands in `holding` let go. The rest of the take that it was
    /// played over is kept.
    pub(super) fn finish(
        mut self,
        tick: u64,
        scene: &Scene,
        holding: impl Iterator<Item = HandId>,
        under: Option<(u8, &Playback)>,
    ) -> Take {
        let goes_on = |id: &HandId| {
            under.is_some_and(|(player, _)| id.player == player && id.hand >= LIVE_HANDS)
        };
        holding
            .filter(|id| !goes_on(id))
            .for_each(|id| self.note(tick, id, Gesture::Release));
        if let Some((player, under)) = under {
            for Event {
                time,
                hand,
                gesture,
            } in &under.take.events[under.next..]
            {
                let id = HandId {
                    player,
                    hand: LIVE_HANDS + hand,
                };
                self.note(ticks(*time).max(tick), id, gesture.clone());
            }
        }
        self.events
            .retain(|event| event.gesture.check(scene).is_ok());
        Take::new(&scene.free_name("take"), self.events)
    }
}
