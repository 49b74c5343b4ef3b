//! A stage joined to a sound device and to controllers.

mod joystick;

use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use cymatic_audio::{Renderer, Stream, StreamOptions};
use cymatic_haptics::{Change, Controllers};
use cymatic_lattice::{Feedback, Id, Instrument};
use cymatic_live::{Tactile, Wiring};
use joystick::Joystick;

use crate::performance::{Remote, lock};
use crate::{Command, Error, Performance, Speaker, Stage};

/// The name under which controllers feel the hand.
const HAND: &str = "hand";
/// Which of the performer's hands a controller is; a pointer is hand 0.
const CONTROLLER: u8 = 1;
/// How often a controller's movements become gestures.
const PERIOD: Duration = Duration::from_millis(15);

/// A performance that is heard and felt. Dropping it stops both.
pub struct Player {
    wiring: Wiring,
    stage: Stage,
    chosen: Arc<Mutex<Option<String>>>,
    /// It runs for as long as the sender is kept.
    follower: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Player {
    /// Opens a device. Nothing moves until [`start`](Self::start), so a recording can miss nothing.
    pub fn open(
        performance: Performance,
        options: StreamOptions,
        controllers: Option<Controllers>,
    ) -> Result<Self, Error> {
        let (stage, speaker) =
            performance.live_with(controllers.as_ref().map_or(0, Controllers::outputs));
        let wiring = Wiring::open(speaker, options, controllers)?;
        let chosen = Arc::default();
        let follower = wiring.controllers().map(|controllers| {
            let (changes, remote, chosen) =
                (controllers.watch(), stage.remote(), Arc::clone(&chosen));
            let (wanted, stop) = mpsc::channel();
            (
                wanted,
                thread::spawn(move || follow(&changes, &remote, &chosen, &stop)),
            )
        });
        Ok(Self {
            wiring,
            stage,
            chosen,
            follower,
        })
    }

    /// Sets it going, and sends its force to the controllers. Drop any other player first.
    pub fn start(&self) {
        let mut felt = Instrument::default();
        felt.feedback = vec![Feedback::new(HAND, "stick"), Feedback::new(HAND, "mouse")];
        // No scene asks for force, so only the rig can turn a strong motor on.
        for feedback in &mut felt.feedback {
            feedback.weak_only = true;
        }
        self.wiring.play(&felt, |_| true);
        self.stream().play();
    }

    /// Takes commands, and shows what is happening.
    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// Its sound.
    pub fn stream(&self) -> &Stream {
        self.wiring.stream()
    }

    /// The name of the object that a controller would pick up.
    pub fn chosen(&self) -> Option<String> {
        lock(&self.chosen).clone()
    }

    /// Chooses that object.
    pub fn choose(&self, name: Option<&str>) {
        *lock(&self.chosen) = name.map(String::from);
    }

    /// What the user should be told, of the stage, the sound and the controllers.
    pub fn notices(&self) -> Vec<String> {
        let of_sound = self
            .stream()
            .notices()
            .into_iter()
            .map(|notice| notice.to_string());
        let of_controllers = self
            .wiring
            .controllers()
            .into_iter()
            .flat_map(Controllers::take_notices);
        // A stage is complete without a stick, so its absence is no news.
        let of_controllers = of_controllers.filter(|_| self.has_stick());
        self.stage
            .notices()
            .chain(of_sound)
            .chain(of_controllers)
            .collect()
    }

    /// Whether a stick or a gamepad is plugged in.
    pub fn has_stick(&self) -> bool {
        let mut devices = self
            .wiring
            .controllers()
            .into_iter()
            .flat_map(Controllers::devices);
        devices.any(|device| device.role.as_deref() == Some("stick"))
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        if let Some((wanted, thread)) = self.follower.take() {
            drop(wanted);
            let _ = thread.join();
        }
    }
}

fn follow(
    changes: &Receiver<Change>,
    remote: &Remote,
    chosen: &Mutex<Option<String>>,
    stop: &Receiver<()>,
) {
    let mut joystick = Joystick::default();
    while stop.try_recv() == Err(TryRecvError::Empty) {
        thread::sleep(PERIOD);
        let changes: Vec<_> = changes
            .try_iter()
            .map(|change| (change.control, change.value as f32))
            .collect();
        if !changes.is_empty() {
            for gesture in joystick.follow(&changes, &remote.view(), &mut lock(chosen)) {
                remote.send(Command::Gesture(CONTROLLER, gesture));
            }
        }
    }
}

impl Tactile for Speaker {
    fn render_and_feel(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        mut feel: impl FnMut(Id, usize, &[f32]),
    ) {
        self.render(input, output);
        feel(Id::of(HAND), 0, self.felt());
    }
}
