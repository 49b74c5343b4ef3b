//! The host's side of a performance.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use super::connection::{Connection, MALFORMED};
use super::door::Door;
use super::message::{Message, Part, Welcome};
use super::{Delayed, Form, Network, Turn};
use crate::Error;
use crate::clock::{TICKS_A_SECOND, ticks};
use crate::performance::{Action, Order};
use crate::world::World;

/// The longest delay in a duet, in ticks.
const LONGEST_DELAY: u64 = TICKS_A_SECOND;
/// How long a guest in an ensemble may be silent.
const SILENCE: Duration = Duration::from_secs(5);
/// What one guest may send: messages in a tick, parts ahead of the host, and orders in a part.
const BURST: usize = 64;
const AHEAD: usize = 4 * LONGEST_DELAY as usize;
const ORDERS: usize = 1024;

struct Seat {
    player: u8,
    connection: Connection,
    round_trip: Duration,
    parts: VecDeque<Part>,
    /// Why it is leaving, once its parts have been played.
    leaving: Option<String>,
}

pub(crate) struct Host {
    network: Network,
    door: Door,
    seats: Vec<Seat>,
    pub(super) mine: Delayed,
    /// Since when it has waited for the guest's part, or last told its guests to wait.
    waiting: Option<Instant>,
    /// When a stranger was last mentioned.
    complained: Option<Instant>,
}

impl Host {
    pub(super) fn open(
        addresses: &[SocketAddr],
        network: &Network,
    ) -> Result<(Self, SocketAddr), Error> {
        let (door, address) = Door::open(addresses, network.key.clone()).map_err(|error| {
            let address = addresses
                .first()
                .map(SocketAddr::to_string)
                .unwrap_or_default();
            Error::Network(format!("cannot listen on {address}: {}", error.kind()))
        })?;
        let (network, seats, mine) = (network.clone(), Vec::new(), Delayed::default());
        Ok((
            Self {
                network,
                door,
                seats,
                mine,
                waiting: None,
                complained: None,
            },
            address,
        ))
    }

    pub(super) fn guests(&self) -> usize {
        self.seats.len()
    }

    pub(super) fn gather(
        &mut self,
        world: &World,
        tick: u64,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> bool {
        self.admit(world, tick, outbox, notices);
        self.seats.iter_mut().for_each(Seat::read);
        if self.seats.len() < self.network.wait_for {
            self.seats.retain(|seat| seat.leaving.is_none());
            if self
                .waiting
                .is_none_or(|since| since.elapsed() > Duration::from_millis(50))
            {
                self.waiting = Some(Instant::now());
                self.broadcast(&Message::Idle);
                self.seats
                    .iter_mut()
                    .for_each(|seat| seat.connection.heard = Instant::now());
            }
            return false;
        }
        self.network.wait_for = 0;
        true
    }

    pub(super) fn exchange(
        &mut self,
        world: &World,
        tick: u64,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> Turn {
        if !self.gather(world, tick, outbox, notices) {
            return Turn::Wait;
        }
        match self.network.form {
            Form::Duet if !self.seats.is_empty() => self.duet(world, outbox, notices),
            _ => self.ensemble(world, outbox, notices),
        }
    }

    fn admit(
        &mut self,
        world: &World,
        tick: u64,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) {
        while let Ok((address, arrival)) = self.door.arrivals.try_recv() {
            let form = self.network.form;
            let is_free = |player: &u8| self.seats.iter().all(|seat| seat.player != *player);
            let player = (1..=form.most_guests() as u8).find(is_free);
            let (player, mut connection, round_trip) = match (arrival, player) {
                (Ok((connection, round_trip)), Some(player)) => (player, connection, round_trip),
                (Ok((mut connection, _)), None) => {
                    connection.send(&Message::Refused("the stage is full".into()));
                    continue;
                }
                (Err(cause), _) => {
                    if self
                        .complained
                        .is_none_or(|time| time.elapsed() > Duration::from_secs(1))
                    {
                        self.complained = Some(Instant::now());
                        notices.push(format!("Turned {address} away: {cause}."));
                    }
                    continue;
                }
            };
            // One way, with a quarter and 10 ms to spare for jitter.
            let delay = ticks(round_trip.as_secs_f64() / 2.0 * 1.25 + 0.01).min(LONGEST_DELAY);
            let delay = if form == Form::Duet { delay } else { 0 };
            let (scene, snapshot) = ((**world.scene()).clone(), world.snapshot());
            let welcome = Welcome {
                player,
                form,
                delay: delay as u16,
                tick: tick as u32,
                scene,
                snapshot,
            };
            connection.send(&Message::Welcome(Box::new(welcome)));

            // Everyone's next act is to rebuild, which leaves all the worlds alike to the last bit.
            self.mine = Delayed::new(delay);
            let parts = self.mine.parts.clone();
            match self.mine.parts.front_mut() {
                Some(first) => first.orders.push(Order {
                    player: 0,
                    action: Action::Rebuild,
                }),
                None => outbox.insert(0, Action::Rebuild),
            }
            self.mine
                .parts
                .iter()
                .for_each(|part| connection.send(&Message::Part(part.clone())));
            self.seats.push(Seat {
                player,
                connection,
                round_trip,
                parts,
                leaving: None,
            });
            self.waiting = None;
            notices.push(format!("Player {} joined from {address}.", player + 1));
        }
    }

    fn duet(&mut self, world: &World, outbox: &mut Vec<Action>, notices: &mut Vec<String>) -> Turn {
        let seat = &mut self.seats[0];
        if self.mine.wants_part() {
            let part = Part::new(0, outbox, world);
            seat.connection.send(&Message::Part(part.clone()));
            self.mine.parts.push_back(part);
        }
        if let Some(theirs) = seat.parts.pop_front() {
            let mut mine = self.mine.parts.pop_front().unwrap_or_default();
            mine.orders.extend(theirs.orders);
            self.waiting = None;
            return Turn::Orders(mine.orders);
        }
        if self.waiting.get_or_insert_with(Instant::now).elapsed()
            > self.network.patience + seat.round_trip
        {
            seat.leaving.get_or_insert("they stopped answering".into());
        }
        if seat.leaving.is_none() {
            return Turn::Wait;
        }
        let mut orders = self.mine.flush();
        self.see_off(&mut orders, notices);
        Turn::Orders(orders)
    }

    fn ensemble(
        &mut self,
        world: &World,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> Turn {
        let mut part = Part::new(0, outbox, world);
        for seat in &mut self.seats {
            part.orders
                .extend(seat.parts.drain(..).flat_map(|part| part.orders));
            if seat.connection.heard.elapsed() > SILENCE.max(self.network.patience) {
                seat.leaving.get_or_insert("they stopped answering".into());
            }
        }
        self.see_off(&mut part.orders, notices);
        self.broadcast(&Message::Part(part.clone()));
        Turn::Orders(part.orders)
    }

    fn see_off(&mut self, orders: &mut Vec<Order>, notices: &mut Vec<String>) {
        self.seats.retain(|seat| {
            let Some(cause) = &seat.leaving else {
                return true;
            };
            notices.push(format!("Player {} left: {cause}.", seat.player + 1));
            orders.push(Order {
                player: seat.player,
                action: Action::Leave,
            });
            false
        });
    }

    fn broadcast(&mut self, message: &Message) {
        self.seats
            .iter_mut()
            .for_each(|seat| seat.connection.send(message));
    }
}

impl Seat {
    fn read(&mut self) {
        for _ in 0..BURST {
            if self.leaving.is_some() {
                return;
            }
            match self.connection.poll() {
                Ok(None) => return,
                Ok(Some(Message::Part(mut part)))
                    if part.orders.len() <= ORDERS && self.parts.len() < AHEAD =>
                {
                    part.orders
                        .iter_mut()
                        .for_each(|order| order.player = self.player);
                    self.parts.push_back(part);
                }
                Ok(Some(_)) => self.leaving = Some(MALFORMED.into()),
                Err(cause) => self.leaving = Some(cause),
            }
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        std::thread::scope(|scope| {
            for seat in self.seats.drain(..) {
                scope.spawn(move || seat.connection.linger());
            }
        });
    }
}
