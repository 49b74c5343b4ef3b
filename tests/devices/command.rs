//! Runs the built command in the background, and waits on what it says.

use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use cymatic_audio::Sound;
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

pub(crate) const CYMATIC: &str = env!("CARGO_BIN_EXE_cymatic");

/// Emulation on a busy machine is very slow.
const PATIENCE: Duration = Duration::from_secs(90);

/// Whether something comes true in time.
pub(crate) fn eventually(mut is_true: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_true() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        pause(0.05);
    }
    true
}

pub(crate) fn pause(seconds: f64) {
    std::thread::sleep(Duration::from_secs_f64(seconds));
}

/// A folder that serves as the user's home and working folder.
pub(crate) struct Home(TempDir);

impl Home {
    pub(crate) fn new() -> Self {
        let is_inside = std::env::var_os("CYMATIC_TEST_KERNEL").is_some();
        assert!(
            is_inside,
            "this makes devices, so it runs only inside the test kernel"
        );
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub(crate) fn write(&self, file: &str, text: &str) {
        std::fs::write(self.path(file), text).unwrap();
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("HOME", self.0.path());
        command
    }

    pub(crate) fn start(&self, arguments: &[&str]) -> Running {
        let mut command = self.command(CYMATIC);
        let piped = command.args(arguments).stdin(Stdio::piped());
        let mut child = piped
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = Arc::<Mutex<Vec<String>>>::default();
        let pipes: [Box<dyn Read + Send>; 2] = [
            Box::new(child.stdout.take().unwrap()),
            Box::new(child.stderr.take().unwrap()),
        ];
        for pipe in pipes {
            let lines = lines.clone();
            std::thread::spawn(move || {
                for line in BufReader::new(pipe).lines().map_while(Result::ok) {
                    lines.lock().unwrap().push(line);
                }
            });
        }
        Running {
            child,
            lines,
            seen: 0,
        }
    }

    /// Plays an instrument on the kernel's loopback card, recording it.
    pub(crate) fn play(&self, instrument: &str, more: &[&str]) -> Running {
        self.write("test.toml", instrument);
        self.write(
            ".asoundrc",
            "pcm.!default { type plug; slave.pcm \"hw:Loopback\" }",
        );
        let usual = [
            "play",
            "test.toml",
            "--host",
            "alsa",
            "--buffer",
            "1024",
            "--record",
            "take.wav",
        ];
        let mut running = self.start(&[&usual, more].concat());
        running.expect("Playing");
        running.seen = 0;
        running
    }

    pub(crate) fn take(&self) -> Sound {
        Sound::load(self.path("take.wav")).unwrap()
    }

    /// The rate of the unfinished recording, and its frames so far: pairs of floats.
    fn recorded(&self) -> (usize, Vec<u8>) {
        let files = std::fs::read_dir(self.0.path()).unwrap().flatten();
        let mut files = files.filter_map(|file| std::fs::read(file.path()).ok());
        let Some(mut bytes) = files.find(|bytes| bytes.starts_with(b"RIFF")) else {
            return (48_000, Vec::new());
        };
        let find = |chunk: &[u8]| bytes.windows(4).position(|id| id == chunk).unwrap();
        let (format, data) = (find(b"fmt "), find(b"data"));
        let rate = u32::from_le_bytes(*bytes[format + 12..].first_chunk().unwrap());
        bytes.drain(..data + 8);
        (rate as usize, bytes)
    }

    /// The rate, and the left channel of the last quarter second that has been recorded.
    pub(crate) fn latest(&self) -> (usize, Vec<f32>) {
        let (rate, bytes) = self.recorded();
        let frames = bytes.as_chunks::<8>().0;
        let left = |frame: &[u8; 8]| f32::from_le_bytes(*frame.first_chunk().unwrap());
        let latest = &frames[frames.len().saturating_sub(rate / 4)..];
        (rate, latest.iter().map(left).collect())
    }

    /// Waits until so many more seconds have been recorded, however slowly time passes for sound.
    pub(crate) fn let_sound(&self, seconds: f64) {
        let length = || {
            let (rate, bytes) = self.recorded();
            bytes.len() as f64 / (8 * rate) as f64
        };
        let goal = length() + seconds;
        pause(seconds);
        assert!(eventually(|| length() >= goal), "the sound has stopped");
    }
}

pub(crate) struct Running {
    pub(crate) child: Child,
    lines: Arc<Mutex<Vec<String>>>,
    seen: usize,
}

impl Running {
    pub(crate) fn lines(&self) -> Vec<String> {
        self.lines.lock().unwrap().clone()
    }

    /// Waits for a line that holds this text, after the last one that was expected.
    #[track_caller]
    pub(crate) fn expect(&mut self, text: &str) -> String {
        let mut found = None;
        eventually(|| {
            let has_ended = self.child.try_wait().unwrap().is_some();
            pause(if has_ended { 1.0 } else { 0.0 });
            let lines = self.lines.lock().unwrap();
            found = (self.seen..lines.len()).find(|&index| lines[index].contains(text));
            found.is_some() || has_ended
        });
        let Some(index) = found else {
            let lines = self.lines();
            let last = lines[lines.len().saturating_sub(30)..].join("\n");
            panic!("it never said `{text}`:\n{last}");
        };
        self.seen = index + 1;
        self.lines.lock().unwrap()[index].clone()
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Presses Ctrl-C, and expects a clean end.
    #[track_caller]
    pub(crate) fn interrupt(&mut self) {
        self.signal(Signal::INT);
        assert!(eventually(|| self.child.try_wait().unwrap().is_some()));
        assert!(
            self.child.wait().unwrap().success(),
            "{}",
            self.lines().join("\n")
        );
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
