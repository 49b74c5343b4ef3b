//! VST3's blocks.

use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::events::Events;
use super::{Plugin, answer, give, yes_if};
use crate::audio::{Bus, Processor};
use crate::guard::caught;
use crate::instance::{Knobs, Move};

/// What there is between activation and its end.
pub(super) struct Active {
    processor: Processor,
    events: Events,
}

impl Active {
    pub(super) fn new(processor: Processor) -> Self {
        let events = Events::new();
        Self { processor, events }
    }
}

impl Plugin {
    pub(super) fn rate(&self) -> f64 {
        f64::from_bits(self.rate.load(Relaxed))
    }

    /// # Safety
    /// `data` is the host's, for this block.
    unsafe fn play(&self, data: &ProcessData) {
        let (instance, frames) = (self.instance(), data.numSamples.max(0) as usize);
        let ports = [
            (data.inputs, data.numInputs),
            (data.outputs, data.numOutputs),
        ];
        // SAFETY: the host lends these channels, of 32 bits as was agreed, for this block.
        let buses @ [input, output] = ports.map(|(ports, count)| unsafe {
            match ports.as_ref().filter(|_| count > 0) {
                Some(port) => Bus::from_raw(
                    port.__field0.channelBuffers32,
                    port.numChannels.max(0) as usize,
                    frames,
                ),
                None => Bus::default(),
            }
        });
        if data.numOutputs > 0 && !data.outputs.is_null() {
            // SAFETY: as above.
            unsafe { (*data.outputs).silenceFlags = 0 };
        }
        let mut active = self.active.try_lock();
        let Ok(Some(Active { processor, events })) = active.as_deref_mut() else {
            return output.pass(&input, frames);
        };
        self.shown.forget();
        if frames > 0 {
            instance.set_offline(is_offline(data.processMode));
        }
        // SAFETY: the caller's promise.
        processor.process(buses, frames, unsafe { events.of(data) });
        if !self.link.has_view.load(Relaxed) {
            // SAFETY: as above.
            unsafe { report(&instance.shared.knobs, data.outputParameterChanges) };
        }
    }
}

fn is_offline(mode: int32) -> bool {
    mode == ProcessModes_::kOffline as int32
}

/// Tells the host of a joystick's moves while there is no editor to do so.
///
/// # Safety
/// `changes` is null, or the host's for this block.
unsafe fn report(knobs: &Knobs, changes: *mut IParameterChanges) {
    // SAFETY: the caller's promise.
    knobs.report(|knob, step| unsafe {
        if let (Move::To(share), Some(changes)) = (step, ComRef::from_raw(changes))
            && let Some(queue) = ComRef::from_raw(changes.addParameterData(&knob.id(), &mut 0))
        {
            queue.addPoint(0, share, &mut 0);
        }
    });
}

impl IAudioProcessorTrait for Plugin {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: the host's pointers.
        let [inputs, outputs] =
            [(inputs, input_count), (outputs, output_count)].map(|(first, count)| unsafe {
                (count == 1 && !first.is_null()).then(|| (*first).count_ones() as int32)
            });
        let inputs = match self.instance().shared.kind.is_effect {
            true => inputs,
            false => (input_count == 0).then_some(2),
        };
        let (Some(inputs @ 1..=2), Some(outputs @ 1..=2)) = (inputs, outputs) else {
            return kResultFalse;
        };
        self.channels[0].store(inputs, Relaxed);
        self.channels[1].store(outputs, Relaxed);
        kResultTrue
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        place: *mut SpeakerArrangement,
    ) -> tresult {
        let bus = self.bus(MediaTypes_::kAudio as MediaType, direction, index);
        let own = bus.map(|(_, channels)| {
            if channels == 1 {
                SpeakerArr::kMono
            } else {
                SpeakerArr::kStereo
            }
        });
        // SAFETY: the host's pointer.
        unsafe { give(place, own) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        yes_if(size == SymbolicSampleSizes_::kSample32 as int32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.instance().shared.latency()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's pointer.
        let setup = unsafe { setup.as_ref() };
        let is_single =
            |it: &&ProcessSetup| it.symbolicSampleSize == SymbolicSampleSizes_::kSample32 as int32;
        let Some(setup) = setup.filter(is_single) else {
            return kResultFalse;
        };
        self.rate.store(setup.sampleRate.to_bits(), Relaxed);
        answer(|| {
            self.instance().set_offline(is_offline(setup.processMode));
            self.instance()
                .work()
                .set_rate(setup.sampleRate.round() as u32);
            Ok(())
        })
    }

    unsafe fn setProcessing(&self, is_processing: TBool) -> tresult {
        answer(|| {
            if is_processing != 0
                && let Ok(Some(active)) = self.active.try_lock().as_deref_mut()
            {
                active.processor.reset(self.instance());
            }
            Ok(())
        })
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host's pointer, for this block.
        yes_if(caught(|| unsafe { data.as_ref().map(|data| self.play(data)) }).is_some())
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.instance().shared.tail(self.rate())
    }
}

impl IProcessContextRequirementsTrait for Plugin {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        IProcessContextRequirements_::Flags_::kNeedTempo as uint32
    }
}
