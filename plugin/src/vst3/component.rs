//! Buses, activation and state.

use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::processor::Active;
use super::{Plugin, answer, give, wide, yes_if};
use crate::lock;

/// Bytes that are read or written at a time.
const CHUNK: usize = 1 << 16;

impl Plugin {
    /// The name and the channels of a bus, if there is such a one.
    pub(super) fn bus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
    ) -> Option<(&str, int32)> {
        let is_audio = media == MediaTypes_::kAudio as MediaType;
        let is_input = direction == BusDirections_::kInput as BusDirection;
        let [inputs, outputs] = self.channels.each_ref().map(|it| it.load(Relaxed));
        match (index, is_audio, is_input) {
            (0, true, true) if self.instance().shared.kind.is_effect => Some(("Input", inputs)),
            (0, true, false) => Some(("Output", outputs)),
            (0, false, true) => Some(("Notes", 16)),
            _ => None,
        }
    }
}

impl IPluginBaseTrait for Plugin {
    unsafe fn initialize(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        lock(&self.link.handler).take();
        kResultOk
    }
}

impl IComponentTrait for Plugin {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNotImplemented
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        self.bus(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        let own = self
            .bus(media, direction, index)
            .map(|(name, channels)| BusInfo {
                mediaType: media,
                direction,
                channelCount: channels,
                name: wide(name),
                busType: BusTypes_::kMain as BusType,
                flags: BusInfo_::BusFlags_::kDefaultActive as uint32,
            });
        // SAFETY: the host's pointer.
        unsafe { give(info, own) }
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        _: TBool,
    ) -> tresult {
        yes_if(self.bus(media, direction, index).is_some())
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        answer(|| {
            lock(&self.active).take();
            self.instance().work().deactivate();
            if is_active != 0 {
                self.shown.settle(self.knobs());
                let processor = self.instance().activate(self.rate())?;
                *lock(&self.active) = Some(Active::new(processor));
            }
            Ok(())
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            // SAFETY: the host's pointer.
            let stream = unsafe { ComRef::from_raw(stream) }.ok_or("the host gave no state")?;
            let (mut bytes, mut chunk) = (Vec::new(), vec![0u8; CHUNK]);
            loop {
                let mut count = 0;
                // SAFETY: the chunk has that much room. Some hosts call the end of a stream a failure.
                unsafe { stream.read(chunk.as_mut_ptr().cast(), CHUNK as int32, &mut count) };
                match chunk.get(..count as usize) {
                    Some([]) | None => break,
                    Some(read) => bytes.extend_from_slice(read),
                }
            }
            self.shown.forget();
            let loaded = self.instance().load(bytes);
            self.link.tell_host();
            loaded
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            // SAFETY: the host's pointer.
            let stream = unsafe { ComRef::from_raw(stream) }.ok_or("the host gave no stream")?;
            self.shown.settle(self.knobs());
            let bytes = self.instance().work().save();
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let (length, mut count) = (rest.len().min(CHUNK) as int32, 0);
                // SAFETY: that many bytes are there, and the host only reads them.
                unsafe { stream.write(rest.as_ptr().cast_mut().cast(), length, &mut count) };
                let left = rest.get(count as usize..).filter(|_| count > 0);
                rest = left.ok_or("the host did not take the whole state")?;
            }
            Ok(())
        })
    }
}
