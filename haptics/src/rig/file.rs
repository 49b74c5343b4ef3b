//! The rig file.

use std::path::{Path, PathBuf};

use cymatic_files::toml::{self, Record, Table};
use cymatic_files::{Error, Result, Text, folders};
use cymatic_instruments::{read_mapping, write_mapping};
use cymatic_lattice::{Feedback, Mapping, is_role, limits};

use super::{Adjustment, Calibration, Entry, MidiChoice, Rig, Shaker, target};
use crate::force::Limits;

const FORMAT: u32 = 1;
const MOST_MEGABYTES: u64 = 1;
const MOST_MAPPINGS: usize = 1024;

impl Rig {
    /// The user's own rig file, which need not exist.
    pub fn own_path() -> PathBuf {
        folders::config().join("rig.toml")
    }

    /// Reads a rig file; with none given, the user's own if there is one.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let own = Self::own_path();
        match path.or(own.exists().then_some(&*own)) {
            Some(path) => Self::parse(&Text::read(path, MOST_MEGABYTES)?),
            None => Ok(Self::default()),
        }
    }

    pub(crate) fn parse(text: &Text) -> Result<Self> {
        toml::read(text, FORMAT, |top| {
            let rig = Self {
                entries: top.tables("device", read_entry)?,
                shakers: top.tables("shaker", read_shaker)?,
                mappings: top.tables("mapping", read_checked_mapping)?,
                midi: top.table("midi", read_midi)?.unwrap_or_default(),
            };
            if rig.shakers.len() > Feedback::MOST {
                let cause = format!("a rig has at most {} shakers", Feedback::MOST);
                return Err(top.error("shaker", cause));
            }
            if rig.mappings.len() > MOST_MAPPINGS {
                let cause = format!("a rig has at most {MOST_MAPPINGS} mappings");
                return Err(top.error("mapping", cause));
            }
            Ok(rig)
        })
    }

    /// Changes what a rig file holds now, and returns the result. All else in the file stays.
    ///
    /// With no file, the change is only made to a copy of this rig.
    pub(crate) fn amend(
        &self,
        path: Option<&Path>,
        change: impl FnOnce(&mut Self),
    ) -> Result<Self> {
        let text = match path {
            Some(path) if path.exists() => Text::read(path, MOST_MEGABYTES)?,
            Some(path) => Text::new(path, &Self::default().record().to_string()),
            None => Text::new("the rig", &self.record().to_string()),
        };
        let mut rig = Self::parse(&text)?;
        let before = rig.record();
        change(&mut rig);
        let updated = rig.record().update(&text, &before)?;
        // What could not be read again is never saved.
        Self::parse(&Text::new(text.path(), &updated))
            .map_err(|error| Error::new(text.path(), error.cause()))?;
        if let Some(path) = path.filter(|_| rig.record() != before) {
            if let Some(folder) = path.parent() {
                let made = std::fs::create_dir_all(folder);
                made.map_err(|error| Error::io(folder, "make", &error))?;
            }
            cymatic_files::save(path, text.encode(&updated))?;
        }
        Ok(rig)
    }

    /// Shakers are never changed, so they are left out.
    fn record(&self) -> Record {
        let MidiChoice { only, except, .. } = &self.midi;
        let midi = Record::new()
            .maybe("only", only.as_ref())
            .unless("except", &except[..], &[]);
        Record::new()
            .set("format", FORMAT)
            .table("midi", (midi != Record::new()).then_some(midi))
            .tables("device", self.entries.iter().map(write_entry))
            .tables("mapping", self.mappings.iter().map(write_mapping))
    }
}

fn read_checked_mapping(table: &Table) -> Result<Mapping> {
    let mapping = read_mapping(table)?;
    target::check(&mapping).map_err(|(key, cause)| table.error(key, cause))?;
    Ok(mapping)
}

fn read_midi(table: &Table) -> Result<MidiChoice> {
    let names = |key| match table.is_text(key) {
        true => Ok(Some(vec![table.need::<String>(key)?])),
        false => table.get::<Vec<String>>(key),
    };
    let [only, except] = ["only", "except"].map(|key| match names(key)? {
        Some(names) if names.iter().any(|name| name.trim().is_empty()) => {
            Err(table.error(key, "an input's name cannot be empty"))
        }
        names => Ok(names),
    });
    Ok(MidiChoice {
        only: only?,
        except: except?.unwrap_or_default(),
        ..MidiChoice::default()
    })
}

fn read_role(table: &Table) -> Result<Option<String>> {
    let role = table.get::<String>("role")?;
    match role.map(|role| role.trim().to_lowercase()) {
        Some(role) if !is_role(&role) => {
            let cause = format!("`{role}` is not a role; write one word, such as \"stick2\"");
            Err(table.error("role", cause))
        }
        role => Ok(role),
    }
}

fn read_entry(table: &Table) -> Result<Entry> {
    let text = |key| {
        Ok(table
            .get::<String>(key)?
            .unwrap_or_default()
            .trim()
            .to_owned())
    };
    let entry = Entry {
        role: read_role(table)?.unwrap_or_default(),
        name: text("name")?,
        id: text("id")?,
        serial: text("serial")?,
        port: text("port")?,
        force: table.get("force")?,
        force_cap: table.within("force_cap", 0.0..=1.0)?,
        force_slew: table.within("force_slew", 10.0..=2000.0)?,
        force_bandwidth: table.within("force_bandwidth", 5.0..=400.0)?,
        force_rate: table.within("force_rate", 25.0..=1000.0)?,
        force_delay: table.within("force_delay", 0.001..=0.1)?,
        force_reversed: table.get("force_reversed")?,
        controls: table.tables("control", read_control)?,
    };
    if entry.identity().iter().all(|text| text.is_empty()) {
        return Err(table.missing(&["name", "id", "serial", "port"]));
    }
    let is_number = |half: &str| half.len() == 4 && u16::from_str_radix(half, 16).is_ok();
    let halves = entry.id.split_once(':');
    if !entry.id.is_empty() && !halves.is_some_and(|(a, b)| is_number(a) && is_number(b)) {
        let cause = "`id` must be a vendor and a product number, such as \"045e:001b\"";
        return Err(table.error("id", cause));
    }
    Ok(entry)
}

fn read_control(table: &Table) -> Result<Adjustment> {
    let share = |key| table.within(key, 0.0..=1.0);
    let (min, centre, max) = (share("min")?, share("centre")?, share("max")?);
    let calibration = min.or(centre).or(max).map(|_| Calibration {
        min: min.unwrap_or(0.0),
        centre,
        max: max.unwrap_or(1.0),
    });
    if let Some(Calibration { min, centre, max }) = calibration {
        if min == max {
            return Err(table.error("max", "`min` and `max` must differ"));
        }
        if centre.is_some_and(|centre| (centre - min) * (max - centre) <= 0.0) {
            return Err(table.error("centre", "`centre` must lie between `min` and `max`"));
        }
    }
    let tidy = |text: String| text.trim().to_lowercase();
    Ok(Adjustment {
        name: tidy(table.need("name")?),
        plays: table.get("plays")?.map(tidy),
        calibration,
    })
}

fn read_shaker(table: &Table) -> Result<Shaker> {
    let channels: Vec<usize> = table.need("channels")?;
    if channels.is_empty()
        || channels
            .iter()
            .any(|channel| !(1..=limits::CHANNELS).contains(channel))
    {
        let cause = format!("give one or more `channels` from 1 to {}", limits::CHANNELS);
        return Err(table.error("channels", cause));
    }
    let role = read_role(table)?.ok_or_else(|| table.missing(&["role"]))?;
    let cap = table.within("force_cap", 0.0..=1.0)?;
    Ok(Shaker {
        role: cymatic_lattice::Id::of(&role),
        channels,
        cap: cap.unwrap_or(Limits::default().cap),
    })
}

fn write_entry(entry: &Entry) -> Record {
    let control = |control: &Adjustment| {
        let ends = control.calibration;
        let short = |share: f64| (share * 1e5).round() / 1e5;
        Record::new()
            .set("name", &control.name)
            .maybe("plays", control.plays.as_ref())
            .maybe("min", ends.map(|ends| short(ends.min)))
            .maybe("centre", ends.and_then(|ends| ends.centre).map(short))
            .maybe("max", ends.map(|ends| short(ends.max)))
    };
    let keys = ["name", "id", "serial", "port"].into_iter();
    let record = Record::new().unless("role", entry.role.as_str(), "");
    keys.zip(entry.identity())
        .fold(record, |record, (key, text)| record.unless(key, text, ""))
        .maybe("force", entry.force)
        .maybe("force_cap", entry.force_cap)
        .maybe("force_slew", entry.force_slew)
        .maybe("force_bandwidth", entry.force_bandwidth)
        .maybe("force_rate", entry.force_rate)
        .maybe("force_delay", entry.force_delay)
        .maybe("force_reversed", entry.force_reversed)
        .tables("control", entry.controls.iter().map(control))
}
