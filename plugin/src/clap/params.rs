//! The knobs, as CLAP's parameters.

use std::ffi::CStr;
use std::fmt::Write;

use clack_extensions::params::{
    ParamDisplayWriter, ParamInfo, ParamInfoFlags, ParamInfoWriter, PluginMainThreadParams,
};
use clack_plugin::events::event_types::{
    ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent,
};
use clack_plugin::prelude::*;

use super::Main;
use crate::instance::{Knob, Knobs, Move};

impl PluginMainThreadParams for Main<'_> {
    fn count(&self) -> u32 {
        Knob::COUNT as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        let Some(knob) = Knob::all().nth(index as usize) else {
            return;
        };
        let (knobs, mut flags) = (&self.instance.shared.knobs, ParamInfoFlags::empty());
        flags.set(ParamInfoFlags::IS_AUTOMATABLE, knob.can_be_automated());
        flags.set(ParamInfoFlags::IS_STEPPED, knob.is_switch());
        flags.set(ParamInfoFlags::IS_BYPASS, knob == Knob::Bypass);
        info.set(&ParamInfo {
            id: knob.id().into(),
            flags,
            cookie: Default::default(),
            name: knobs.name(knob).as_bytes(),
            module: b"",
            min_value: 0.0,
            max_value: 1.0,
            default_value: knobs.home(knob),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        Some(self.instance.shared.knobs.share(Knob::with_id(id.get())?))
    }

    fn value_to_text(
        &self,
        id: ClapId,
        value: f64,
        writer: &mut ParamDisplayWriter,
    ) -> std::fmt::Result {
        let knob = Knob::with_id(id.get()).ok_or(std::fmt::Error)?;
        writer.write_str(&self.instance.shared.knobs.text(knob, value))
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        (self.instance.shared.knobs).share_in(Knob::with_id(id.get())?, text.to_str().ok()?)
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        flush(&self.instance.shared.knobs, input, output);
        self.instance.follow_joysticks();
    }
}

/// The knob that an event moves, and where to.
pub(super) fn turn(event: &UnknownEvent) -> Option<(Knob, f64)> {
    let event = event.as_event::<ParamValueEvent>()?;
    Some((Knob::with_id(event.param_id()?.get())?, event.value()))
}

/// Takes the host's moves while there is no block, and tells it of the user's.
pub(super) fn flush(knobs: &Knobs, input: &InputEvents, output: &mut OutputEvents) {
    report(knobs, output);
    (input.iter().filter_map(turn)).for_each(|(knob, share)| knobs.set(knob, share));
}

pub(super) fn report(knobs: &Knobs, output: &mut OutputEvents) {
    knobs.report(|knob, step| {
        let id = knob.id().into();
        // A host whose list is full has no other way to be told.
        let _ = match step {
            Move::Begin => output.try_push(ParamGestureBeginEvent::new(0, id)),
            Move::To(share) => {
                output.try_push(ParamValueEvent::new(0, id, Pckn::match_all(), share))
            }
            Move::End => output.try_push(ParamGestureEndEvent::new(0, id)),
        };
    });
}
