//! The crate's folders depend on each other one way.

use std::fs;
use std::path::Path;

/// Each may name only those before it.
const FOLDERS: &str = "tick filter sparse crew declaration event exciters description mesh tuning kernel \
    controls plan network voices engine";
const ENGINE: &str = "options hand prepared blocker resident level mixer idle report view version reviser \
    connection leaving deadline block load";

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flatten()
            .map(|entry| source(&entry.path()))
            .collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn no_folder_uses_a_later_one_and_the_engine_has_no_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (folder, order, prefixes) in [
        (root.clone(), FOLDERS, &["crate"][..]),
        (root.join("engine"), ENGINE, &["super", "engine"]),
    ] {
        let order = Vec::from_iter(order.split_whitespace());
        for (index, name) in order.iter().enumerate() {
            let text = source(&folder.join(name));
            for (later, prefix) in order[index + 1..]
                .iter()
                .flat_map(|it| prefixes.iter().map(move |prefix| (it, prefix)))
            {
                assert!(
                    !text.contains(&format!("{prefix}::{later}::")),
                    "{name} uses {later}"
                );
            }
        }
    }
}
