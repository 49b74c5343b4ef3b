//! The plug-ins in VST3's words. One object is both processor and controller.
//!
//! Each `unsafe fn` here is called by the host, whose pointers are null or valid for the call.
#![allow(non_snake_case, reason = "the interfaces' own names")]
#![allow(
    clippy::unnecessary_cast,
    reason = "the constants' types differ between systems"
)]

#[cfg(target_os = "linux")]
mod bell;
mod component;
mod controller;
mod events;
mod processor;
mod shown;
mod view;

use std::ffi::{c_char, c_void};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64};
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use crate::guard::{Contained, caught};
use crate::instance::{Instance, Knobs};
use crate::kind::{KINDS, Kind, VENDOR, VERSION};
use crate::{Failure, complain};

struct Plugin {
    link: Contained<Arc<Link>>,
    /// The audio thread only ever tries this lock, which is free unless the host breaks the rules.
    active: Contained<Mutex<Option<processor::Active>>>,
    shown: shown::Shown,
    /// The bits of the rate.
    rate: AtomicU64,
    /// Of the input and of the output.
    channels: [AtomicI32; 2],
}

/// What the plug-in shares with its view, which a host may release after it.
struct Link {
    instance: Arc<Instance>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// Whether there is an editor, and so a way to the host's main thread.
    has_view: AtomicBool,
    main_thread: std::thread::ThreadId,
}

impl Class for Plugin {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
    );
}

impl Plugin {
    fn new(kind: &'static Kind) -> Result<Self, Failure> {
        let link = Link {
            instance: Instance::new(kind)?,
            handler: None.into(),
            has_view: false.into(),
            main_thread: std::thread::current().id(),
        };
        Ok(Self {
            link: Contained::new(link.into()),
            active: Contained::new(None.into()),
            shown: Default::default(),
            rate: 48_000f64.to_bits().into(),
            channels: [2.into(), 2.into()],
        })
    }

    fn instance(&self) -> &Arc<Instance> {
        &self.link.instance
    }

    fn knobs(&self) -> &Knobs {
        &self.instance().shared.knobs
    }
}

/// The host's word for how some work went, even if it panicked.
fn answer(work: impl FnOnce() -> Result<(), Failure>) -> tresult {
    match caught(|| work().map_err(|failure| complain(&failure))) {
        Some(Ok(())) => kResultOk,
        Some(Err(())) => kResultFalse,
        None => kInternalError,
    }
}

/// Writes a value where the host has asked for it.
///
/// # Safety
/// `place` is null, or has room for one.
unsafe fn give<T>(place: *mut T, value: Option<T>) -> tresult {
    match value.filter(|_| !place.is_null()) {
        Some(value) => {
            // SAFETY: the caller's promise.
            unsafe { place.write(value) };
            kResultOk
        }
        None => kInvalidArgument,
    }
}

fn yes_if(is_so: bool) -> tresult {
    if is_so { kResultTrue } else { kResultFalse }
}

/// Text that ends in a zero, cut to fit.
fn terminated<T: Default, const N: usize>(units: impl Iterator<Item = T>) -> [T; N] {
    let mut units = units.take(N - 1);
    std::array::from_fn(|_| units.next().unwrap_or_default())
}

fn narrow<const N: usize>(text: &str) -> [c_char; N] {
    terminated(text.bytes().map(|byte| byte as c_char))
}

fn wide(text: &str) -> String128 {
    terminated(text.encode_utf16())
}

fn class_id(kind: &Kind) -> TUID {
    let [a, b, c, d] = kind.vst3_id;
    vst3::uid(a, b, c, d)
}

fn class_info(index: int32) -> Option<PClassInfo2> {
    let kind = KINDS.get(usize::try_from(index).ok()?)?;
    Some(PClassInfo2 {
        cid: class_id(kind),
        cardinality: PClassInfo_::ClassCardinality_::kManyInstances as int32,
        category: narrow("Audio Module Class"),
        name: narrow(kind.name),
        classFlags: 0,
        subCategories: narrow(if kind.is_effect {
            "Fx|Reverb"
        } else {
            "Instrument|Synth"
        }),
        vendor: narrow(VENDOR),
        version: narrow(VERSION),
        sdkVersion: narrow("VST 3.8.0"),
    })
}

struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory2,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let own = PFactoryInfo {
            vendor: narrow(VENDOR),
            url: narrow(""),
            email: narrow(""),
            flags: PFactoryInfo_::FactoryFlags_::kUnicode as int32,
        };
        // SAFETY: the host's pointer.
        unsafe { give(info, Some(own)) }
    }

    unsafe fn countClasses(&self) -> int32 {
        KINDS.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        let own = class_info(index).map(|it| PClassInfo {
            cid: it.cid,
            cardinality: it.cardinality,
            category: it.category,
            name: it.name,
        });
        // SAFETY: the host's pointer.
        unsafe { give(info, own) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host's pointer, to 16 bytes.
        let class = unsafe { class.cast::<TUID>().as_ref() };
        let kind = KINDS.iter().find(|kind| Some(&class_id(kind)) == class);
        let Some(kind) = kind.filter(|_| !interface.is_null() && !object.is_null()) else {
            return kInvalidArgument;
        };
        let mut result = kNoInterface;
        answer(|| {
            let plugin = ComWrapper::new(Plugin::new(kind)?).to_com_ptr::<FUnknown>();
            let plugin = plugin.ok_or("every class has FUnknown")?;
            let raw = plugin.as_ptr();
            // SAFETY: our own live object, and the host's pointers.
            result = unsafe { ((*(*raw).vtbl).queryInterface)(raw, interface.cast(), object) };
            Ok(())
        });
        result
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host's pointer.
        unsafe { give(info, class_info(index)) }
    }
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory).to_com_ptr::<IPluginFactory>();
    factory.map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

/// Exports the functions by which a system's hosts load and unload a module. Ours has nothing to do then.
macro_rules! module {
    ($system:meta, $entry:ident($($handle:ty)?), $exit:ident) => {
        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $entry($(_: $handle)?) -> bool {
            true
        }

        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

module!(windows, InitDll(), ExitDll);
module!(target_os = "macos", bundleEntry(*mut c_void), bundleExit);
module!(target_os = "linux", ModuleEntry(*mut c_void), ModuleExit);
