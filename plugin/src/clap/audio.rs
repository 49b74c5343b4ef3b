//! CLAP's blocks and events.

use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::tail::{HostTail, PluginTailImpl, TailLength};
use clack_plugin::events::event_types::{NoteExpressionType, TransportEvent, TransportFlags};
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;

use super::{Main, Shared, params};
use crate::audio::{Address, Bus, Expression, Message, Processor};
use crate::instance::{Instance, Knob};

pub(super) struct AudioThread<'a> {
    host: HostAudioProcessorHandle<'a>,
    host_tail: Option<HostTail>,
    instance: &'a Instance,
    processor: Processor,
    rate: f64,
    /// As the host was last told.
    tail: u32,
}

impl AudioThread<'_> {
    /// The joysticks are opened on the main thread.
    fn watch_switches(&self, events: &InputEvents) {
        let mut turns = events.iter().filter_map(params::turn);
        if turns.any(|(knob, _)| knob == Knob::Joysticks) {
            self.host.request_callback();
        }
    }
}

impl<'a> PluginAudioProcessor<'a, Shared, Main<'a>> for AudioThread<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        main: &Main<'a>,
        shared: &'a Shared,
        configuration: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let (instance, rate) = (&**shared.0, configuration.sample_rate);
        let processor = instance.activate(rate).map_err(|it| main.complain(it))?;
        main.announce_latency();
        Ok(Self {
            host_tail: host.get_extension(),
            host,
            instance,
            processor,
            rate,
            tail: instance.shared.tail(rate),
        })
    }

    fn process(
        &mut self,
        process: Process,
        mut audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let (frames, shared) = (audio.frames_count() as usize, &self.instance.shared);
        let (inputs, outputs) = audio.raw_buffers();
        let buses = [inputs, outputs].map(|ports| match ports.first() {
            // SAFETY: the host lends these channels for the length of this call.
            Some(port) => unsafe {
                Bus::from_raw(port.data32, port.channel_count as usize, frames)
            },
            None => Bus::default(),
        });
        params::report(&shared.knobs, events.output);
        let opening = process.transport.and_then(tempo).map(|tempo| (0, tempo));
        let timed = |event| Some((UnknownEvent::header(event).time() as usize, message(event)?));
        let messages = opening
            .into_iter()
            .chain(events.input.iter().filter_map(timed));
        self.processor.process(buses, frames, messages);
        self.watch_switches(events.input);
        let tail = shared.tail(self.rate);
        if std::mem::replace(&mut self.tail, tail) != tail
            && let Some(host_tail) = self.host_tail
        {
            host_tail.changed(&mut self.host);
        }
        // The editor and the joysticks may play at any time, and an idle engine sleeps by itself.
        Ok(ProcessStatus::Continue)
    }

    fn deactivate(self, _: &Main<'a>) {
        self.instance.work().deactivate();
    }

    fn reset(&mut self) {
        self.processor.reset(self.instance);
    }
}

impl PluginAudioProcessorParams for AudioThread<'_> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        params::flush(&self.instance.shared.knobs, input, output);
        self.watch_switches(input);
    }
}

impl PluginTailImpl for AudioThread<'_> {
    fn get(&self) -> TailLength {
        TailLength::from_raw(self.instance.shared.tail(self.rate))
    }
}

fn tempo(transport: &TransportEvent) -> Option<Message<'static>> {
    (transport.flags.contains(TransportFlags::HAS_TEMPO)).then_some(Message::Tempo(transport.tempo))
}

fn message(event: &UnknownEvent) -> Option<Message<'_>> {
    let address = |it: Pckn| Address::new(it.raw_channel(), it.raw_key(), it.raw_note_id());
    Some(match event.as_core_event()? {
        CoreEventSpace::NoteOn(event) => Message::NoteOn {
            note: address(event.pckn()),
            velocity: event.velocity() as f32,
            detune: 0.0,
        },
        CoreEventSpace::NoteOff(event) => Message::NoteOff(address(event.pckn())),
        CoreEventSpace::NoteChoke(event) => Message::Choke(address(event.pckn())),
        CoreEventSpace::NoteExpression(event) => {
            // Clack has a name for this one, but does not read it.
            let swell = NoteExpressionType::Expression;
            let is_swell = event.as_raw().expression_id == swell.into_raw();
            let kind = match event.expression_type().or(is_swell.then_some(swell))? {
                NoteExpressionType::Volume => Expression::Volume,
                NoteExpressionType::Pan => Expression::Pan,
                NoteExpressionType::Tuning => Expression::Tuning,
                NoteExpressionType::Vibrato => Expression::Vibrato,
                NoteExpressionType::Expression => Expression::Swell,
                NoteExpressionType::Brightness => Expression::Brightness,
                NoteExpressionType::Pressure => Expression::Pressure,
                _ => return None,
            };
            Message::Expression(address(event.pckn()), kind, event.value() as f32)
        }
        CoreEventSpace::Transport(transport) => tempo(transport)?,
        CoreEventSpace::Midi(event) => Message::Midi(event.data()),
        // SAFETY: the host keeps the bytes for as long as their event.
        CoreEventSpace::MidiSysEx(event) => Message::SystemExclusive(unsafe { event.data() }),
        _ => params::turn(event).map(|(knob, share)| Message::Knob(knob, share))?,
    })
}
