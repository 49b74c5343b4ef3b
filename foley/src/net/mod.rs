//! Network play, over WebSocket. Only actions are sent: each machine works out the motion and the
//! sound for itself, and checks its world against the host's at every tick.
//!
//! Sockets never block once a performer is in, and are served from the physics thread.

mod connection;
mod door;
mod guesses;
mod guest;
mod host;
pub(crate) mod message;

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::time::Duration;

use guest::Guest;
use host::Host;
use message::Part;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::performance::{Action, Order};
use crate::world::World;

/// The port that an address without one means.
pub const PORT: u16 = 7465;

/// How performers share a scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Form {
    /// Two worlds in step. Both performers' gestures wait as long as the network takes one way, so
    /// that both hear the same thing at the same time.
    #[default]
    Duet,
    /// The host's world waits for nobody. It takes gestures as they arrive, and guests mirror it.
    Ensemble,
}

/// How to play over a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    /// What host and guests must all know. It is never sent.
    pub key: String,
    /// The host's choice.
    pub form: Form,
    /// How many guests the host waits for before anything moves. Default 0.
    pub wait_for: usize,
    /// How long motion waits for a silent performer before going on without them. Default 0.5 s.
    pub patience: Duration,
}

impl Network {
    /// A duet with this join key.
    pub fn new(key: &str) -> Self {
        Self {
            key: key.into(),
            form: Form::default(),
            wait_for: 0,
            patience: Duration::from_millis(500),
        }
    }

    /// A join key that is hard to guess and easy to read out.
    pub fn random_key() -> Result<String, Error> {
        const LETTERS: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";
        let letters = door::nonce()
            .map_err(Error::Network)?
            .map(|byte| char::from(LETTERS[usize::from(byte % 32)]));
        let groups: Vec<String> = letters[..12].chunks(4).map(String::from_iter).collect();
        Ok(groups.join("-"))
    }

    fn check(&self) -> Result<(), Error> {
        let most = self.form.most_guests();
        let fault = match self.wait_for {
            _ if self.key.is_empty() => "the join key is empty".into(),
            count if count > most => {
                format!("cannot wait for {count} guests: there is room for {most}")
            }
            _ => return Ok(()),
        };
        Err(Error::Network(fault))
    }
}

impl Form {
    fn most_guests(self) -> usize {
        match self {
            Self::Duet => 1,
            Self::Ensemble => crate::limits::GUESTS,
        }
    }
}

/// What the peers say of the next tick.
pub(crate) enum Turn {
    /// Ask again soon.
    Wait,
    /// Follow these, and step.
    Orders(Vec<Order>),
    /// Take this world, at this tick, and ask again.
    Rejoined(Box<World>, u64),
}

/// The other performers, as this one reaches them: as their host, or as a guest.
pub(crate) enum Peers {
    Host(Box<Host>),
    Guest(Box<Guest>),
}

impl Peers {
    pub(crate) fn serve(address: &str, network: &Network) -> Result<(Self, SocketAddr), Error> {
        network.check()?;
        let (host, address) = Host::open(&resolve(address)?, network)?;
        Ok((Self::Host(Box::new(host)), address))
    }

    pub(crate) fn join(address: &str, network: &Network) -> Result<(Self, World, u64), Error> {
        network.check()?;
        let (guest, world, tick) = Guest::join(resolve(address)?, network)
            .map_err(|cause| Error::Network(format!("cannot join {address}: {cause}")))?;
        Ok((Self::Guest(Box::new(guest)), world, tick))
    }

    /// Sends this performer's actions, and gives everyone's for this tick once they are known.
    pub(crate) fn exchange(
        &mut self,
        world: &World,
        tick: u64,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> Turn {
        match self {
            Self::Host(host) => host.exchange(world, tick, outbox, notices),
            Self::Guest(guest) => guest.exchange(world, outbox, notices),
        }
    }

    /// Lets guests in, and says whether enough have come to start.
    pub(crate) fn gather(
        &mut self,
        world: &World,
        tick: u64,
        outbox: &mut Vec<Action>,
        notices: &mut Vec<String>,
    ) -> bool {
        match self {
            Self::Host(host) => host.gather(world, tick, outbox, notices),
            Self::Guest(_) => true,
        }
    }

    pub(crate) fn player(&self) -> u8 {
        match self {
            Self::Host(_) => 0,
            Self::Guest(guest) => guest.player,
        }
    }

    pub(crate) fn others(&self) -> usize {
        match self {
            Self::Host(host) => host.guests(),
            Self::Guest(guest) => guest.is_connected().into(),
        }
    }

    /// Ticks by which this performer's gestures are held back.
    pub(crate) fn delay(&self) -> u64 {
        match self {
            Self::Host(host) => host.mine.delay,
            Self::Guest(guest) => guest.mine.delay,
        }
    }

    /// Whether it has fallen so far behind the host that it should skip ahead.
    pub(crate) fn is_behind(&self) -> bool {
        matches!(self, Self::Guest(guest) if guest.is_behind())
    }
}

/// One side's own parts in a duet, each waiting `delay` ticks for the other side's to arrive.
#[derive(Default)]
struct Delayed {
    delay: u64,
    parts: VecDeque<Part>,
}

impl Delayed {
    fn new(delay: u64) -> Self {
        Self {
            delay,
            parts: (0..delay).map(|_| Part::default()).collect(),
        }
    }

    /// Whether this tick's part has yet to be made.
    fn wants_part(&self) -> bool {
        self.parts.len() as u64 <= self.delay
    }

    /// Gives up the delay, and returns what it held back.
    fn flush(&mut self) -> Vec<Order> {
        std::mem::take(self)
            .parts
            .into_iter()
            .flat_map(|part| part.orders)
            .collect()
    }
}

/// Reads `host:port`, a host alone, or a port alone, which is on loopback.
fn resolve(address: &str) -> Result<Vec<SocketAddr>, Error> {
    let found = match address.parse::<u16>() {
        Ok(port) => (Ipv4Addr::LOCALHOST, port)
            .to_socket_addrs()
            .map(Vec::from_iter),
        Err(_) => (address.to_socket_addrs())
            .or_else(|_| (address, PORT).to_socket_addrs())
            .map(Vec::from_iter),
    };
    found.map_err(|_| {
        Error::Network(format!(
            "`{address}` is not a known address; write it like 192.168.1.20:{PORT}"
        ))
    })
}
