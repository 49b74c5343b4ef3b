//! RealtimeKit, which lends real-time priority to a desktop's programs.
//!
//! It takes a handful of calls, so `dbus-send`, which comes with the bus, makes them.

use std::process::{Command, Stdio};

use super::threads::Thread;

const NAME: &str = "org.freedesktop.RealtimeKit1";

/// What it allows.
#[derive(Clone, Copy)]
pub(super) struct Rtkit {
    most_priority: i32,
    /// How long a thread may run with no rest.
    pub(super) most_microseconds: u64,
}

impl Rtkit {
    pub(super) fn reach() -> Result<Self, String> {
        Ok(Self {
            most_priority: property("MaxRealtimePriority")?,
            most_microseconds: property("RTTimeUSecMax")?,
        })
    }

    pub(super) fn raise(self, thread: Thread) -> Result<(), String> {
        let arguments = [
            format!("uint64:{}", std::process::id()),
            format!("uint64:{}", thread.id),
            format!("uint32:{}", thread.priority.min(self.most_priority)),
        ];
        call(&format!("{NAME}.MakeThreadRealtimeWithPID"), &arguments).map(drop)
    }
}

fn property<T: std::str::FromStr>(name: &str) -> Result<T, String> {
    let arguments = [NAME, name].map(|text| format!("string:{text}"));
    let reply = call("org.freedesktop.DBus.Properties.Get", &arguments)?;
    let value = reply.split_whitespace().last();
    (value.and_then(|value| value.parse().ok())).ok_or_else(|| format!("rtkit gives no {name}"))
}

fn call(method: &str, arguments: &[String]) -> Result<String, String> {
    let output = Command::new("dbus-send")
        .args(["--system", "--print-reply=literal", "--reply-timeout=3000"])
        .args([
            &format!("--dest={NAME}"),
            "/org/freedesktop/RealtimeKit1",
            method,
        ])
        .args(arguments)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| format!("rtkit is asked through dbus-send, which cannot run: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    Err(match said.trim().split_once(": ") {
        Some((error, _)) if error.ends_with("ServiceUnknown") => "rtkit is not installed".into(),
        Some((error, cause)) if error.starts_with("Error ") => format!("rtkit refuses: {cause}"),
        _ => "there is no system bus on which to ask rtkit".into(),
    })
}
