//! Joining: each side proves that it knows the key, and the host measures the latency.
//!
//! It all happens on threads of its own, so that a stranger never holds up the performance.

use std::io;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hmac_sha256::HMAC;

use super::connection::{Connection, JOINING, MALFORMED};
use super::guesses::Guesses;
use super::message::{Message, Nonce, PROTOCOL, Proof};

/// Callers who may be at the door at once. One more turns the earliest away.
const CALLERS: usize = 32;
const ECHOES: usize = 6;

/// Someone who has been let in, with the longest round trip measured; or why they were not.
pub(super) type Arrival = Result<(Connection, Duration), String>;

/// Listens until it is dropped.
pub(super) struct Door {
    pub(super) arrivals: Receiver<(SocketAddr, Arrival)>,
    _open: Sender<()>,
}

impl Door {
    pub(super) fn open(addresses: &[SocketAddr], key: String) -> io::Result<(Self, SocketAddr)> {
        let listener = TcpListener::bind(addresses)?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let ((sender, arrivals), (open, closed)) = (mpsc::sync_channel(CALLERS), mpsc::channel());
        thread::Builder::new()
            .name("door".into())
            .spawn(move || answer(&listener, &key, &sender, &closed))?;
        Ok((
            Self {
                arrivals,
                _open: open,
            },
            address,
        ))
    }
}

fn answer(
    listener: &TcpListener,
    key: &str,
    arrivals: &SyncSender<(SocketAddr, Arrival)>,
    closed: &Receiver<()>,
) {
    let mut callers: Vec<(TcpStream, JoinHandle<()>)> = Vec::new();
    let guesses = Arc::new(Guesses::default());
    while closed.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout) {
        callers.retain(|(_, thread)| !thread.is_finished());
        let Ok((stream, address)) = listener.accept() else {
            continue;
        };
        if callers.len() == CALLERS {
            let _ = callers.remove(0).0.shutdown(std::net::Shutdown::Both);
        }
        let (key, arrivals, handle) = (key.to_owned(), arrivals.clone(), stream.try_clone());
        let guesses = Arc::clone(&guesses);
        let judge = move |is_right| guesses.judge(address.ip(), is_right);
        let thread = thread::Builder::new()
            .spawn(move || drop(arrivals.try_send((address, admit(stream, &key, judge)))));
        callers.extend(handle.ok().zip(thread.ok()));
    }
}

fn admit(
    stream: TcpStream,
    key: &str,
    judge: impl Fn(bool) -> Result<(), &'static str>,
) -> Arrival {
    let (mut connection, mine) = (Connection::accept(stream)?, nonce()?);
    connection.send(&Message::Challenge {
        protocol: PROTOCOL,
        nonce: mine,
    });
    let Ok(Message::Answer {
        proof,
        nonce: theirs,
    }) = connection.receive()
    else {
        return Err("it did not give a join key".into());
    };
    if let Err(cause) = judge(agree(proof, prove(key, "guest", mine, theirs))) {
        connection.send(&Message::Refused(cause.into()));
        return Err(cause.into());
    }
    connection.send(&Message::Admitted(prove(key, "host", mine, theirs)));
    let mut longest = Duration::ZERO;
    for _ in 0..ECHOES {
        let sent = Instant::now();
        connection.send(&Message::Echo);
        let Message::Echo = connection.receive()? else {
            return Err(MALFORMED.into());
        };
        longest = longest.max(sent.elapsed());
    }
    connection.trust();
    connection.go_live()?;
    Ok((connection, longest))
}

/// The guest's side. Returns the first message after the echoes.
pub(super) fn knock(addresses: &[SocketAddr], key: &str) -> Result<(Connection, Message), String> {
    let mut stream = Err(io::Error::from(io::ErrorKind::AddrNotAvailable));
    for address in addresses {
        stream = stream.or_else(|_| TcpStream::connect_timeout(address, JOINING));
    }
    let mut connection = Connection::connect(stream.map_err(|error| error.kind().to_string())?)?;
    let Message::Challenge {
        protocol,
        nonce: theirs,
    } = connection.receive()?
    else {
        return Err(MALFORMED.into());
    };
    if protocol != PROTOCOL {
        return Err(format!(
            "the host speaks protocol {protocol} and this speaks {PROTOCOL}; use one version of Cymatic"
        ));
    }
    let mine = nonce()?;
    connection.send(&Message::Answer {
        proof: prove(key, "guest", theirs, mine),
        nonce: mine,
    });
    match connection.receive()? {
        Message::Admitted(proof) if agree(proof, prove(key, "host", theirs, mine)) => {
            connection.trust()
        }
        _ => return Err("the host does not know the join key".into()),
    }
    loop {
        match connection.receive()? {
            Message::Echo => connection.send(&Message::Echo),
            message => return connection.go_live().map(|()| (connection, message)),
        }
    }
}

pub(super) fn nonce() -> Result<Nonce, String> {
    let mut nonce = Nonce::default();
    getrandom::fill(&mut nonce)
        .map_err(|error| format!("the system gives no random numbers: {error}"))?;
    Ok(nonce)
}

fn prove(key: &str, side: &str, host: Nonce, guest: Nonce) -> Proof {
    HMAC::mac([side.as_bytes(), &host, &guest].concat(), key)
}

/// Compares in a time that does not depend on where they differ.
fn agree(a: Proof, b: Proof) -> bool {
    a.iter()
        .zip(b)
        .fold(0, |differences, (a, b)| differences | (a ^ b))
        == 0
}
