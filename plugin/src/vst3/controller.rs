//! The knobs as VST3's parameters, and all else that is said on the host's main thread.

use std::ffi::CStr;

use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::events::{CONTROLLERS, EXPRESSIONS, controller, controller_id, controller_rest};
use super::view::View;
use super::{Link, Plugin, answer, give, wide};
use crate::guard::caught;
use crate::instance::{Knob, Move};
use crate::lock;

impl Link {
    /// Passes on the instance's news. It is for the main thread.
    pub(super) fn tell_host(&self) {
        self.instance.follow_joysticks();
        let Some(handler) = lock(&self.handler).clone() else {
            return;
        };
        let (shared, mut restart) = (&self.instance.shared, 0);
        if shared.news().knobs.take() {
            restart |= RestartFlags_::kParamTitlesChanged | RestartFlags_::kParamValuesChanged;
        }
        if shared.news().latency.take() {
            restart |= RestartFlags_::kLatencyChanged;
        }
        // SAFETY: the handler is the host's, and we hold a reference to it.
        unsafe {
            shared.knobs.report(|knob, step| {
                match step {
                    Move::Begin => handler.beginEdit(knob.id()),
                    Move::To(share) => handler.performEdit(knob.id(), share),
                    Move::End => handler.endEdit(knob.id()),
                };
            });
            if restart != 0 {
                handler.restartComponent(restart);
            }
            if shared.news().edited.take()
                && let Some(handler) = handler.cast::<IComponentHandler2>()
            {
                handler.setDirty(1);
            }
        }
    }
}

impl Plugin {
    /// The knobs come first, and then each channel's MIDI controllers.
    fn parameter(&self, index: usize) -> Option<ParameterInfo> {
        let info = |id, name: &str, rest, steps, flags| ParameterInfo {
            id,
            title: wide(name),
            shortTitle: wide(name),
            units: wide(""),
            stepCount: steps,
            defaultNormalizedValue: rest,
            unitId: kRootUnitId,
            flags,
        };
        if let Some(knob) = Knob::all().nth(index) {
            let flag = |flag, is_set| if is_set { flag } else { 0 };
            let flags = flag(ParameterFlags_::kCanAutomate, knob.can_be_automated())
                | flag(ParameterFlags_::kIsBypass, knob == Knob::Bypass);
            let (name, home) = (self.knobs().name(knob), self.knobs().home(knob));
            return Some(info(knob.id(), &name, home, knob.is_switch().into(), flags));
        }
        let index = u32::try_from(index - Knob::COUNT).ok()?;
        let (channel, number) = (index / CONTROLLERS, index % CONTROLLERS);
        let (name, rest) = (
            format!("MIDI CC {channel}|{number}"),
            controller_rest(number as u8),
        );
        Some(info(
            controller_id(channel, number)?,
            &name,
            rest,
            0,
            ParameterFlags_::kIsHidden,
        ))
    }
}

impl IEditControllerTrait for Plugin {
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> int32 {
        Knob::COUNT as int32 + 16 * CONTROLLERS as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host's pointer.
        unsafe {
            give(
                info,
                caught(|| self.parameter(index.try_into().ok()?)).flatten(),
            )
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        share: ParamValue,
        text: *mut String128,
    ) -> tresult {
        let own = caught(|| match Knob::with_id(id) {
            Some(knob) => self.knobs().text(knob, share),
            None => format!("{:.0}", 127.0 * share),
        });
        // SAFETY: the host's pointer.
        unsafe { give(text, own.as_deref().map(wide)) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        share: *mut ParamValue,
    ) -> tresult {
        // SAFETY: the host's text, which ends in a zero.
        let units =
            (0..if text.is_null() { 0 } else { 128 }).map(|index| unsafe { *text.add(index) });
        let text = String::from_utf16_lossy(&Vec::from_iter(units.take_while(|&unit| unit != 0)));
        let own = caught(|| self.knobs().share_in(Knob::with_id(id)?, &text));
        // SAFETY: the host's pointer.
        unsafe { give(share, own.flatten()) }
    }

    unsafe fn normalizedParamToPlain(&self, _: ParamID, share: ParamValue) -> ParamValue {
        share
    }

    unsafe fn plainParamToNormalized(&self, _: ParamID, value: ParamValue) -> ParamValue {
        value
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        match Knob::with_id(id) {
            Some(knob) => self.shown.get(knob).unwrap_or(self.knobs().share(knob)),
            None => controller(id).map_or(0.0, |[_, number]| controller_rest(number)),
        }
    }

    unsafe fn setParamNormalized(&self, id: ParamID, share: ParamValue) -> tresult {
        answer(|| {
            match Knob::with_id(id) {
                Some(knob) if knob.can_be_automated() => self.shown.set(knob, share),
                Some(switch) => {
                    self.knobs().set(switch, share);
                    self.instance().follow_joysticks();
                }
                None => {}
            }
            Ok(())
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's pointer.
        *lock(&self.link.handler) = unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr());
        kResultOk
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the host's text, which ends in a zero.
        let is_editor = !name.is_null() && unsafe { CStr::from_ptr(name) } == c"editor";
        let view = is_editor.then(|| View::create(self.link.clone())).flatten();
        view.map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }
}

impl IMidiMappingTrait for Plugin {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        match controller_id(channel as u32, number as u32).filter(|_| bus == 0) {
            // SAFETY: the host's pointer.
            own @ Some(_) => unsafe { give(id, own) },
            None => kResultFalse,
        }
    }
}

impl INoteExpressionControllerTrait for Plugin {
    unsafe fn getNoteExpressionCount(&self, bus: int32, _: int16) -> int32 {
        if bus == 0 {
            EXPRESSIONS.len() as int32
        } else {
            0
        }
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        _: int32,
        _: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let own =
            EXPRESSIONS
                .get(index as usize)
                .map(|&(id, _, name, rest)| NoteExpressionTypeInfo {
                    typeId: id,
                    title: wide(name),
                    shortTitle: wide(name),
                    units: wide(""),
                    unitId: kNoParentUnitId,
                    valueDesc: NoteExpressionValueDescription {
                        defaultValue: rest,
                        minimum: 0.0,
                        maximum: 1.0,
                        stepCount: 0,
                    },
                    associatedParameterId: kNoParamId,
                    flags: match rest {
                        0.5 => {
                            NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar as int32
                        }
                        _ => 0,
                    },
                });
        // SAFETY: the host's pointer.
        unsafe { give(info, own) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: int32,
        _: int16,
        _: NoteExpressionTypeID,
        _: NoteExpressionValue,
        _: *mut String128,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: int32,
        _: int16,
        _: NoteExpressionTypeID,
        _: *const TChar,
        _: *mut NoteExpressionValue,
    ) -> tresult {
        kResultFalse
    }
}
