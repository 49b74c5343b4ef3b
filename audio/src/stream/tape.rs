//! An input file that can be paused, looped and moved about in.
//!
//! A thread decodes ahead into a ring. For a seek it stops writing and finds the place; the audio
//! thread fades out and empties the ring; and then the thread writes again.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer};

use super::{Notice, spawn};
use crate::signal::{BLOCK, Layout, approach};
use crate::{Error, SoundReader};

const PIPE_CUSHION: Duration = Duration::from_millis(250);
const READ_INTERVAL: Duration = Duration::from_millis(20);
/// Stands for a length that is not known yet.
const ENDLESS: u64 = u64::MAX;

/// The controls of a stream's [input file](super::Input::File), for any thread. A pipe can only
/// be paused.
#[derive(Clone)]
pub struct Tape(Arc<Controls>);

/// Places are in frames.
struct Controls {
    layout: Layout,
    /// Where it is opened again from, unless it is a pipe.
    path: Option<PathBuf>,
    /// The length by its header, and as found by reading to the end.
    stated: Option<u64>,
    length: AtomicU64,
    is_paused: AtomicBool,
    is_looping: AtomicBool,
    position: AtomicU64,
    wanted: AtomicU64,
    /// Counts of seeks: those asked for, those that the reader has found, and those that are heard.
    asked: AtomicU64,
    found: AtomicU64,
    served: AtomicU64,
}

impl Tape {
    /// Holds it where it is, or lets it go on, with a short fade.
    pub fn set_paused(&self, is_paused: bool) {
        self.0.is_paused.store(is_paused, SeqCst);
    }

    /// Whether it is held. One that has come to its end need not be.
    pub fn is_paused(&self) -> bool {
        self.0.is_paused.load(SeqCst)
    }

    /// Has its start follow its end, with no gap.
    pub fn set_looping(&self, is_looping: bool) {
        (self.0.is_looping).store(is_looping && self.can_seek(), SeqCst);
    }

    /// Whether its start will follow its end.
    pub fn is_looping(&self) -> bool {
        self.0.is_looping.load(SeqCst)
    }

    /// Whether it is a file, and not a pipe.
    pub fn can_seek(&self) -> bool {
        self.0.path.is_some()
    }

    /// Moves to a time. A place far into a compressed file takes a while to reach.
    pub fn seek(&self, seconds: f64) {
        if self.can_seek() {
            let frame = self.0.layout.frames_in(seconds.max(0.0));
            self.0.wanted.store(frame, SeqCst);
            self.0.asked.fetch_add(1, SeqCst);
        }
    }

    /// The seconds from its start at which it is, or to which it is on its way.
    pub fn position(&self) -> f64 {
        let tape = &self.0;
        let place = match tape.is_seeking() {
            true => &tape.wanted,
            false => &tape.position,
        };
        place.load(SeqCst) as f64 / f64::from(tape.layout.rate)
    }

    /// Its length, once that is known.
    pub fn seconds(&self) -> Option<f64> {
        let read = Some(self.0.length.load(SeqCst)).filter(|&frames| frames != ENDLESS);
        Some(read.or(self.0.stated)? as f64 / f64::from(self.0.layout.rate))
    }

    /// Whether it has played to its end, and stays there.
    pub fn is_over(&self) -> bool {
        let tape = &self.0;
        let is_at_end = tape.position.load(SeqCst) >= tape.length.load(SeqCst);
        is_at_end && !tape.is_seeking() && !tape.repeats()
    }
}

impl Controls {
    fn is_seeking(&self) -> bool {
        self.asked.load(SeqCst) != self.served.load(SeqCst)
    }

    fn repeats(&self) -> bool {
        self.is_looping.load(SeqCst) && self.length.load(SeqCst) > 0
    }
}

/// The audio thread's end of a [`Tape`].
pub(super) struct Playhead {
    pub(super) tape: Tape,
    gain: f32,
    /// Whether the ring has yet to fill after a seek, which is no dropout.
    is_cueing: bool,
}

impl Playhead {
    /// Starts to stream a file or a pipe into a ring, from a thread of its own.
    pub(super) fn start(
        reader: SoundReader,
        (producer, ring): (Producer<f32>, &Consumer<f32>),
        notices: Sender<Notice>,
    ) -> Self {
        let (layout, is_pipe) = (reader.layout(), crate::is_pipe(reader.path()));
        let tape = Tape(Arc::new(Controls {
            layout,
            path: (!is_pipe).then(|| reader.path().into()),
            stated: reader.frames(),
            length: ENDLESS.into(),
            is_paused: false.into(),
            is_looping: false.into(),
            position: 0.into(),
            wanted: 0.into(),
            asked: 0.into(),
            found: 0.into(),
            served: 0.into(),
        }));
        let mut spool = Spool {
            tape: tape.0.clone(),
            reader: Some(reader),
            frame: 0,
            block: vec![0.0; BLOCK * layout.channels],
            ring: producer,
            notices,
        };
        // A pipe may come no faster than it is played, so only a little of it is waited for.
        if !is_pipe {
            spool.work();
        }
        spawn("sound file input", move || {
            while !spool.ring.is_abandoned() {
                spool.work();
                std::thread::sleep(READ_INTERVAL);
            }
        });
        let cushion = layout.frames_in(PIPE_CUSHION.as_secs_f64()) as usize * layout.channels;
        let deadline = Instant::now() + 4 * PIPE_CUSHION;
        let is_waiting = || ring.slots() < cushion && tape.0.length.load(SeqCst) == ENDLESS;
        while is_waiting() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
        Self {
            tape,
            gain: 1.0,
            is_cueing: false,
        }
    }

    /// Gives the next frames, or silence. Returns whether any came late.
    pub(super) fn read(&mut self, ring: &mut Consumer<f32>, samples: &mut [f32]) -> bool {
        let tape = &*self.tape.0;
        let Layout { rate, channels } = tape.layout;
        let asked = tape.asked.load(SeqCst);
        let is_seeking = asked != tape.served.load(SeqCst);
        // These are read in this order, since the length is written before what follows the end.
        let (mut waiting, length) = (ring.slots() / channels, tape.length.load(SeqCst));
        self.is_cueing &= waiting < BLOCK && length == ENDLESS || waiting == 0;
        let is_wanted = !(is_seeking || self.is_cueing || tape.is_paused.load(SeqCst));
        let (mut position, repeats) = (tape.position.load(SeqCst), tape.repeats());
        samples.fill(0.0);
        let mut is_late = false;
        for frame in samples.chunks_exact_mut(channels) {
            self.gain = approach(self.gain, is_wanted.into(), rate);
            if position >= length && repeats && waiting > 0 {
                position = 0;
            }
            if self.gain == 0.0 || position >= length {
                continue;
            }
            is_late |= waiting == 0;
            if waiting > 0 && ring.pop_entire_slice(frame).is_ok() {
                frame.iter_mut().for_each(|sample| *sample *= self.gain);
                (waiting, position) = (waiting - 1, position + 1);
            }
        }
        tape.position.store(position, SeqCst);
        if is_seeking && self.gain == 0.0 && tape.found.load(SeqCst) == asked {
            if let Ok(stale) = ring.read_chunk(ring.slots()) {
                stale.commit_all();
            }
            let place = tape.wanted.load(SeqCst).min(tape.length.load(SeqCst));
            tape.position.store(place, SeqCst);
            tape.served.store(asked, SeqCst);
            self.is_cueing = true;
        }
        is_late
    }
}

/// The decoding thread's end.
struct Spool {
    tape: Arc<Controls>,
    /// None once it has been read to its end.
    reader: Option<SoundReader>,
    frame: u64,
    block: Vec<f32>,
    ring: Producer<f32>,
    notices: Sender<Notice>,
}

impl Spool {
    /// Does what can be done for now. A file that fails ends there.
    fn work(&mut self) {
        if let Err(error) = self.find().and_then(|()| self.top_up()) {
            self.tape.is_looping.store(false, SeqCst);
            self.end();
            self.tape.found.store(self.tape.asked.load(SeqCst), SeqCst);
            let _ = self.notices.send(Notice::NoInput(error.to_string()));
        }
    }

    /// Decodes up to the place that was asked for, unless another is asked for meanwhile.
    fn find(&mut self) -> Result<(), Error> {
        let asked = self.tape.asked.load(SeqCst);
        if asked == self.tape.found.load(SeqCst) {
            return Ok(());
        }
        let wanted = self.tape.wanted.load(SeqCst);
        if wanted < self.frame || self.reader.is_none() {
            self.rewind()?;
        }
        while self.frame < wanted && self.reader.is_some() {
            if self.tape.asked.load(SeqCst) != asked || self.ring.is_abandoned() {
                return Ok(());
            }
            self.decode((wanted - self.frame).min(BLOCK as u64) as usize)?;
        }
        self.tape.found.store(asked, SeqCst);
        Ok(())
    }

    fn top_up(&mut self) -> Result<(), Error> {
        while !self.tape.is_seeking() && self.ring.slots() >= self.block.len() {
            if self.reader.is_none() {
                if !self.tape.repeats() {
                    break;
                }
                self.rewind()?;
            }
            let samples = self.decode(BLOCK)?;
            let _ = self.ring.push_entire_slice(&self.block[..samples]);
        }
        Ok(())
    }

    /// Reads frames into the block, and returns how many samples there were.
    fn decode(&mut self, frames: usize) -> Result<usize, Error> {
        let channels = self.tape.layout.channels;
        let block = &mut self.block[..frames * channels];
        let read = (self.reader.as_mut()).map_or(Ok(0), |reader| reader.read(block))?;
        self.frame += read as u64;
        if read < frames {
            self.end();
        }
        Ok(read * channels)
    }

    fn end(&mut self) {
        self.reader = None;
        self.tape.length.store(self.frame, SeqCst);
    }

    fn rewind(&mut self) -> Result<(), Error> {
        let Some(path) = &self.tape.path else {
            return Ok(());
        };
        let reader = SoundReader::open(path)?;
        if reader.layout() != self.tape.layout {
            let cause = "its rate or channels have changed; open it again";
            return Err(Error::read(path, cause));
        }
        (self.reader, self.frame) = (Some(reader), 0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rtrb::RingBuffer;

    use super::*;
    use crate::Sound;

    /// Longer than the ring. Each sample is its own frame's number over this.
    const FRAMES: usize = 16_384;

    struct Deck {
        head: Playhead,
        ring: Consumer<f32>,
        _folder: tempfile::TempDir,
    }

    impl Deck {
        fn new() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("ramp.wav");
            let ramp = Sound {
                rate: 8000,
                channels: 1,
                samples: (0..FRAMES).map(|n| n as f32 / FRAMES as f32).collect(),
            };
            ramp.save(&path).unwrap();
            let (producer, ring) = RingBuffer::new(6000);
            let (reader, notices) = (SoundReader::open(path), std::sync::mpsc::channel().0);
            Self {
                head: Playhead::start(reader.unwrap(), (producer, &ring), notices),
                ring,
                _folder: folder,
            }
        }

        /// The next frames' numbers, once the reader has had time for them.
        fn play(&mut self, frames: usize) -> Vec<f32> {
            let (tape, mut heard) = (self.head.tape.clone(), vec![0.0; frames]);
            while tape.0.is_seeking() {
                self.head.read(&mut self.ring, &mut [0.0; 100]);
                std::thread::sleep(Duration::from_millis(2));
            }
            for block in heard.chunks_mut(1000) {
                let left = FRAMES - tape.0.position.load(SeqCst) as usize;
                let needed = if tape.0.repeats() { FRAMES } else { left };
                while self.ring.slots() < needed.min(3000) {
                    std::thread::sleep(Duration::from_millis(2));
                }
                assert!(!self.head.read(&mut self.ring, block));
            }
            Vec::from_iter(heard.iter().map(|sample| sample * FRAMES as f32))
        }
    }

    #[test]
    fn a_loop_has_no_gap_and_ends_at_the_end_once_it_is_turned_off() {
        let mut deck = Deck::new();
        let tape = deck.head.tape.clone();
        tape.set_looping(true);
        let heard = deck.play(2 * FRAMES - 100);
        assert!((0..).zip(heard).all(|(n, at)| at == (n % FRAMES) as f32));
        tape.set_looping(false);
        let end = deck.play(200);
        assert_eq!(end[99], (FRAMES - 1) as f32);
        assert!(tape.is_over() && end[100..] == [0.0; 100]);
        assert_eq!(tape.seconds(), Some(2.048));
    }

    #[test]
    fn a_pause_fades_and_loses_nothing_and_a_seek_lands_on_its_frame() {
        let mut deck = Deck::new();
        let tape = deck.head.tape.clone();
        deck.play(8000);
        tape.set_paused(true);
        let fade = deck.play(1000);
        assert!(fade.windows(2).all(|pair| pair[0] - pair[1] < 105.0) && fade[100] == 0.0);
        let held = (tape.position() * 8000.0).round() as f32;
        assert!((8070.0..8090.0).contains(&held));
        tape.set_paused(false);
        assert_eq!(deck.play(200)[199], held + 199.0);
        for seconds in [0.5, 2.0, 1.0] {
            tape.seek(1.5);
            tape.seek(seconds);
            assert_eq!(deck.play(200)[199], seconds as f32 * 8000.0 + 199.0);
        }
        tape.seek(60.0);
        assert!(deck.play(200) == [0.0; 200] && tape.is_over());
    }
}
