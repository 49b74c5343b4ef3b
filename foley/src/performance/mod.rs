//! A scene in motion, with its sound, its takes and its other performers.
//!
//! Each tick gathers this performer's actions, lets the peers turn them into everyone's orders,
//! follows those, and steps the world. A render and live play both run that one function.

mod action;
mod command;
mod history;
mod live;
#[cfg(test)]
mod mutation;
mod offline;
mod tape;
mod view;

use std::path::Path;
use std::sync::Arc;

pub(crate) use action::{Action, Order};
pub use command::Command;
use history::History;
pub(crate) use live::{Remote, lock};
pub use live::{Speaker, Stage};
pub use offline::Render;
use tape::{LIVE_HANDS, Playback, Recording};
pub use view::{Grip, Transport, View};

use crate::net::{Network, Peers, Turn};
use crate::sound::{Conductor, Folder, TickCues};
use crate::world::{HandId, World};
use crate::{Edit, Error, Gesture, Scene};

/// A scene that is ready to be rendered or played.
pub struct Performance {
    world: World,
    conductor: Conductor,
    peers: Option<Peers>,
    /// Ticks since the scene started.
    tick: u64,
    /// Cues that wait for the next tick.
    frame: TickCues,
    /// This performer's actions, which wait for the next tick.
    outbox: Vec<Action>,
    /// Whether this tick's have been gathered, and only the peers are awaited.
    is_waiting: bool,
    playback: Option<Playback>,
    /// A recording starts when the restart that was asked for comes round.
    is_armed: bool,
    recording: Option<Recording>,
    /// Whether a finished recording is still on its way into the scene.
    is_take_due: bool,
    /// How many of this performer's edits are.
    edits_due: usize,
    history: History,
    notices: Vec<String>,
}

impl Performance {
    /// Loads what a scene needs. The paths in it start from `folder`.
    pub fn new(scene: Scene, folder: &Path) -> Result<Self, Error> {
        scene.check()?;
        let (performance, faults) = Self::of(World::new(Arc::new(scene)), Folder::new(folder));
        faults.into_iter().next().map_or(Ok(performance), Err)
    }

    /// Joins a host, whose scene it becomes. Instruments that it names are looked for in `folder`.
    pub fn join(address: &str, network: &Network, folder: &Path) -> Result<Self, Error> {
        let (peers, world, tick) = Peers::join(address, network)?;
        let mut folder = Folder::new(folder);
        folder.confine();
        let (mut performance, faults) = Self::of(world, folder);
        (performance.peers, performance.tick) = (Some(peers), tick);
        performance.report(faults);
        Ok(performance)
    }

    /// Lets others join at `address`, and says which address that is. A bare port means loopback.
    pub fn serve(
        &mut self,
        address: &str,
        network: &Network,
    ) -> Result<std::net::SocketAddr, Error> {
        let (peers, address) = Peers::serve(address, network)?;
        self.peers = Some(peers);
        self.conductor.folder().confine();
        Ok(address)
    }

    fn of(world: World, folder: Folder) -> (Self, Vec<Error>) {
        let (mut conductor, mut frame) = (Conductor::new(folder), TickCues::new());
        let faults = conductor.restart(&world, &mut frame);
        let performance = Self {
            world,
            conductor,
            peers: None,
            tick: 0,
            frame,
            outbox: Vec::new(),
            is_waiting: false,
            playback: None,
            is_armed: false,
            recording: None,
            is_take_due: false,
            edits_due: 0,
            history: History::default(),
            notices: Vec::new(),
        };
        (performance, faults)
    }

    /// The scene as it is now.
    pub fn scene(&self) -> &Scene {
        self.world.scene()
    }

    /// Plays one of the scene's takes from now on, without putting the objects back.
    pub fn cue(&mut self, take: &str) -> Result<(), Error> {
        self.playback = Some(Playback::new(self.scene().take(take)?.clone()));
        Ok(())
    }

    fn player(&self) -> u8 {
        self.peers.as_ref().map_or(0, Peers::player)
    }

    fn report(&mut self, faults: Vec<Error>) {
        self.notices.extend(faults.iter().map(Error::to_string));
    }

    /// Runs a tick, unless another performer's part of it has not come yet.
    fn step(&mut self, is_heard: bool) -> bool {
        if !std::mem::replace(&mut self.is_waiting, true) {
            self.run_tape();
        }
        let turn = match &mut self.peers {
            Some(peers) => {
                peers.exchange(&self.world, self.tick, &mut self.outbox, &mut self.notices)
            }
            None => Turn::Orders(
                self.outbox
                    .drain(..)
                    .map(|action| Order { player: 0, action })
                    .collect(),
            ),
        };
        match turn {
            Turn::Wait => return false,
            Turn::Rejoined(world, tick) => {
                self.edits_due = 0;
                self.finish_recording();
                (self.world, self.tick) = (*world, tick);
                self.follow_scene();
                return false;
            }
            Turn::Orders(orders) => orders.into_iter().for_each(|order| self.obey(order)),
        }
        self.world.step();
        if is_heard {
            let (player, hands) = (self.player(), self.world.hands());
            let held = hands
                .iter()
                .rfind(|hand| hand.id.player == player && hand.id.hand < LIVE_HANDS);
            self.conductor.conduct(&self.world, held, &mut self.frame);
        }
        self.tick += 1;
        self.is_waiting = false;
        true
    }

    /// Swaps the cues so far for an empty frame.
    fn hand_over(&mut self, mut spare: TickCues) -> TickCues {
        spare.clear();
        std::mem::replace(&mut self.frame, spare)
    }

    fn run_tape(&mut self) {
        let is_full = |recording: &Recording| {
            recording.is_full(self.tick, self.scene(), self.playback.as_ref())
        };
        if self.recording.as_ref().is_some_and(is_full) {
            self.notices
                .push("The recording has stopped: the scene has no room for more.".into());
            self.finish_recording();
        }
        match &mut self.playback {
            Some(playback) if !playback.is_over() => playback.play(&mut self.outbox),
            // With no end, a take leaves things as they are, held or not.
            Some(playback) if playback.take.end.is_none() => self.playback = None,
            _ => self.stop_playback(),
        }
    }

    fn stop_playback(&mut self) {
        if let Some(playback) = self.playback.take() {
            playback.stop(&mut self.outbox);
        }
    }

    fn obey(&mut self, Order { player, action }: Order) {
        let is_mine = player == self.player();
        if is_mine && let Action::Edit { edits, .. } = &action {
            self.is_take_due &= !matches!(edits[..], [Edit::AddTake(..)]);
            self.edits_due = self.edits_due.saturating_sub(1);
        }
        match action {
            Action::Gesture { hand, gesture } => self.gesture(HandId { player, hand }, gesture),
            Action::Edit { edits, step } => match self.scene().edited(&edits) {
                Ok((scene, inverse)) => {
                    self.world.edit(Arc::new(scene), &edits);
                    self.follow_scene();
                    if is_mine {
                        self.history.note(step, inverse);
                    }
                }
                Err(error) if is_mine => self.report(vec![error]),
                Err(_) => {}
            },
            Action::Restart => {
                self.finish_recording();
                (self.world, self.tick) = (World::new(self.world.scene().clone()), 0);
                let faults = self.conductor.restart(&self.world, &mut self.frame);
                self.report(faults);
                if !is_mine {
                    self.playback = None;
                } else if std::mem::take(&mut self.is_armed) {
                    self.recording = Some(Recording::default());
                }
            }
            Action::Rebuild => {
                if let Some(world) =
                    World::restore(self.world.scene().clone(), self.world.snapshot())
                {
                    self.world = world;
                }
            }
            Action::Leave => {
                let held: Vec<_> = self.world.hands().iter().map(|hand| hand.id).collect();
                let theirs = held.into_iter().filter(|id| id.player == player);
                theirs.for_each(|id| self.gesture(id, Gesture::Release));
            }
        }
    }

    fn gesture(&mut self, id: HandId, gesture: Gesture) {
        if gesture.check(self.scene()).is_ok() {
            self.world.gesture(id, &gesture);
            if let Some(recording) = &mut self.recording {
                recording.note(self.tick, id, gesture);
            }
        }
    }

    fn follow_scene(&mut self) {
        let faults = self.conductor.follow(&self.world, &mut self.frame);
        self.report(faults);
    }
}
