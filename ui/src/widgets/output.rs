//! The menus that choose a sound output.

use std::collections::BTreeSet;

use cymatic_audio::{HostInfo, StreamOptions};
use egui::Ui;

/// Returns whether another output was chosen.
pub(crate) fn output_menu(ui: &mut Ui, options: &mut StreamOptions, hosts: &[HostInfo]) -> bool {
    let mut output = (options.host.clone(), options.device.clone());
    let mut outputs = vec![("The first that works".to_owned(), (None, None))];
    for host in hosts {
        let usable = host
            .devices
            .iter()
            .filter(|it| it.problem.is_none() && !it.input);
        outputs.extend(usable.map(|device| {
            let choice = (Some(host.name.clone()), Some(device.id.clone()));
            (format!("{} ({})", device.name, host.name), choice)
        }));
    }
    if outputs.iter().all(|(_, known)| *known != output) {
        let name = output.1.clone().or(output.0.clone());
        outputs.push((name.unwrap_or_default(), output.clone()));
    }
    let is_changed = super::menu(ui, "Output", &mut output, &outputs);
    if is_changed {
        // An output that is chosen by name must open, or the old one stays.
        options.require_device = output != (None, None);
        (options.host, options.device) = output;
    }
    is_changed
}

pub(crate) fn buffer_menu(ui: &mut Ui, options: &mut StreamOptions) {
    let sizes = BTreeSet::from_iter((5..13).map(|power| 1 << power).chain(options.buffer));
    let sizes = sizes
        .into_iter()
        .map(|size| (format!("{size} frames"), Some(size)));
    let sizes = Vec::from_iter([("Default".into(), None)].into_iter().chain(sizes));
    super::menu(ui, "Buffer", &mut options.buffer, &sizes);
}
