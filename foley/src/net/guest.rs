//! A guest's side of a performance. One who loses the host plays on alone, and tries to get back.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::connection::{Connection, MALFORMED};
use super::message::{Message, Part};
use super::{Delayed, Form, Network, Turn, door};
use crate::clock::TICKS_A_SECOND;
use crate::performance::{Action, Order};
use crate::world::World;

/// Ticks by which a guest in an ensemble may trail what the host has sent.
const TRAIL: usize = TICKS_A_SECOND as usize / 5;
/// Parts that are read ahead.
const AHEAD: usize = 4 * TICKS_A_SECOND as usize;
/// Attempts to get back, a second apart.
const ATTEMPTS: usize = 10;

type Joined = (Guest, World, u64);

pub(crate) struct Guest {
    addresses: Vec<SocketAddr>,
    network: Network,
    pub(super) player: u8,
    connection: Option<Connection>,
    /// Why the connection ended, while the last of the host's parts are played.
    lost: Option<String>,
    pub(super) mine: Delayed,
    theirs: VecDeque<Part>,
    /// Since when it has waited for the host's part.
    waiting: Option<Instant>,
    /// The attempt to get back, which goes on for as long as the sender is kept.
    rejoining: Option<(thread::JoinHandle<Option<Joined>>, mpsc::Sender<()>)>,
}

impl Guest {
    pub(super) fn join(addresses: Vec<SocketAddr>, network: &Network) -> Result<Joined, String> {
        let (connection, Message::Welcome(welcome)) = door::knock(&addresses, &network.key)? else {
            return Err(MALFORMED.into());
        };
        let guest = Self {
            addresses,
            network: Network {
                form: welcome.form,
                ..network.clone()
            },
            player: welcome.player,
            connection: Some(connection),
            lost: None,
            mine: Delayed::new(welcome.delay.into()),
            theirs: VecDeque::new(),
            waiting: None,
            rejoining: None,
        };
        let tick = welcome.tick.into();
        Ok((guest, welcome.world()?, tick))
    }

    pub(super) fn is_connected(&self) -> bool {
        self.connection.is_some()
    }

    pub(super) fn is_behind(&self) -> bool {
        self.network.form == Form::Ensemble && self.theirs.len() > TRAIL
    }

    pub(super) fn exchange(
        &mut self,
        world: &World,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> Turn {
        let Some(connection) = &mut self.connection else {
            return self.alone(world, outbox, notices);
        };
        while self.lost.is_none() && self.theirs.len() < AHEAD {
            match connection.poll() {
                Ok(None) => break,
                Ok(Some(Message::Part(part))) => self.theirs.push_back(part),
                Ok(Some(Message::Idle)) => self.waiting = None,
                Ok(Some(_)) => self.lost = Some(MALFORMED.into()),
                Err(cause) => self.lost = Some(cause),
            }
        }
        if self.mine.wants_part() {
            let mut part = Part::new(self.player, outbox, world);
            connection.send(&Message::Part(part.clone()));
            if self.network.form == Form::Ensemble {
                // These come back among the host's.
                part.orders.clear();
            }
            self.mine.parts.push_back(part);
        }
        let cause = match (self.theirs.pop_front(), self.mine.parts.front()) {
            (Some(theirs), Some(mine)) if theirs.checksum != mine.checksum => {
                "the worlds drifted apart".into()
            }
            (Some(mut theirs), _) => {
                theirs
                    .orders
                    .extend(self.mine.parts.pop_front().unwrap_or_default().orders);
                self.waiting = None;
                return Turn::Orders(theirs.orders);
            }
            (None, _) => match self.lost.take() {
                Some(cause) => cause,
                None if self.waiting.get_or_insert_with(Instant::now).elapsed()
                    > self.network.patience =>
                {
                    "it stopped answering".into()
                }
                None => return Turn::Wait,
            },
        };
        notices.push(format!("Lost the host: {cause}. Playing on alone."));
        self.part_ways(world)
    }

    fn part_ways(&mut self, world: &World) -> Turn {
        self.connection = None;
        self.theirs.clear();
        let (addresses, network) = (self.addresses.clone(), self.network.clone());
        let (wanted, pause) = mpsc::channel();
        let is_wanted = move || {
            pause.recv_timeout(Duration::from_secs(1)) == Err(mpsc::RecvTimeoutError::Timeout)
        };
        let rejoin = move || {
            (0..ATTEMPTS)
                .take_while(|_| is_wanted())
                .find_map(|_| Self::join(addresses.clone(), &network).ok())
        };
        self.rejoining = Some((thread::spawn(rejoin), wanted));

        let mut orders = self.mine.flush();
        let others = world
            .hands()
            .iter()
            .map(|hand| hand.id.player)
            .filter(|&player| player != self.player);
        orders.extend(others.map(|player| Order {
            player,
            action: Action::Leave,
        }));
        Turn::Orders(orders)
    }

    fn alone(
        &mut self,
        world: &World,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> Turn {
        let attempt = self.rejoining.take_if(|(thread, _)| thread.is_finished());
        if let Some(Ok(Some((guest, world, tick)))) = attempt.map(|(thread, _)| thread.join()) {
            *self = guest;
            notices.push("Back with the host.".into());
            return Turn::Rejoined(Box::new(world), tick);
        }
        Turn::Orders(Part::new(self.player, outbox, world).orders)
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.connection
            .take()
            .into_iter()
            .for_each(Connection::linger);
    }
}
