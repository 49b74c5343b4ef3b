//! Cuts the process off from the machine's sound servers and the user's own files.

/// Call it before anything looks for a sound device.
pub(crate) fn isolate() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let nowhere = format!("{}/nowhere", env!("CARGO_TARGET_TMPDIR"));
        for (name, value) in [
            ("CYMATIC_HOME", nowhere.clone()),
            ("PULSE_SERVER", format!("unix:{nowhere}")),
            ("JACK_DEFAULT_SERVER", "cymatic-no-server".into()),
            ("ALSA_CONFIG_PATH", "/dev/null".into()),
        ] {
            // A test under `with-pulse` keeps its own server.
            if name == "PULSE_SERVER" && std::env::var_os("RIG_PULSE_PID").is_some() {
                continue;
            }
            // SAFETY: Rust locks its own reads of the environment. Only the sound libraries read
            // it from C, and no thread reaches them until this has returned.
            unsafe { std::env::set_var(name, value) };
        }
    });
}
