//! A block's notes and parameter changes, in one order of time.
//!
//! VST3 has no MIDI controllers. A host turns each into a hidden parameter that we name, and this
//! turns it back.

use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use crate::audio::{Address, Expression, Message};
use crate::instance::Knob;

/// A channel's controllers are 0 to 127, and then its pressure and its pitch wheel.
pub(super) const CONTROLLERS: u32 = 130;
const FIRST_CONTROLLER_ID: ParamID = 10_000;
const MOST_EVENTS: usize = 16_384;

/// Each note expression, with its name and its value at rest.
pub(super) const EXPRESSIONS: [(NoteExpressionTypeID, Expression, &str, f64); 6] = [
    (
        NoteExpressionTypeIDs_::kVolumeTypeID,
        Expression::Volume,
        "Volume",
        0.25,
    ),
    (
        NoteExpressionTypeIDs_::kPanTypeID,
        Expression::Pan,
        "Pan",
        0.5,
    ),
    (
        NoteExpressionTypeIDs_::kTuningTypeID,
        Expression::Tuning,
        "Tuning",
        0.5,
    ),
    (
        NoteExpressionTypeIDs_::kVibratoTypeID,
        Expression::Vibrato,
        "Vibrato",
        0.0,
    ),
    (
        NoteExpressionTypeIDs_::kExpressionTypeID,
        Expression::Swell,
        "Expression",
        1.0,
    ),
    (
        NoteExpressionTypeIDs_::kBrightnessTypeID,
        Expression::Brightness,
        "Brightness",
        0.5,
    ),
];

pub(super) fn controller_id(channel: u32, number: u32) -> Option<ParamID> {
    (channel < 16 && number < CONTROLLERS)
        .then(|| FIRST_CONTROLLER_ID + channel * CONTROLLERS + number)
}

/// The channel and the number of a hidden parameter.
pub(super) fn controller(id: ParamID) -> Option<[u8; 2]> {
    let index = id
        .checked_sub(FIRST_CONTROLLER_ID)
        .filter(|index| *index < 16 * CONTROLLERS)?;
    Some([index / CONTROLLERS, index % CONTROLLERS].map(|part| part as u8))
}

/// Where a controller stands until it is moved, since a host may send that value unasked.
pub(super) fn controller_rest(number: u8) -> f64 {
    match number {
        7 => 100.0 / 127.0,
        10 | 74 => 64.0 / 127.0,
        11 | 98..=101 => 1.0,
        129 => 8192.0 / 16383.0,
        _ => 0.0,
    }
}

/// Room for a block's messages, each with its frame, its rank within that frame, and its place as it came.
pub(super) struct Events(Vec<((usize, u8, usize), Message<'static>)>);

impl Events {
    pub(super) fn new() -> Self {
        Self(Vec::with_capacity(MOST_EVENTS))
    }

    /// # Safety
    /// `data` is the host's, and the messages are used up within its block.
    pub(super) unsafe fn of(
        &mut self,
        data: &ProcessData,
    ) -> impl Iterator<Item = (usize, Message<'static>)> {
        self.0.clear();
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(context) = data.processContext.as_ref()
                && context.state & ProcessContext_::StatesAndFlags_::kTempoValid as u32 != 0
            {
                self.push(0, 0, Message::Tempo(context.tempo));
            }
            if let Some(list) = ComRef::from_raw(data.inputEvents) {
                for index in 0..list.getEventCount() {
                    let mut event: Event = std::mem::zeroed();
                    if list.getEvent(index, &mut event) == kResultOk
                        && let Some(message) = message(&event)
                    {
                        self.push(event.sampleOffset, 2, message);
                    }
                }
            }
            if let Some(changes) = ComRef::from_raw(data.inputParameterChanges) {
                let queues =
                    (0..changes.getParameterCount()).map(|index| changes.getParameterData(index));
                queues
                    .filter_map(|queue| ComRef::from_raw(queue))
                    .for_each(|queue| self.take_points(queue));
            }
        }
        self.0.sort_unstable_by_key(|(order, _)| *order);
        self.0
            .drain(..)
            .map(|((frame, ..), message)| (frame, message))
    }

    /// # Safety
    /// The queue is the host's, for this block.
    unsafe fn take_points(&mut self, queue: ComRef<IParamValueQueue>) {
        // SAFETY: the caller's promise.
        let (id, count) = unsafe { (queue.getParameterId(), queue.getPointCount()) };
        // Short of room, each parameter still ends where it should.
        let is_roomy = self.0.len() + (count.max(0) as usize) < MOST_EVENTS * 3 / 4;
        for index in if is_roomy { 0 } else { count - 1 }..count {
            let (mut frame, mut value) = (0, 0.0);
            // SAFETY: as above.
            if unsafe { queue.getPoint(index, &mut frame, &mut value) } != kResultOk {
                continue;
            }
            if let Some(knob) = Knob::with_id(id) {
                self.push(frame, 0, Message::Knob(knob, value));
            } else if let Some([channel, number]) = controller(id) {
                // A registered parameter is chosen before it is given its value.
                self.push(
                    frame,
                    (!(98..=101).contains(&number)).into(),
                    midi(channel, number, value),
                );
            }
        }
    }

    fn push(&mut self, frame: i32, rank: u8, message: Message<'static>) {
        if self.0.len() < MOST_EVENTS {
            self.0
                .push(((frame.max(0) as usize, rank, self.0.len()), message));
        }
    }
}

fn midi(channel: u8, number: u8, value: f64) -> Message<'static> {
    let steps = |most: f64| (value.clamp(0.0, 1.0) * most).round() as u16;
    let (narrow, wide) = (steps(127.0) as u8, steps(16383.0));
    Message::Midi(match number {
        128 => [0xd0 | channel, narrow, 0],
        129 => [0xe0 | channel, (wide & 127) as u8, (wide >> 7) as u8],
        _ => [0xb0 | channel, number, narrow],
    })
}

/// # Safety
/// The event is the host's, and the message is used up within its block.
unsafe fn message(event: &Event) -> Option<Message<'static>> {
    let is = |kind| event.r#type == kind as u16;
    // SAFETY: the type says which member is there.
    Some(unsafe {
        if is(EventTypes_::kNoteOnEvent) {
            let it = event.__field0.noteOn;
            match Address::new(it.channel, it.pitch, it.noteId) {
                note if it.velocity <= 0.0 => Message::NoteOff(note),
                note => Message::NoteOn {
                    note,
                    velocity: it.velocity,
                    detune: f64::from(it.tuning) / 100.0,
                },
            }
        } else if is(EventTypes_::kNoteOffEvent) {
            let it = event.__field0.noteOff;
            Message::NoteOff(Address::new(it.channel, it.pitch, it.noteId))
        } else if is(EventTypes_::kPolyPressureEvent) {
            let it = event.__field0.polyPressure;
            Message::Expression(
                Address::new(it.channel, it.pitch, -1),
                Expression::Pressure,
                it.pressure,
            )
        } else if is(EventTypes_::kNoteExpressionValueEvent) {
            let it = event.__field0.noteExpressionValue;
            let (_, kind, ..) = EXPRESSIONS.into_iter().find(|known| known.0 == it.typeId)?;
            let value = match kind {
                Expression::Volume => 4.0 * it.value,
                Expression::Tuning => 240.0 * (it.value - 0.5),
                _ => it.value,
            };
            Message::Expression(Address::new(-1, -1, it.noteId), kind, value as f32)
        } else if is(EventTypes_::kDataEvent) && !event.__field0.data.bytes.is_null() {
            let it = event.__field0.data;
            Message::SystemExclusive(std::slice::from_raw_parts(it.bytes, it.size as usize))
        } else {
            return None;
        }
    })
}
