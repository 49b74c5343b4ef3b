//! A socket that carries messages. Errors are causes, worded for the user.

use std::io::{ErrorKind, Read};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use tungstenite::protocol::WebSocketConfig;
use tungstenite::{Error, WebSocket};

use super::message::Message;

/// How long each step of joining may take.
pub(super) const JOINING: Duration = Duration::from_secs(10);
/// Bytes in a message: before the key is proved, and after.
const STRANGER: usize = 1024;
const LARGEST: usize = 16 << 20;

pub(super) const MALFORMED: &str = "a malformed message came";
const CLOSED: &str = "the connection closed";

pub(super) struct Connection {
    socket: WebSocket<TcpStream>,
    /// When a message last came.
    pub(super) heard: Instant,
    is_clogged: bool,
}

impl Connection {
    /// The host's end. It blocks until [`go_live`](Self::go_live).
    pub(super) fn accept(stream: TcpStream) -> Result<Self, String> {
        let socket = tungstenite::accept_with_config(prepare(stream)?, Some(config()));
        socket
            .map(Self::new)
            .map_err(|_| "it is not a Cymatic performer".into())
    }

    /// The guest's end.
    pub(super) fn connect(stream: TcpStream) -> Result<Self, String> {
        let socket = tungstenite::client::client_with_config(
            "ws://cymatic/",
            prepare(stream)?,
            Some(config()),
        );
        socket
            .map(|(socket, _)| Self::new(socket))
            .map_err(|_| "no Cymatic stage answers there".into())
    }

    fn new(socket: WebSocket<TcpStream>) -> Self {
        Self {
            socket,
            heard: Instant::now(),
            is_clogged: false,
        }
    }

    /// Allows messages as large as a scene.
    pub(super) fn trust(&mut self) {
        self.socket.set_config(|config| {
            *config = config
                .max_message_size(Some(LARGEST))
                .max_frame_size(Some(LARGEST))
        });
    }

    pub(super) fn go_live(&mut self) -> Result<(), String> {
        self.heard = Instant::now();
        self.socket
            .get_ref()
            .set_nonblocking(true)
            .map_err(|error| error.to_string())
    }

    /// A failure shows in [`poll`](Self::poll), once all that came before it has been read.
    pub(super) fn send(&mut self, message: &Message) {
        let bytes = postcard::to_stdvec(message).unwrap_or_default();
        let sent = self.socket.send(tungstenite::Message::binary(bytes));
        self.is_clogged |= matches!(sent, Err(Error::WriteBufferFull(_)));
    }

    /// The next message, if one has come.
    pub(super) fn poll(&mut self) -> Result<Option<Message>, String> {
        if self.is_clogged {
            return Err("the connection cannot keep up".into());
        }
        match self.socket.read() {
            Ok(tungstenite::Message::Binary(bytes)) => {
                self.heard = Instant::now();
                postcard::from_bytes(&bytes)
                    .map(Some)
                    .map_err(|_| MALFORMED.into())
            }
            Ok(tungstenite::Message::Close(_)) => Err(CLOSED.into()),
            Ok(_) | Err(Error::Capacity(_) | Error::Utf8(_)) => Err(MALFORMED.into()),
            Err(Error::Io(error))
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) =>
            {
                let _ = self.socket.flush();
                Ok(None)
            }
            Err(_) => Err(CLOSED.into()),
        }
    }

    /// Waits for the next message, while joining.
    pub(super) fn receive(&mut self) -> Result<Message, String> {
        match self.poll()? {
            Some(Message::Refused(cause)) => Err(cause
                .chars()
                .filter(|letter| !letter.is_control())
                .take(200)
                .collect()),
            Some(message) => Ok(message),
            None => Err("no answer came".into()),
        }
    }

    /// Closes so that the other side still gets all that was sent, which may take a moment.
    pub(super) fn linger(mut self) {
        const LINGER: Duration = Duration::from_secs(2);
        let _ = self.socket.flush();
        let mut stream = self.socket.get_ref();
        let _ = (
            stream.shutdown(Shutdown::Write),
            stream.set_nonblocking(false),
            stream.set_read_timeout(Some(LINGER)),
        );
        let start = Instant::now();
        while start.elapsed() < LINGER && stream.read(&mut [0; 4096]).is_ok_and(|count| count > 0) {
        }
    }
}

fn prepare(stream: TcpStream) -> Result<TcpStream, String> {
    (stream.set_nonblocking(false))
        .and(stream.set_nodelay(true))
        .and(stream.set_read_timeout(Some(JOINING)))
        .and(stream.set_write_timeout(Some(JOINING)))
        .map_err(|error| error.to_string())?;
    Ok(stream)
}

fn config() -> WebSocketConfig {
    WebSocketConfig::default()
        .read_buffer_size(8192)
        .max_write_buffer_size(2 * LARGEST)
        .max_message_size(Some(STRANGER))
        .max_frame_size(Some(STRANGER))
}
