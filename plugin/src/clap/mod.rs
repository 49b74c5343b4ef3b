//! The plug-ins in CLAP's words. Clack stops any panic at each call from the host.

mod audio;
mod gui;
mod params;
mod ports;

use std::cell::Cell;
use std::ffi::{CStr, CString};
use std::io::{Read, Write};
use std::sync::Arc;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::{HostLatency, PluginLatency, PluginLatencyImpl};
use clack_extensions::log::{HostLog, LogSeverity};
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::{HostParams, ParamRescanFlags, PluginParams};
use clack_extensions::render::{PluginRender, PluginRenderImpl, RenderMode};
use clack_extensions::state::{HostState, PluginState, PluginStateImpl};
use clack_extensions::tail::PluginTail;
use clack_plugin::entry::prelude::*;
use clack_plugin::plugin::features;
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};

use crate::Failure;
use crate::editor::Editor;
use crate::guard::Contained;
use crate::instance::Instance;
use crate::kind::{KINDS, Kind, VENDOR, VERSION};

clack_export_entry!(Bundle);

struct Bundle(PluginFactoryWrapper<Factory>);

impl Entry for Bundle {
    fn new(_: Option<&CStr>) -> Result<Self, EntryLoadError> {
        Ok(Self(PluginFactoryWrapper::new(Factory(
            KINDS.each_ref().map(describe),
        ))))
    }

    fn declare_factories<'a>(&'a self, builder: &mut EntryFactories<'a>) {
        builder.register_factory(&self.0);
    }
}

fn describe(kind: &Kind) -> PluginDescriptor {
    let features = match kind.is_effect {
        true => [features::AUDIO_EFFECT, features::REVERB, features::STEREO],
        false => [
            features::INSTRUMENT,
            features::SYNTHESIZER,
            features::STEREO,
        ],
    };
    PluginDescriptor::new(kind.clap_id, kind.name)
        .with_vendor(VENDOR)
        .with_version(VERSION)
        .with_description(kind.about)
        .with_features(features)
}

struct Factory([PluginDescriptor; KINDS.len()]);

impl PluginFactoryImpl for Factory {
    fn plugin_count(&self) -> u32 {
        self.0.len() as u32
    }

    fn plugin_descriptor(&self, index: u32) -> Option<&PluginDescriptor> {
        self.0.get(index as usize)
    }

    fn create_plugin<'a>(&'a self, host: HostInfo<'a>, id: &CStr) -> Option<PluginInstance<'a>> {
        let (descriptor, kind) = self
            .0
            .iter()
            .zip(&KINDS)
            .find(|(it, _)| it.id() == Some(id))?;
        Some(PluginInstance::new::<Cymatic>(
            host,
            descriptor,
            |_| {
                Ok(Shared(Contained::new(
                    Instance::new(kind).map_err(PluginError::Error)?,
                )))
            },
            |host, shared| {
                let instance = &*shared.0;
                let editor = Contained::new(Editor::new(instance.clone()));
                Ok(Main {
                    host,
                    instance,
                    editor,
                    latency: 0.into(),
                })
            },
        ))
    }
}

struct Cymatic;

impl Plugin for Cymatic {
    type AudioProcessor<'a> = audio::AudioThread<'a>;
    type Shared<'a> = Shared;
    type MainThread<'a> = Main<'a>;

    fn declare_extensions(builder: &mut PluginExtensions<Self>, _: Option<&Shared>) {
        builder
            .register::<PluginAudioPorts>()
            .register::<PluginNotePorts>()
            .register::<PluginParams>()
            .register::<PluginState>()
            .register::<PluginLatency>()
            .register::<PluginTail>()
            .register::<PluginRender>()
            .register::<PluginGui>();
    }
}

struct Shared(Contained<Arc<Instance>>);

impl PluginShared<'_> for Shared {}

struct Main<'a> {
    host: HostMainThreadHandle<'a>,
    instance: &'a Arc<Instance>,
    editor: Contained<Editor>,
    /// As the host was last told.
    latency: Cell<u32>,
}

impl Main<'_> {
    /// Puts a failure where the user can find it: in the host's log, or else on standard error.
    fn complain(&self, failure: Failure) -> PluginError {
        match (
            self.host.get_extension::<HostLog>(),
            CString::new(failure.to_string()),
        ) {
            (Some(log), Ok(text)) => log.log(&self.host, LogSeverity::Error, &text),
            _ => crate::complain(&failure),
        }
        PluginError::Message("Cymatic could not do as the host asked")
    }

    /// It is called during activation, which is the only time that the latency may change.
    fn announce_latency(&self) {
        let frames = self.instance.shared.latency();
        if self.latency.replace(frames) != frames
            && let Some(latency) = self.host.get_extension::<HostLatency>()
        {
            latency.changed(&self.host);
        }
    }
}

impl<'a> PluginMainThread<'a, Shared> for Main<'a> {
    fn on_main_thread(&self) {
        self.instance.follow_joysticks();
        let (shared, host) = (&self.instance.shared, &self.host);
        if let Some(params) = host.get_extension::<HostParams>() {
            if shared.news().knobs.take() {
                let all =
                    ParamRescanFlags::VALUES | ParamRescanFlags::TEXT | ParamRescanFlags::INFO;
                params.rescan(host, all);
            }
            if shared.knobs.has_moves() {
                params.request_flush(host);
            }
        }
        if shared.news().latency.take() {
            host.request_restart();
        }
        if shared.news().edited.take()
            && let Some(state) = host.get_extension::<HostState>()
        {
            state.mark_dirty(host);
        }
    }
}

impl PluginStateImpl for Main<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let bytes = self.instance.work().save();
        Ok(output.write_all(&bytes)?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        let loaded = self.instance.load(bytes);
        self.on_main_thread();
        loaded.map_err(|failure| self.complain(failure))
    }
}

impl PluginLatencyImpl for Main<'_> {
    fn get(&self) -> u32 {
        self.instance.shared.latency()
    }
}

impl PluginRenderImpl for Main<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.instance.set_offline(mode == RenderMode::Offline);
        Ok(())
    }
}
