//! Private sound servers, and commands that run while a test goes on.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

pub(crate) use cymatic_test_support::wait_until;

use crate::studio::Studio;

/// Put before a command, this makes its writes fail past 200 kB, as on a full disk.
pub(crate) const SMALL_DISK: &str = "env --ignore-signal=XFSZ prlimit --fsize=200000";

/// A command whose output goes to a log. Dropping it ends it.
pub(crate) struct Running {
    child: Child,
    log: PathBuf,
}

impl Running {
    pub(crate) fn start(studio: &Studio, mut command: Command, log: &str) -> Self {
        let log = studio.path(log);
        let file = File::create(&log).unwrap();
        Self {
            child: command
                .stdout(file.try_clone().unwrap())
                .stderr(file)
                .spawn()
                .unwrap(),
            log,
        }
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(&self.log).unwrap()).into()
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, words: &str) {
        wait_until(words, || {
            let is_over = self.child.try_wait().unwrap().is_some();
            let found = self.log().contains(words);
            assert!(found || !is_over, "it ended without saying `{words}`");
            found
        });
    }

    pub(crate) fn type_in(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn signal(&mut self, name: &str) {
        if self.child.try_wait().unwrap().is_none() {
            signal(&self.child.id().to_string(), name);
        }
    }

    /// Waits for its end, and says whether it succeeded.
    #[track_caller]
    pub(crate) fn wait(&mut self) -> bool {
        wait_until("the command to end", || {
            self.child.try_wait().unwrap().is_some()
        });
        self.child.wait().unwrap().success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}:\n{}", self.log.display(), self.log());
        }
        self.signal("TERM");
        let _ = self.child.wait();
    }
}

fn signal(process: &str, name: &str) {
    Command::new("sh")
        .args(["-c", &format!("kill -s {name} {process}")])
        .status()
        .unwrap();
}

/// A rig's server, which the studio's commands use from now on.
pub(crate) struct Server {
    /// Ends before the rig does, so that the rig's name for it is not reused meanwhile.
    restarted: Option<Running>,
    _rig: Running,
    process: String,
}

impl Server {
    /// `rig` is `jack`, `pulse`, `pipewire` or `rtkit`.
    pub(crate) fn start(studio: &mut Studio, rig: &str) -> Self {
        let mut command = studio.command("bash");
        command.arg(format!(
            "{}/tests/rigs/with-{rig}",
            env!("CARGO_MANIFEST_DIR")
        ));
        command
            .args(["sh", "-c", "env -0 >rig.env; echo ready; exec cat"])
            .stdin(Stdio::piped());
        let mut running = Running::start(studio, command, &format!("{rig}-rig.log"));
        running.wait_for("ready");
        studio.environment = variables(&studio.read("rig.env"));
        let name = format!("RIG_{}_PID", rig.to_uppercase());
        let (_, process) = studio
            .environment
            .iter()
            .find(|(key, _)| *key == *name)
            .unwrap();
        Self {
            restarted: None,
            _rig: running,
            process: process.to_string_lossy().into(),
        }
    }

    pub(crate) fn kill(&self) {
        signal(&self.process, "KILL");
    }

    /// Kills it outright, calls `meanwhile`, and starts it again as it was.
    pub(crate) fn kill_and_restart(&mut self, studio: &Studio, meanwhile: impl FnOnce()) {
        let [words, environment] = ["cmdline", "environ"]
            .map(|file| std::fs::read_to_string(format!("/proc/{}/{file}", self.process)).unwrap());
        self.kill();
        meanwhile();
        let mut command = studio.command("env");
        command
            .args(words.split_terminator('\0'))
            .envs(variables(&environment));
        self.restarted = Some(Running::start(studio, command, "server.log"));
    }
}

fn variables(text: &str) -> Vec<(OsString, OsString)> {
    let pairs = text.split('\0').filter_map(|pair| pair.split_once('='));
    pairs
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}
