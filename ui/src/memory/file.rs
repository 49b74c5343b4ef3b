//! The window's settings file.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use cymatic_files::toml::{self, Record, Table};
use cymatic_files::{Error, Result, Text};

use super::Remembered;

const FORMAT: u32 = 1;
const MOST_MEGABYTES: u64 = 1;
/// How long another window may hold the lock.
const PATIENCE: Duration = Duration::from_secs(5);

/// A file that is missing holds nothing.
pub(super) fn read(path: &Path) -> Result<(Text, Remembered)> {
    let text = match path.exists() {
        true => Text::read(path, MOST_MEGABYTES)?,
        false => Text::new(path, &record(&Remembered::default()).to_string()),
    };
    let known = toml::read(&text, FORMAT, parse)?;
    Ok((text, known))
}

/// Changes the file as it is now. Comments stay.
pub(super) fn amend(path: &Path, change: impl FnOnce(&mut Remembered)) -> Result<()> {
    let _lock = lock(path).map_err(|error| Error::io(path, "save", &error))?;
    let (text, before) = read(path)?;
    let mut after = before.clone();
    change(&mut after);
    if after == before {
        return Ok(());
    }
    let changed = record(&after).update(&text, &record(&before))?;
    cymatic_files::save(path, text.encode(&changed))
}

/// The lock is on a file of its own, since a save replaces the other.
fn lock(path: &Path) -> std::io::Result<File> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let (file, start) = (File::create(path.with_extension("lock"))?, Instant::now());
    // Where files cannot be locked at all, it goes ahead without.
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        if start.elapsed() > PATIENCE {
            return Err(std::io::Error::other("another window is holding it"));
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(file)
}

fn parse(top: &Table) -> Result<Remembered> {
    Ok(Remembered {
        last: top.get("last")?,
        recent: top.get("recent")?.unwrap_or_default(),
        favourites: top.get("favourites")?.unwrap_or_default(),
        size: top.get("size")?,
        is_maximised: top.get("maximised")?.unwrap_or_default(),
        host: top.get("host")?,
        device: top.get("device")?,
        buffer: top.within("buffer", 16..=16_384)?,
        input: top.get("input")?,
        volume: top.within("volume", -60.0..=0.0)?.unwrap_or_default(),
    })
}

fn record(known: &Remembered) -> Record {
    let listed = |names: &[String]| (!names.is_empty()).then(|| names.to_vec());
    Record::new()
        .set("format", FORMAT)
        .maybe("last", known.last.as_ref())
        .maybe("recent", listed(&known.recent))
        .maybe("favourites", listed(&known.favourites))
        .maybe("size", known.size)
        .unless("maximised", known.is_maximised, false)
        .maybe("host", known.host.as_ref())
        .maybe("device", known.device.as_ref())
        .maybe("buffer", known.buffer)
        .maybe("input", known.input.as_ref())
        .unless("volume", known.volume, 0.0)
}
