//! Makes a smooth path of a controller's steps, which may be coarse and few.
//!
//! The position passes through some slack and then four equal lags, once a tick. A quadratic spline
//! joins the ticks, so that the speed has no steps either. A slow hand's steps are further apart, so
//! the lags lengthen for it.

use crate::tick::TICK;

/// A reversal this small is ignored: a sensor of 8 bits that flickers between two readings.
const SLACK: f64 = 1.1 / 255.0;
/// Full travels a second. A jump of the position is a stroke at this speed.
const FASTEST: f64 = 12.0;
/// How many times longer the lag is for the slowest hand.
const SLOWEST: f64 = 3.0;
/// The distance behind the hand at which half of that is gone, and the seconds in which it goes.
const TRAILING: f64 = 0.02;
const HASTENING: f64 = 0.01;
/// It turns back only once its second lag is this near to where the hand did.
const TURNING: f64 = 0.02;
/// It has arrived when it is this near.
const ARRIVED: f64 = 1e-7;

#[derive(Clone, Default)]
pub(super) struct Path {
    is_placed: bool,
    /// The position, after the slack.
    aim: f64,
    lags: [f64; 4],
    /// How far behind the hand it has lately been.
    trailing: f64,
    /// What came out of them at the last three ticks, the oldest first.
    knots: [f64; 3],
    ticks_a_second: f64,
}

impl Path {
    /// It starts afresh, at rest there.
    pub(super) fn place(&mut self, position: f64) {
        (self.aim, self.lags, self.knots) = (position, [position; _], [position; _]);
        (self.is_placed, self.trailing) = (true, 0.0);
    }

    pub(super) fn is_placed(&self) -> bool {
        self.is_placed
    }

    /// Moves on by a tick. `lag` is the seconds by which it follows a fast hand. If it `finishes`
    /// its strokes, it goes as far as the hand went, however soon that turned back.
    pub(super) fn advance(&mut self, position: f64, lag: f64, rate: f64, finishes: bool) {
        self.ticks_a_second = rate / TICK as f64;
        let aim = (self.aim).clamp(position - SLACK / 2.0, position + SLACK / 2.0);
        let left = self.aim - self.lags[1];
        if !(finishes && left.abs() > TURNING && (aim - self.aim) * left < 0.0) {
            self.aim = aim;
        }
        let behind = (self.aim - self.knots[2]).abs();
        self.trailing += (behind - self.trailing) / (1.0 + HASTENING * self.ticks_a_second);
        let lag = lag * (1.0 + (SLOWEST - 1.0) / (1.0 + (self.trailing / TRAILING).powi(2)));
        let pace = 1.0 / (1.0 + lag * self.ticks_a_second / self.lags.len() as f64);
        let (mut input, most) = (self.aim, FASTEST / self.ticks_a_second);
        for lag in &mut self.lags {
            *lag += ((input - *lag) * pace).clamp(-most, most);
            if (input - *lag).abs() < ARRIVED {
                *lag = input;
            }
            input = *lag;
        }
        self.knots = [self.knots[1], self.knots[2], input];
    }

    /// The position at this frame of the tick, and the full travels a second.
    #[inline(always)]
    pub(super) fn at(&self, frame: usize) -> (f64, f64) {
        let ([first, middle, last], t) = (self.knots, frame as f64 / TICK as f64);
        let (slope, bend) = (middle - first, last - 2.0 * middle + first);
        (
            (first + middle) / 2.0 + t * (slope + t * bend / 2.0),
            (slope + t * bend) * self.ticks_a_second,
        )
    }

    /// The position at the start of the tick, and at its end.
    pub(super) fn ends(&self) -> [f64; 2] {
        [0, TICK].map(|frame| self.at(frame).0)
    }

    pub(super) fn is_under_way(&self) -> bool {
        (self.aim - self.knots[2]).abs() > SLACK
    }

    pub(super) fn is_still(&self) -> bool {
        self.knots == [self.knots[0]; 3]
    }
}
