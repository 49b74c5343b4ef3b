//! Decides when to mark the output, and whether what comes back is a howl.

use std::sync::Arc;

use realfft::RealFftPlanner;
use rtrb::{Consumer, Producer};

use super::search::{Path, WINDOWS, search};
use super::{Orders, Signs, filter_length, mask};
use crate::decibels;

/// Times are in seconds of output.
const LOOK_SECONDS: f64 = 0.06;
/// Levels are measured over this long.
const LEVEL_SECONDS: f64 = 0.1;
/// The input is full from this peak, and the limiter below this gain.
const FULL_INPUT: f32 = 0.7;
const FULL_LIMITER: f32 = 0.97;
/// A converter's rail. Floats from another program pass through it, and are not clipped.
const CLIPPED: std::ops::Range<f32> = 0.97..1.01;
/// While the limiter works, this much of the gain (0.15 dB) makes room for the mark under the ceiling.
const HEADROOM: f32 = 0.017;
/// An input with this share of its frames clipped is a roar, which hides all but a strong mark.
/// That mark is made for one second in each ten.
const ROAR: f32 = 0.2;
const ROAR_MARK: f32 = 0.4;
const ROAR_SECONDS: [f64; 2] = [1.0, 10.0];

/// The share of the input that comes straight from the output. Below the first the microphone
/// merely hears the speakers, and above the second it hears little else. Between them a room's
/// echoes may make up the rest, so the output dips to see whether the input falls with it.
const DOUBTFUL_SHARE: f32 = 0.14;
const CERTAIN_SHARE: f32 = 0.7;
const DIP_DECIBELS: f32 = 9.0;
const DIP_SECONDS: f64 = 0.22;
/// After a dip that found no howl, the same share is let be for this long.
const TRUST_SECONDS: f64 = 10.0;

const LEAST_DUCK_DECIBELS: f32 = 24.0;
const MOST_DUCK_DECIBELS: f32 = 80.0;
/// The sound stays down for this long, and then comes back by 1 dB a second.
const DUCK_SECONDS: f64 = 20.0;
/// With no input there is no loop, and it comes back by this many dB a second once it has died down.
const DEAF_RETURN: f32 = 15.0;
/// How long a ducked sound is given to show that it is dying away.
const DYING_SECONDS: f64 = 0.6;

/// The half of the guard that may allocate and take its time.
pub(in crate::stream) struct Judge {
    heard: History,
    played: History,
    filters: Producer<f32>,
    orders: Arc<Orders>,
    planner: RealFftPlanner<f32>,
    rate: f64,
    now: f64,
    next_look: f64,
    /// Until this time, what is heard was played before the last change of gain.
    settled: f64,
    /// When the strong mark last began.
    roar: f64,
    /// The limiter's gain when a ducked sound was last looked at.
    ducked_limiter_gain: f32,
    dip: Option<Dip>,
    /// A share that was no howl, and until when that holds.
    trusted: (f32, f64),
    /// In dB, and when it begins to lift.
    duck: (f32, f64),
    /// Whether the input has been closed.
    pub(in crate::stream) is_deaf: bool,
}

struct Dip {
    end: f64,
    lag: usize,
    share: f32,
    /// The amplitudes of the input and the output before it.
    before: [f32; 2],
    limiter_gain: f32,
}

/// The latest frames of a ring.
struct History {
    ring: Consumer<[f32; 2]>,
    frames: Vec<[f32; 2]>,
}

impl History {
    fn new(ring: Consumer<[f32; 2]>, length: usize) -> Self {
        // Marks that all had one sign would match any low note.
        let mut signs = Signs(0x2545_f491);
        let frames = Vec::from_iter((0..length).map(|_| [0.0, 0.0 * signs.draw()]));
        Self { ring, frames }
    }

    /// Returns how many frames were new.
    fn catch_up(&mut self) -> usize {
        let new = self.ring.slots();
        (self.frames).extend(std::iter::from_fn(|| self.ring.pop().ok()).take(new));
        self.frames.drain(..new);
        new
    }

    fn recent(&self, length: usize, lag: usize) -> &[[f32; 2]] {
        &self.frames[self.frames.len() - lag - length..][..length]
    }
}

impl Judge {
    pub(super) fn new(
        heard: Consumer<[f32; 2]>,
        played: Consumer<[f32; 2]>,
        filters: Producer<f32>,
        orders: Arc<Orders>,
        rate: u32,
    ) -> Self {
        let window = (rate as usize / 4).next_power_of_two();
        Self {
            heard: History::new(heard, window),
            played: History::new(played, WINDOWS * window),
            filters,
            orders,
            planner: RealFftPlanner::new(),
            rate: rate.into(),
            now: 0.0,
            next_look: 0.0,
            settled: 0.0,
            roar: f64::MIN,
            ducked_limiter_gain: 0.0,
            dip: None,
            trusted: (0.0, 0.0),
            duck: (0.0, 0.0),
            is_deaf: false,
        }
    }

    pub(in crate::stream) fn is_ducking(&self) -> bool {
        self.duck.0 > 0.0
    }

    /// Call it every few hundredths of a second. If it catches a howl, it returns the duck in dB.
    pub(in crate::stream) fn watch(&mut self, limiter_gain: f32) -> Option<f32> {
        // The input comes first, so that all of it was played before the output's end.
        self.heard.catch_up();
        let passed = self.played.catch_up() as f64 / self.rate;
        self.now += passed;
        if self.is_deaf && limiter_gain > FULL_LIMITER {
            self.duck.0 = (self.duck.0 - DEAF_RETURN * passed as f32).max(0.0);
        } else if self.now > self.duck.1 {
            self.duck.0 = (self.duck.0 - passed as f32).max(0.0);
        }
        let howl = match self.dip.take_if(|dip| self.now >= dip.end) {
            Some(dip) => self.end_dip(&dip),
            None if self.dip.is_none() && self.now >= self.next_look => self.look(limiter_gain),
            None => None,
        };
        if let Some((lag, limiter_gain)) = howl {
            // The limiter takes away just the gain that the loop has to spare.
            let more = (12.0 - decibels(limiter_gain)).max(LEAST_DUCK_DECIBELS);
            let duck = (self.duck.0 + more).min(MOST_DUCK_DECIBELS);
            (self.duck, self.roar) = ((duck, self.now + DUCK_SECONDS), f64::MIN);
            self.ducked_limiter_gain = 0.0;
            self.settled = self.now + (lag + self.heard.frames.len()) as f64 / self.rate;
        }
        if howl.is_some() || self.dip.is_some() {
            self.orders.mark.set(0.0);
        }
        let dip = self.dip.as_ref().map_or(0.0, |_| DIP_DECIBELS);
        let gain = 10f32.powf(-(self.duck.0 + dip) / 20.0);
        self.orders.cut.set(1.0 - gain);
        howl.map(|_| self.duck.0)
    }

    /// Returns a howl's lag and the limiter's gain, as does [`end_dip`](Self::end_dip).
    fn look(&mut self, limiter_gain: f32) -> Option<(usize, f32)> {
        let recent = self.heard.recent(self.level_frames(), 0);
        let peaks = recent.iter().map(|frame| frame[1]);
        let clipped = peaks.clone().filter(|peak| CLIPPED.contains(peak)).count();
        let is_roar = clipped as f32 > ROAR * recent.len() as f32;
        let peak = peaks.fold(0.0, f32::max);
        let (is_input_full, is_limiting) = (peak > FULL_INPUT, limiter_gain < FULL_LIMITER);
        let is_full = is_input_full || is_limiting && peak > 0.0;
        (self.orders.headroom).set(if is_full && is_limiting {
            HEADROOM
        } else {
            0.0
        });
        if !is_full {
            self.orders.mark.set(0.0);
            return None;
        }
        self.next_look = self.now + LOOK_SECONDS;
        let taps = self.order_mark(is_roar);
        let histories = [&self.heard.frames[..], &self.played.frames];
        let path = search(&mut self.planner, histories, &taps);
        let Path { lag, gain } = path.filter(|_| self.now >= self.settled)?;
        let is_dying = !is_input_full && limiter_gain > 1.03 * self.ducked_limiter_gain;
        if self.duck.0 > 0.0 && is_dying {
            // A loop that has been ducked enough rings on, but the limiter is letting go of it.
            (self.ducked_limiter_gain, self.settled) = (limiter_gain, self.now + DYING_SECONDS);
            return None;
        }
        let before = self.amplitudes(lag);
        let share = Some(gain * before[1] / before[0]).filter(|share| share.is_finite())?;
        if share > CERTAIN_SHARE || is_roar {
            return Some((lag, limiter_gain));
        }
        let is_trusted = self.now < self.trusted.1 && share < 1.5 * self.trusted.0;
        self.dip = (share > DOUBTFUL_SHARE && !is_trusted).then(|| Dip {
            end: self.now + lag as f64 / self.rate + DIP_SECONDS,
            lag,
            share,
            before,
            limiter_gain,
        });
        None
    }

    /// Has the marker make the mark that the sound hides now, and returns its filter.
    fn order_mark(&mut self, is_roar: bool) -> Vec<f32> {
        let histories = [&self.heard.frames[..], &self.played.frames];
        let (length, level) = (filter_length(self.rate as u32), self.amplitudes(0)[1]);
        let mut taps = mask::design(&mut self.planner, histories, length, self.rate as f32);
        if is_roar && self.now > self.roar + ROAR_SECONDS[1] {
            self.roar = self.now;
        }
        if is_roar && self.now < self.roar + ROAR_SECONDS[0] {
            taps.fill(0.0);
            taps[length / 2] = ROAR_MARK * level;
        }
        let amplitude = taps.iter().map(|tap| tap * tap).sum::<f32>().sqrt();
        taps.iter_mut().for_each(|tap| *tap /= amplitude.max(1e-20));
        let _ = self.filters.push_entire_slice(&taps);
        self.orders.mark.set(amplitude);
        self.orders.level.set(level);
        taps
    }

    fn end_dip(&mut self, dip: &Dip) -> Option<(usize, f32)> {
        let after = self.amplitudes(dip.lag);
        let [input, output] = [0, 1].map(|side| decibels(dip.before[side] / after[side]));
        let is_howl = output > DIP_DECIBELS / 2.0 && (0.5..2.0).contains(&(input / output));
        if !is_howl {
            self.trusted = (dip.share, self.now + TRUST_SECONDS);
        }
        is_howl.then_some((dip.lag, dip.limiter_gain))
    }

    /// The input's recent RMS amplitude, and the output's from `lag` before.
    fn amplitudes(&self, lag: usize) -> [f32; 2] {
        let length = self.level_frames();
        [
            self.heard.recent(length, 0),
            self.played.recent(length, lag),
        ]
        .map(|frames| {
            let energy: f32 = frames.iter().map(|frame| frame[0] * frame[0]).sum();
            (energy / length as f32).sqrt()
        })
    }

    fn level_frames(&self) -> usize {
        (LEVEL_SECONDS * self.rate) as usize
    }
}

#[cfg(test)]
mod tests {
    use crate::signal::Layout;

    #[test]
    fn with_the_input_closed_a_duck_lifts_once_the_howl_has_died_down() {
        let layout = Layout {
            rate: 8000,
            channels: 1,
        };
        let (mut marker, mut judge) = super::super::guard(layout, layout.rate);
        (judge.duck, judge.is_deaf) = ((40.0, 20.0), true);
        let mut gain_after_3_s = |limiter_gain| {
            let mut block = [0.0; 160];
            for _ in 0..150 {
                block.fill(0.5);
                marker.pass(&mut block, layout);
                judge.watch(limiter_gain);
            }
            block[159] / 0.5
        };
        assert!((gain_after_3_s(0.5) - 0.01).abs() < 1e-3);
        assert_eq!(gain_after_3_s(1.0), 1.0);
    }
}
