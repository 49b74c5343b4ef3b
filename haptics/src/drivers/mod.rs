//! Finds hardware, opens it and reads it, as it comes and goes.

mod gamepad;
mod hid;
#[cfg(target_os = "linux")]
mod linux;
mod midi;
pub(crate) mod names;
pub(crate) mod osc;

use std::collections::HashMap;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::force::{OpenMotor, Pump};
use crate::router::{Inlet, SharedRouter};
use crate::{Hardware, Options};

/// The longest that a reader waits for input before it checks whether it should stop.
const PATIENCE: Duration = Duration::from_millis(100);

/// A device that a driver can see.
struct Found {
    /// The same for as long as it stays plugged in, and different afterwards where possible.
    key: String,
    /// Opens it, or says why it cannot and how to fix that.
    open: Box<dyn FnOnce() -> Result<Opened, Box<Refused>>>,
}

/// A device that is open, but not yet read.
struct Opened {
    hardware: Hardware,
    /// Why its force cannot be used.
    problem: Option<String>,
    motor: Option<OpenMotor>,
    /// Starts reading. Dropping the result waits for the reading to end.
    start: Box<dyn FnOnce(Inlet) -> Box<dyn Reader>>,
}

impl Opened {
    /// A device that `read` reads on a thread of its own, until the inlet closes or reading fails.
    fn on_thread(hardware: Hardware, read: impl FnOnce(&Inlet) + Send + 'static) -> Self {
        Self {
            hardware,
            problem: None,
            motor: None,
            start: Box::new(|inlet| Box::new(ReaderThread::spawn(inlet, read))),
        }
    }
}

/// A device that is there but cannot be used.
struct Refused {
    hardware: Hardware,
    problem: String,
}

fn refuse(hardware: &Hardware, problem: impl Into<String>) -> Box<Refused> {
    Box::new(Refused {
        hardware: hardware.clone(),
        problem: problem.into(),
    })
}

/// Says why a device file did not open, and what to do.
fn explain(path: &str, cause: &str) -> String {
    if !cause.to_lowercase().contains("permission denied") {
        return format!("cannot open {path}: {cause}. Close any other program that uses it");
    }
    let fix = if cfg!(target_os = "linux") {
        "Run `cymatic devices --udev-rule | sudo tee /etc/udev/rules.d/70-cymatic.rules`, \
         then plug it in again"
    } else {
        "Allow this program to monitor input in the system's privacy settings"
    };
    format!("no permission to open {path}. {fix}")
}

/// Anything that reads a device for as long as it lives.
trait Reader {}
impl<T> Reader for T {}

/// A thread that reads one device. However the reading ends, the device counts as unplugged.
pub(crate) struct ReaderThread {
    inlet: Inlet,
    thread: Option<JoinHandle<()>>,
}

impl ReaderThread {
    fn spawn(inlet: Inlet, read: impl FnOnce(&Inlet) + Send + 'static) -> Self {
        let own = inlet.clone();
        let thread = Some(thread::spawn(move || {
            let _closes = Self {
                inlet: own.clone(),
                thread: None,
            };
            read(&own);
        }));
        Self { inlet, thread }
    }
}

impl Drop for ReaderThread {
    fn drop(&mut self) {
        self.inlet.close();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// A device that is being driven. Its force stops before its reader does.
struct Driven {
    inlet: Inlet,
    problem: Option<String>,
    _pump: Option<Pump>,
    _reader: Option<Box<dyn Reader>>,
}

/// Keeps the router in step with what is plugged in.
pub(crate) struct Scanner {
    router: SharedRouter,
    #[cfg(target_os = "linux")]
    nodes: linux::Nodes,
    gamepads: gamepad::Gamepads,
    hid: hid::Bus,
    midi: midi::Ports,
    driven: HashMap<String, Driven>,
}

impl Scanner {
    /// The time between scans. Elsewhere than on Linux, listing HID devices is slow.
    pub(crate) const PERIOD: Duration =
        Duration::from_millis(if cfg!(target_os = "linux") { 200 } else { 1000 });

    pub(crate) fn new(router: SharedRouter, options: &Options) -> Self {
        Self {
            router,
            #[cfg(target_os = "linux")]
            nodes: linux::Nodes::new(options.mice),
            gamepads: gamepad::Gamepads::default(),
            hid: hid::Bus::new(options.mice),
            midi: midi::Ports::new(options.virtual_port),
            driven: HashMap::new(),
        }
    }

    #[cfg(target_os = "linux")]
    fn controllers(&mut self) -> Vec<Found> {
        self.nodes.scan(&mut self.hid, &self.gamepads)
    }

    #[cfg(not(target_os = "linux"))]
    fn controllers(&mut self) -> Vec<Found> {
        self.hid.refresh();
        let mut found = self.hid.found(|entry| !entry.is_gamepad());
        found.extend(self.gamepads.found(|id| !self.hid.reads(id)));
        found
    }

    pub(crate) fn scan(&mut self) {
        let mut found = self.controllers();
        found.extend(self.midi.scan(&self.router));
        self.driven.retain(|key, driven| {
            if !found.iter().any(|device| device.key == *key) {
                driven.inlet.close();
            }
            driven.inlet.is_open()
        });
        for Found { key, open } in found {
            let old = self.driven.get(&key);
            if old.is_some_and(|driven| driven.problem.is_none()) {
                continue;
            }
            let opened = open();
            if let Some(old) = old {
                let problem = opened.as_ref().err().map(|refused| &refused.problem);
                if problem == old.problem.as_ref() {
                    continue;
                }
                old.inlet.close();
            }
            let driven = self.start(opened);
            self.driven.insert(key, driven);
        }
    }

    fn start(&self, opened: Result<Opened, Box<Refused>>) -> Driven {
        match opened {
            Ok(opened) => {
                let feel = opened.hardware.feel;
                let inlet = self.router.plug(opened.hardware, true, opened.problem);
                let motor = opened.motor.zip(feel);
                Driven {
                    _pump: motor.map(|(open, feel)| Pump::start(open, feel, inlet.clone())),
                    _reader: Some((opened.start)(inlet.clone())),
                    problem: None,
                    inlet,
                }
            }
            Err(refused) => {
                let problem = Some(refused.problem);
                Driven {
                    inlet: self.router.plug(refused.hardware, false, problem.clone()),
                    problem,
                    _pump: None,
                    _reader: None,
                }
            }
        }
    }
}

impl Drop for Scanner {
    /// Closes every inlet first, so that all the threads wind down at once.
    fn drop(&mut self) {
        self.driven.values().for_each(|driven| driven.inlet.close());
    }
}
