//! The speed of a control that reports only when it moves, at any rate and in bursts.

use std::collections::VecDeque;

/// The least span of time that speed is measured over, in seconds.
const SPAN: f64 = 0.015;

/// Seconds with no report after which the control has stopped.
const STILL: f64 = 0.045;

#[derive(Default)]
pub(super) struct Speedometer {
    /// Times and positions, oldest first.
    trail: VecDeque<(f64, f64)>,
}

impl Speedometer {
    pub(super) fn record(&mut self, now: f64, position: f64) {
        if let Some(&(time, last)) = self.trail.back() {
            if position == last {
                return;
            }
            if now - time >= STILL {
                self.trail.clear();
                self.trail.push_back((now - SPAN, last));
            }
        }
        self.trail.push_back((now, position));
        while self
            .trail
            .get(1)
            .is_some_and(|(time, _)| now - time >= SPAN)
        {
            self.trail.pop_front();
        }
    }

    /// In full travels a second.
    pub(super) fn speed(&self, now: f64) -> f64 {
        match (self.trail.front(), self.trail.back()) {
            (Some(first), Some(last)) if now - last.0 < STILL => {
                (last.1 - first.1) / (last.0 - first.0).max(SPAN)
            }
            _ => 0.0,
        }
    }
}
