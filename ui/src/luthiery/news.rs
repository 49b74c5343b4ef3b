//! What happens outside the window, and whether it calls for a frame.

use cymatic_audio::Connected;
use cymatic_lattice::Id;
use cymatic_live::Notice;

use super::Luthiery;
use super::arrangement::Tab;
use super::panels::mappings::Learning;

/// Meters show nothing below these peaks.
const QUIET: f32 = 1e-4;
const QUIET_INPUT: f32 = 1e-3;

/// All that is drawn and that may change with no sound and no hand on the window.
#[derive(Default, PartialEq)]
pub(super) struct Glance {
    revision: u64,
    preset: Option<usize>,
    volume: Option<f32>,
    is_building: bool,
    is_searching: bool,
    connected: Option<Connected>,
    /// Whole seconds.
    recorded: Option<u64>,
    /// Of knobs, and of the controls that have a meter.
    values: Vec<Option<f64>>,
}

impl Luthiery {
    /// Gathers what has happened outside the window.
    pub(super) fn poll(&mut self) {
        let bench = &mut self.bench;
        for notice in bench.live.notices() {
            match notice {
                Notice::Refused(_)
                | Notice::LeftOut(_)
                | Notice::Stream(cymatic_audio::Notice::Howl(_)) => bench.notices.error(notice),
                // The top bar says this for as long as it holds.
                Notice::Stream(cymatic_audio::Notice::NoDevice(_)) => {}
                Notice::Stream(cymatic_audio::Notice::NoInput(_))
                    if self.devices.replace_lost_input(bench) => {}
                _ => bench.notices.tell(notice),
            }
        }
        for notice in bench.controllers.take_notices() {
            bench.notices.tell(notice);
        }
        if let Some(complaint) = bench.memory.take_complaint() {
            bench.notices.error(complaint);
        }
        // What is being typed belongs to the preset that is shown, wherever a pedal has gone since.
        if !self.is_typing {
            bench.follow_gig();
        }
        self.learning.poll(bench);
        if self.learning == Learning::Nothing {
            bench.notices.withdraw(Learning::CANCEL);
        }
        self.recorder.poll(bench);
        self.devices.poll();
        self.deck.iter_mut().for_each(|deck| deck.poll(bench));
    }

    /// Whether the next frame would differ from the last, whatever else happens.
    pub(super) fn is_moving(&self) -> bool {
        let (live, meters) = (&self.bench.live, self.bench.live.meter().read());
        let is_rolling = self.devices.file().is_some() && self.devices.has_input(&self.bench);
        (!live.status().silent || self.viewport.picture.is_moving())
            || (meters.peaks.iter().any(|&peak| peak > QUIET) || meters.input_peak > QUIET_INPUT)
            || self.bench.has_score
            || (self.designer.is_working() && !self.is_performing)
            || (is_rolling && self.bench.takes_input())
    }

    pub(super) fn glance(&self) -> Glance {
        let (bench, live) = (&self.bench, &self.bench.live);
        let knobs = bench.face().macros.iter();
        let knobs = knobs.map(|part| Id::of(&format!("{}.value", part.name)));
        let mut values = Vec::from_iter(knobs.map(|knob| live.value(knob)));
        match self.tab {
            _ if self.is_performing => {}
            Tab::Mappings => {
                let states = bench.controllers.mappings().into_iter();
                values.extend(states.flat_map(|it| [it.control, Some(it.is_held.into())]));
            }
            Tab::Devices => {
                for device in bench.controllers.devices() {
                    let controls = device.controls.iter().map(|control| Some(control.value));
                    values.extend(controls.chain([None, Some(device.is_left_unopened.into())]));
                }
            }
            _ => {}
        }
        Glance {
            revision: bench.revision,
            preset: bench.preset().map(|(index, _)| index),
            volume: live.device().map(|live| live.stream().volume()),
            is_building: live.is_building(),
            is_searching: self.devices.is_searching(),
            connected: live.device().and_then(|live| live.stream().connected()),
            recorded: self.recorder.seconds().map(|seconds| seconds as u64),
            values,
        }
    }
}
