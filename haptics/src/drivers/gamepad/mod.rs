//! Gamepads through gilrs, which knows the layout of each model.

mod layout;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::time::Duration;

use gilrs::{Event, Gamepad, Gilrs, GilrsBuilder};

#[cfg(target_os = "linux")]
pub(super) use self::layout::BUTTONS;
pub(super) use self::layout::Codes;
use self::layout::Pad;
use super::Opened;
use crate::Hardware;
use crate::router::Inlet;

type Job = Box<dyn FnOnce(&mut Pads) + Send>;

/// Asks things of the one thread that owns gilrs, which starts on first use.
#[derive(Clone, Default)]
pub(super) struct Gamepads(Rc<OnceCell<Sender<Job>>>);

impl Gamepads {
    fn jobs(&self) -> &Sender<Job> {
        self.0.get_or_init(|| {
            #[cfg(windows)]
            stay_loaded();
            let (jobs, queue) = mpsc::channel::<Job>();
            std::thread::spawn(move || {
                let Some(mut pads) = Pads::new() else { return };
                loop {
                    match queue.try_recv() {
                        Ok(job) => job(&mut pads),
                        Err(TryRecvError::Empty) => pads.listen(),
                        Err(TryRecvError::Disconnected) => return,
                    }
                }
            });
            jobs
        })
    }

    fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Pads) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        let job = move |pads: &mut Pads| drop(reply.send(question(pads)));
        self.jobs().send(Box::new(job)).ok()?;
        answer.recv().ok()
    }

    /// Whether gilrs can read this device file. It misses one of two gamepads that are plugged in
    /// together, so it is started afresh before the answer is no.
    #[cfg(target_os = "linux")]
    pub(super) fn has(&self, path: &str) -> bool {
        let path = path.to_owned();
        let has = move |pads: &mut Pads| {
            let lists = |gilrs: &Gilrs| gilrs.gamepads().any(|(_, pad)| key(&pad) == path);
            if !lists(&pads.gilrs)
                && let Some(fresh) = Pads::new()
            {
                pads.gilrs = fresh.gilrs;
            }
            lists(&pads.gilrs)
        };
        self.ask(has) == Some(true)
    }

    pub(super) fn open(&self, wanted: &str, hardware: Hardware, codes: Codes) -> Opened {
        let (gamepads, wanted) = (self.clone(), wanted.to_owned());
        let start = move |inlet: Inlet| -> Box<dyn super::Reader> {
            gamepads.ask(move |pads| {
                let mut all = pads.gilrs.gamepads().map(|(_, pad)| pad);
                let pad = Pad::new(inlet, all.find(|pad| key(pad) == wanted), codes);
                pads.played.insert(wanted, pad);
            });
            Box::new(())
        };
        Opened {
            hardware,
            problem: None,
            motor: None,
            start: Box::new(start),
        }
    }
}

/// gilrs's threads never end. In a plug-in, they would crash the host once it unloaded their code.
#[cfg(windows)]
fn stay_loaded() {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with the first flag the address is only looked up, and it is within this module.
    unsafe { GetModuleHandleExW(flags, stay_loaded as *const u16, &mut std::ptr::null_mut()) };
}

#[cfg(target_os = "linux")]
fn key(pad: &Gamepad) -> String {
    gilrs::LinuxGamepadExt::devpath(pad)
        .to_string_lossy()
        .into()
}

#[cfg(not(target_os = "linux"))]
fn key(pad: &Gamepad) -> String {
    format!("gamepad {}", pad.id())
}

struct Pads {
    gilrs: Gilrs,
    played: HashMap<String, Pad>,
}

impl Pads {
    fn new() -> Option<Self> {
        // The default filters flatten mid-travel. On Linux, evdev rumbles faster than gilrs does.
        let gilrs = GilrsBuilder::new()
            .with_default_filters(false)
            .with_force_feedback(!cfg!(target_os = "linux"));
        Some(Self {
            gilrs: gilrs.build().ok()?,
            played: HashMap::new(),
        })
    }

    fn listen(&mut self) {
        let wait = Some(Duration::from_millis(20));
        let Some(Event { id, event, .. }) = self.gilrs.next_event_blocking(wait) else {
            return;
        };
        if let Some(pad) = self.played.get(&key(&self.gilrs.gamepad(id))) {
            pad.hear(event);
        }
    }
}

/// Where there is no evdev, gilrs also finds the gamepads and rumbles them.
#[cfg(not(target_os = "linux"))]
mod listing {
    use std::io;

    use gilrs::ff::{BaseEffect, BaseEffectType, Effect, EffectBuilder};

    use super::*;
    use crate::drivers::Found;
    use crate::force::{Force, Motor};
    use crate::{Feel, Kind};

    impl Gamepads {
        /// The gamepads whose vendor and product numbers are `wanted`.
        pub(in crate::drivers) fn found(&self, wanted: impl Fn(&str) -> bool) -> Vec<Found> {
            let describe = |(id, pad): (_, Gamepad)| {
                let (vendor, product) = (pad.vendor_id(), pad.product_id());
                let hardware = Hardware {
                    port: key(&pad),
                    feel: pad.is_ff_supported().then_some(Feel::Rumble),
                    ..Hardware::new(pad.name(), Kind::Gamepad, "gilrs")
                        .with_id(vendor.unwrap_or(0), product.unwrap_or(0))
                };
                (id, hardware)
            };
            let pads = self.ask(move |pads| Vec::from_iter(pads.gilrs.gamepads().map(describe)));
            let pads = pads.into_iter().flatten();
            pads.filter(|(_, hardware)| wanted(&hardware.id))
                .map(|(id, hardware)| {
                    let (gamepads, key) = (self.clone(), hardware.port.clone());
                    let open = Box::new(move || {
                        let jobs = gamepads.jobs().clone();
                        Ok(Opened {
                            motor: Some(Box::new(move || rumble(&jobs, id))),
                            ..gamepads.open(&hardware.port.clone(), hardware, Codes::default())
                        })
                    });
                    Found { key, open }
                })
                .collect()
        }
    }

    fn rumble(jobs: &Sender<Job>, id: gilrs::GamepadId) -> io::Result<Box<dyn Motor>> {
        let (reply, answer) = mpsc::channel();
        let make = move |pads: &mut Pads| {
            let magnitude = u16::MAX;
            let mut effect = EffectBuilder::new();
            for kind in [
                BaseEffectType::Strong { magnitude },
                BaseEffectType::Weak { magnitude },
            ] {
                effect.add_effect(BaseEffect {
                    kind,
                    ..BaseEffect::default()
                });
            }
            drop(reply.send(effect.gamepads(&[id]).gain(0.0).finish(&mut pads.gilrs)));
        };
        let _ = jobs.send(Box::new(make));
        let effect = answer.recv().map_err(io::Error::other)?;
        let effect = effect.map_err(io::Error::other)?;
        effect.play().map_err(io::Error::other)?;
        Ok(Box::new(effect))
    }

    impl Motor for Effect {
        fn send(&mut self, force: Force) -> io::Result<u32> {
            self.set_gain(force.vibration).map_err(io::Error::other)?;
            Ok(1)
        }
    }
}
