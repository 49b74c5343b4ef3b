//! Names whatever a glTF file holds that a scene cannot.

use std::collections::BTreeMap;

use serde_json::Value;

use super::physics;

/// Names that one warning lists.
const LISTED: usize = 8;

/// For each thing that was done, the names of what it was done to.
#[derive(Default)]
pub(super) struct Dropped(BTreeMap<&'static str, Vec<String>>);

impl Dropped {
    pub(super) fn note(&mut self, what: &'static str, item: &Value) {
        let name = item["name"].as_str().filter(|name| !name.is_empty());
        let name = name.map_or("one with no name".into(), |name| {
            format!(
                "`{}`",
                String::from_iter(name.chars().filter(|it| !it.is_control()).take(100))
            )
        });
        self.0.entry(what).or_default().push(name);
    }

    pub(super) fn note_file(&mut self, root: &Value) {
        let list = |key: &str| root[key].as_array().into_iter().flatten();
        list("animations").for_each(|it| self.note("Animations are left out", it));
        let opened = root["scene"].as_u64().unwrap_or(0);
        let others = list("scenes")
            .zip(0..)
            .filter(|&(_, index)| index != opened);
        others.for_each(|(it, _)| self.note("The file's other scenes are left out", it));
    }

    /// Notes what is lost of a node, which is a body if it has any `parts`.
    pub(super) fn note_node(&mut self, root: &Value, node: &Value, parts: Vec<&Value>) {
        let (own, motion) = (physics(node), &physics(node)["motion"]);
        let has = |value: &Value, keys: &[&str]| keys.iter().any(|&key| !value[key].is_null());
        let index = |part: &Value| physics(part)["collider"]["physicsMaterial"].as_u64();
        let material = index(node).map_or(&Value::Null, |at| {
            &physics(root)["physicsMaterials"][at as usize]
        });
        let differs = |value: &Value, usual: f64| value.as_f64().is_some_and(|it| it != usual);
        let sliding = material["dynamicFriction"].as_f64().unwrap_or(0.6);
        let losses = [
            (has(own, &["joint"]), "Joints are left out"),
            (has(own, &["trigger"]), "Triggers are left out"),
            (
                has(&own["collider"], &["collisionFilter"]),
                "Collision filters are left out",
            ),
            (
                has(motion, &["centerOfMass"]),
                "Centres of mass follow the shape instead",
            ),
            (
                has(motion, &["inertiaDiagonal", "inertiaOrientation"]),
                "Inertia follows the shape instead",
            ),
            (
                differs(&motion["gravityFactor"], 1.0),
                "Gravity factors are left out",
            ),
            (motion["isKinematic"] == true, "Kinematic bodies are fixed"),
            (
                !motion.is_null() && parts.is_empty(),
                "Bodies with no collider are left out",
            ),
            (
                differs(&material["staticFriction"], sliding),
                "Static friction is taken to be the dynamic",
            ),
            (has(node, &["skin"]), "Skins are left out"),
            (
                parts.len() > 1,
                "Several colliders are merged into one mesh",
            ),
            (
                parts.iter().any(|it| index(it) != index(parts[0])),
                "Only the first collider's physics material is used",
            ),
        ];
        for (_, what) in losses.into_iter().filter(|loss| loss.0) {
            self.note(what, node);
        }
    }

    pub(super) fn warnings(self) -> Vec<String> {
        let warning = |(what, names): (&str, Vec<String>)| match names.split_at_checked(LISTED) {
            Some((first, rest @ [_, ..])) => {
                format!("{what}: {} and {} more.", first.join(", "), rest.len())
            }
            _ => format!("{what}: {}.", names.join(", ")),
        };
        self.0.into_iter().map(warning).collect()
    }
}
