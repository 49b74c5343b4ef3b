//! The range of each value in a scene's own material.

use cymatic_contact::Band;

use super::{Checked, at_most, check_name, require, within};
use crate::{MATERIALS, Material, limits};

impl Material {
    pub(crate) fn check(&self) -> Checked {
        check_name(&self.name)?;
        require(MATERIALS.contains(&self.like.as_str()), "like", || {
            let (like, names) = (&self.like, MATERIALS.join(", "));
            format!("there is no built-in material `{like}`; choose from {names}")
        })?;
        for (setting, &value) in &self.settings {
            within(setting.key(), value, setting.range())?;
        }
        let lacks_file = self.texture().is_recorded() && self.recording.is_none();
        require(!lacks_file, "texture", || {
            "this texture needs a `recording`".into()
        })?;
        at_most("samples", "samples", self.samples.len(), limits::SAMPLES)?;
        let lists = [
            ("modes", &self.modes, limits::MODES),
            ("bands", &self.bands, Band::MOST),
        ];
        for (key, list, most) in lists {
            at_most(key, key, list.len(), most)?;
            for &[hz, damping, amplitude] in list {
                let fits = (1.0..=1e5).contains(&hz)
                    && (0.0..=1e5).contains(&damping)
                    && amplitude.abs() <= 1e3;
                require(fits, key, || {
                    format!(
                        "[{hz}, {damping}, {amplitude}] must be 1 to 100000 Hz, a decay rate of \
                         0 to 100000, and an amplitude within ±1000"
                    )
                })?;
            }
        }
        Ok(())
    }
}
